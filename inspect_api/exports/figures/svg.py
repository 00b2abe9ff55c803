"""SVG with its look in attributes, since a strict content policy and a PDF both ignore style sheets."""

from collections.abc import Callable

from markupsafe import Markup, escape

from bilingual.text import Text

Say = Callable[[Text], str]  # picks the reader's language

INK, GREY, PALE, BLUE = "#10161c", "#66727d", "#e3e8ec", "#12629e"
COLOURS = {
    "accepted": "#0a7a3a",
    "pass": "#0a7a3a",
    "ready": "#1f78d1",
    "stale": "#d98a00",
    "fail": "#c81e1e",
    "grave": "#d1490b",
    "rejected": "#6e0b0b",
    "conflict": "#8a35cc",
    "under_way": "#8fa3b3",
    "missing": "#8fa3b3",
    "not_started": "#ffffff",
    "withdrawn": "#3b3b3b",
}


def tag(name: str, *children: object, **attributes: object) -> Markup:
    """Whatever is not already a tag goes in as text."""
    shown = {key: f"{value:.1f}" if isinstance(value, float) else escape(value) for key, value in attributes.items()}
    spelled = (f'{key.replace("_", "-")}="{value}"' for key, value in shown.items())
    return Markup(f"<{name} {' '.join(spelled)}>{''.join(map(escape, children))}</{name}>")  # noqa: S704 (escaped above)


def label(x: float, y: float, words: object, anchor: str = "start", fill: str = INK) -> Markup:
    return tag("text", words, x=x, y=y, text_anchor=anchor, fill=fill)


def line(x1: float, y1: float, x2: float, y2: float, stroke: str = PALE) -> Markup:
    return tag("line", x1=x1, y1=y1, x2=x2, y2=y2, stroke=stroke)


def path(points: list[tuple[float, float]]) -> str:
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in points)


def picture(width: float, height: float, title: str, *children: object, role: str = "img") -> Markup:
    frame = {
        "xmlns": "http://www.w3.org/2000/svg",
        "viewBox": f"0 0 {width:.0f} {height:.0f}",
        "width": width,
        "height": height,
    }
    return tag(
        "svg", *children, role=role, aria_label=title, font_size=12, font_family="Noto Sans SC, sans-serif", **frame
    )
