"""Reports as single HTML files that load nothing, so they can be mailed or read offline.

A report's template is in `templates/`. It extends `page.html`, fills the blocks `title` and `body`,
and draws a plotly figure with `{{ chart(figure, "what it shows") }}`.
"""

import html
from pathlib import Path

import jinja2
from markupsafe import Markup
from plotly import graph_objects, offline

from nextarm.offline.files import replacing

# Okabe and Ito's colours, which colour-blind readers can tell apart, and three more.
COLOURS = (
    *("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#56b4e9"),
    *("#5d3a9b", "#8c6d31", "#666666"),
)


def new_figure(x_title: str, y_title: str) -> graph_objects.Figure:
    """An empty figure in the reports' style."""
    layout = {
        "template": "plotly_white",
        "colorway": COLOURS,
        "font": {"family": "system-ui, sans-serif", "size": 13},
        "margin": {"l": 60, "r": 10, "t": 10, "b": 50},
        "legend": {"orientation": "h", "y": -0.18},
        "xaxis": {"title": {"text": as_label(x_title)}},
        "yaxis": {"title": {"text": as_label(y_title)}},
    }
    return graph_objects.Figure(layout=layout)


def as_label(text: str) -> str:
    """Users' text for a figure. plotly reads tags and links in labels, unless they are escaped."""
    return html.escape(text, quote=False)


def write_page(path: Path, template: str, **context: object) -> None:
    """Render `template` to `path`, which holds either the whole page or what it held before."""
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("nextarm.offline"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.globals.update(chart=_chart, plotly_script=Markup(offline.get_plotlyjs()))
    page = templates.get_template(template).render(context)
    with replacing(path) as draft:
        draft.write_text(page, encoding="utf-8", errors="replace")


def _chart(figure: graph_objects.Figure, description: str) -> Markup:
    # The figure travels as an escaped attribute, so none of its text is ever inside a script.
    element = Markup('<div class="chart" role="img" aria-label="{}" data-figure="{}"></div>')
    return element.format(description, figure.to_json())
