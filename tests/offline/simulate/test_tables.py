import pytest

from nextarm.offline.simulate.tables import figure


@pytest.mark.parametrize(
    ("value", "stderr", "text"),
    [
        (1.33012, 0.0123, "1.330 ± 0.012"),
        (2_950_362.7, 336.8, "2,950,363 ± 337"),
        (1.254509, 0, "1.25451"),
        (108.33333, 1e-15, "108.333"),
        (0, 0, "0"),
    ],
)
def test_a_figure_shows_the_digits_that_its_error_allows(value, stderr, text):
    assert figure(value, stderr) == text
