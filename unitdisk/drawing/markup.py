"""SVG elements as text, and the colours that the pictures share."""

from __future__ import annotations

import html

from ..printable import printable

# After Okabe and Ito's palette for colour-blind readers, less the red that marks faults.
COLORS = ("#0072b2", "#009e73", "#e69f00", "#cc79a7", "#56b4e9", "#7a5c3e", "#6a51a3", "#8a9a1b")
INK, SOLID, FAULT, FENCE, FAINT = "#24292f", "#d9dde1", "#d1242f", "#8250df", "#8c959f"
FONT = "Helvetica, Arial, sans-serif"


def color(robot: int) -> str:
    return COLORS[robot % len(COLORS)]


def text(value: str) -> str:
    """Any text, safe in XML and HTML. It is ASCII, so no encoding can garble it."""
    legal = printable(value).replace("\ufffe", r"\ufffe").replace("\uffff", r"\uffff")
    return html.escape(legal).encode("ascii", "xmlcharrefreplace").decode()


def number(x: float, places: int = 3) -> str:
    return f"{x:.{places}f}".rstrip("0").rstrip(".")


def tag(name: str, *children: str, **attributes: str | float) -> str:
    """An element. In an attribute's name, `_` stands for `-`. Children are markup already."""
    listed = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{text(x) if isinstance(x, str) else number(x)}"'
        for key, x in attributes.items()
    )
    inner = ("\n" if name in ("g", "svg") else "").join(filter(None, children))
    if name == "g" and not inner:
        return ""
    return f"<{name}{listed}>{inner}</{name}>" if inner else f"<{name}{listed}/>"


def document(width: float, height: float, title: str, *children: str) -> str:
    """A whole SVG file. Styles are attributes, which every editor and converter reads."""
    return (
        tag(
            "svg",
            tag("title", text(title)),
            tag("rect", width=width, height=height, fill="white"),
            *children,
            xmlns="http://www.w3.org/2000/svg",
            width=width,
            height=height,
            viewBox=f"0 0 {number(width)} {number(height)}",
            font_family=FONT,
        )
        + "\n"
    )
