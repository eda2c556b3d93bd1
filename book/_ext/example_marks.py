"""In a notebook the text cannot follow the givens, so mark where it quotes them."""

import re
from collections.abc import Iterator, Mapping

from plain_markdown import EVAL

from leo.companion.givens import MARK, OneOf, Range

NOTE = (
    "*Change any of these within its range, and run all the cells again. What the "
    f"cells show is then yours, but text that is marked {MARK} keeps our numbers. "
    "Where a conclusion of ours no longer holds for yours, a printed line says so.*"
)
BY_HAND = "% example\n"  # an author puts this line before a paragraph
_UNITS = {"km": " km", "deg": "°", "db": " dB", "dbm": " dBm", "m": " m", "ghz": " GHz"}
_LEAD = r"^(?:\([\w-]+\)=\n)?(?:[-*] |\d+\. )?"  # a label, or a list's bullet


def _quotations(givens: Mapping[str, Range | OneOf]) -> Iterator[str]:
    """A given, as the text might type it. A bare number must be a large count."""
    for name, given in givens.items():
        if isinstance(given, Range):
            value, unit = abs(given.published), _UNITS.get(name.split("_")[-1], "")
            if (unit and value) or (given.whole and value > 24):
                digits = f"{re.escape(f'{value:g}')}|{re.escape(f'{value:,}')}"
                yield rf"(?<![\w.,])(?:{digits})\$?{unit}(?![.,]?\w)"


def is_example(text: str, givens: Mapping[str, Range | OneOf]) -> bool:
    words = re.sub("`[^`]*`|<a [^>]*>", "", text)  # without code and addresses
    is_quoted = any(re.search(pattern, words) for pattern in _quotations(givens))
    return is_quoted or bool(givens and EVAL.search(text))


def marked(text: str, givens: Mapping[str, Range | OneOf]) -> str:
    """Mark each paragraph, item of a list or table that has the example's numbers."""
    blocks = re.split(r"(\n\n+|(?<!% example)\n(?=[-*] |\d+\. ))", text.strip())
    return "".join(_marked_block(block, givens) for block in blocks)


def _marked_block(block: str, givens: Mapping[str, Range | OneOf]) -> str:
    is_prose = not block.startswith(("$$", "#", ":", "<", "%", "```"))
    if not (block.startswith(BY_HAND) or (is_prose and is_example(block, givens))):
        return block
    block = block.removeprefix(BY_HAND)
    if block.startswith("|"):
        return f"*{MARK}*\n\n{block}"
    return re.sub(_LEAD, rf"\g<0>*{MARK}* ", block, count=1)
