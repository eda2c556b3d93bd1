"""The ledger: each claim of the paper, what we compute, and the verdict (Chapter 8)."""

import textwrap
from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

REPRODUCED = "reproduced"
ASSUMED = "reproduced under a stated assumption"
NOT_REPRODUCED = "not reproduced"


class Finding(NamedTuple):
    """What was computed, and whether the claim holds as printed or with help."""

    computed: str
    holds: bool
    holds_if_assumed: bool = False


class Row(NamedTuple):
    where: str
    says: str
    computed: str
    verdict: str
    verdict_in_book: str


class Claim(NamedTuple):
    where: str
    says: str
    verdict_in_book: str
    test: Callable[[], Finding]
    assumption: str = ""

    def judge(self) -> Row:
        computed, holds, holds_if_assumed = self.test()
        verdict = REPRODUCED if holds else NOT_REPRODUCED
        if holds_if_assumed and not holds:
            verdict, computed = ASSUMED, f"{computed} Assumed: {self.assumption}."
        return Row(self.where, self.says, computed, verdict, self.verdict_in_book)


def rounds_to(value: float, printed: str, unit: str = "", remark: str = "") -> Finding:
    """A number reproduces if ours rounds to it at the last digit printed."""
    decimals = len(printed.partition(".")[2])
    text = f"{value:.{decimals + 2}f}{unit}. {remark}".strip()
    return Finding(text, f"{value:.{decimals}f}" == printed)


def ledger() -> list[Row]:
    """Compute every row, in the paper's order."""
    from . import claims_figures, claims_theory  # they import this module

    return [claim.judge() for claim in claims_theory.CLAIMS + claims_figures.CLAIMS]


def report(rows: Sequence[Row]) -> str:
    blocks = []
    for row in rows:
        lines = [f"{row.where}: {row.says}", f"  computed: {row.computed}"]
        lines.append(f"  verdict: {row.verdict}")
        if row.verdict != row.verdict_in_book:
            lines.append(f"  DIFFERS from the book, which says: {row.verdict_in_book}")
        wrapped = (textwrap.fill(line, 88, subsequent_indent="    ") for line in lines)
        blocks.append("\n".join(wrapped))
    counts = Counter(row.verdict for row in rows)
    summary = ", ".join(f"{count} {verdict}" for verdict, count in counts.items())
    return "\n\n".join([*blocks, f"{len(rows)} claims: {summary}."])
