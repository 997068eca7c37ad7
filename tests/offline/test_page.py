import pytest

from nextarm.errors import NextarmError
from nextarm.offline.page import as_label, write_page


def test_a_label_is_not_read_as_a_tag():
    assert as_label('<a href="x">R&D</a>') == '&lt;a href="x"&gt;R&amp;D&lt;/a&gt;'


def test_a_page_that_fails_to_render_leaves_the_old_one(tmp_path):
    path = tmp_path / "report.html"
    path.write_text("old")
    with pytest.raises(Exception, match="undefined"):
        write_page(path, "simulation.html")
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]


def test_a_folder_that_does_not_exist_is_named(tmp_path):
    with pytest.raises(NextarmError, match=r"cannot write .*missing"):
        write_page(tmp_path / "missing" / "report.html", "page.html")
