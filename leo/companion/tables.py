"""A table that shows as HTML in a notebook and as text elsewhere."""

import re
from collections.abc import Iterable
from html import escape

_CLASSES = "table leo-table tex2jax_ignore mathjax_ignore"
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
# Digits that follow a point, or belong to a name, a date or an address, are no amount.
_AMOUNT = re.compile(
    r"(?<![\w.,:/#-])(?<!NORAD )(?<!number )[1-9]\d*(?:,\d{3})*(?![\w/]|[,-]\d)"
)


class Table:
    """Every cell is shown as plain text, never as markup or mathematics.

    `typeset` is for the book's own words: it sets N_eff, -3, 20000 and 3e-05 properly.
    """

    typeset = False

    def __init__(
        self,
        header: Iterable[object],
        rows: Iterable[Iterable[object]],
        typeset: bool = False,
    ) -> None:
        self._lines = [[str(cell) for cell in line] for line in [header, *rows]]
        self.typeset = typeset

    def __repr__(self) -> str:
        return "\n".join(" | ".join(line) for line in self._lines)

    def _repr_html_(self) -> str:
        show = _typeset if self.typeset else escape
        header, *rows = self._lines
        head = "".join(f"<th>{show(name)}</th>" for name in header)
        body = ""
        for row in rows:
            body += "<tr>"
            for name, cell in zip(header, row, strict=True):
                wraps = ' class="unbroken"' if re.search(r"\S{25}", cell) else ""
                body += f'<td{wraps} data-label="{escape(name)}">{show(cell)}</td>'
            body += "</tr>"
        wordy = any(len(cell) > 60 for row in rows for cell in row)
        classes = _CLASSES + " sentences" * wordy
        return f'<table class="{classes}"><thead><tr>{head}</tr></thead>{body}</table>'


def scientific(value: float, decimals: int = 1) -> str:
    """A number for running text, such as 5.2 × 10⁻⁴."""
    return _powers_of_ten(f"{value:.{decimals}e}")


def with_minus_signs(value: object) -> str:
    """As text, with a true minus sign before each negative number."""
    return re.sub(r"(?<!\w)-(?=\d)", "\N{MINUS SIGN}", str(value))


def with_thousands(value: object) -> str:
    """As text, with four digits bare and commas from five up: 1584, but 20,000."""

    def grouped(match: re.Match[str]) -> str:
        digits = match[0].replace(",", "")
        return f"{int(digits):,}" if len(digits) > 4 else digits

    return _AMOUNT.sub(grouped, str(value))


def in_book_style(value: object) -> str:
    """As text, with its minus signs and thousands as the book writes them."""
    return with_thousands(with_minus_signs(value))


def _powers_of_ten(text: str) -> str:
    def power(match: re.Match[str]) -> str:
        if float(match[0]) == 0:
            return "0"
        raised = str(int(match[2])).translate(_RAISED)
        times = "" if match[1] == "1" else f"{match[1]}\xa0×\xa0"
        return f"{times}10{raised}"

    return re.sub(r"\b(\d(?:\.\d+)?)e([+-]\d+)", power, text)


def _typeset(text: str) -> str:
    html = escape(in_book_style(_powers_of_ten(text)))
    return re.sub(r"\bN_(eff|act)\b", r"<i>N</i><sub>\1</sub>", html)
