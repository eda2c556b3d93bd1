"""A table that shows as HTML in a notebook and as text elsewhere."""

from collections.abc import Iterable
from html import escape

_CLASSES = "table leo-table tex2jax_ignore mathjax_ignore"


class Table:
    """Every cell is shown as plain text, never as markup or mathematics."""

    def __init__(
        self, header: Iterable[object], rows: Iterable[Iterable[object]]
    ) -> None:
        self._lines = [[str(cell) for cell in line] for line in [header, *rows]]

    def __repr__(self) -> str:
        return "\n".join(" | ".join(line) for line in self._lines)

    def _repr_html_(self) -> str:
        def row(line: list[str], tag: str) -> str:
            return (
                "<tr>" + "".join(f"<{tag}>{escape(x)}</{tag}>" for x in line) + "</tr>"
            )

        head = row(self._lines[0], "th")
        body = "".join(row(line, "td") for line in self._lines[1:])
        return f'<table class="{_CLASSES}"><thead>{head}</thead>{body}</table>'
