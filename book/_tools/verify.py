"""Compare the results that a build shows with the published ones, page by page."""

import argparse
import difflib
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

SUMMARY = re.compile(r"(\d+) values, (\S+) to (\S+), mean (\S+), weighted (\S+)")
# As shares of a series' largest value. A live figure stores only four digits of each
# point, so there one that rounds the other way moves the means further.
FIGURE_TOLERANCE, LIVE_TOLERANCE = 1e-6, 1e-5


class Line(NamedTuple):
    """One line of a record. `or_rounded` is the other way to round a tie."""

    heading: str
    place: str
    shown: str
    or_rounded: tuple[str, ...] = ()

    @property
    def source(self) -> str:
        """The place without the typed words before an {eval}, which may change."""
        return self.place.partition(" …")[0]

    @property
    def wording(self) -> str:
        return self.source + re.sub(r"[-−\d.,⁻⁰¹²³⁴-⁹]", "", self.shown)

    def __str__(self) -> str:
        return f"{self.place}: {self.shown}"


def read(path: Path) -> list[Line]:
    lines, heading = [], ""
    for text in path.read_text("utf-8").splitlines() if path.exists() else []:
        if text.startswith("#"):
            heading = text.lstrip("# ")
        elif text:
            place, _, texts = text.partition(" :: ")
            shown, *or_rounded = texts.split(" :: ")
            lines.append(Line(heading, place, shown, tuple(or_rounded)))
    return lines


def agree(published: Line, rerun: Line) -> bool:
    """The text must be the same, but for a value at a tie and a figure's summary."""
    if published.source != rerun.source:
        return False
    if rerun.shown in (published.shown, *published.or_rounded):
        return True
    old, new = SUMMARY.fullmatch(published.shown), SUMMARY.fullmatch(rerun.shown)
    if not (old and new and old[1] == new[1]):
        return False
    was, now = ([float(x) for x in each.groups()[1:]] for each in (old, new))
    share = LIVE_TOLERANCE if published.place.startswith("live") else FIGURE_TOLERANCE
    allowed = share * min(max(map(abs, was)), max(map(abs, now)))
    return all(abs(a - b) <= allowed for a, b in zip(was, now, strict=True))


def paired(
    published: list[Line], rerun: list[Line]
) -> Iterator[tuple[Line | None, Line | None]]:
    """Line them up by their wording, so that one new line does not shift the rest."""
    was, now = ([line.wording for line in lines] for lines in (published, rerun))
    matcher = difflib.SequenceMatcher(None, was, now, autojunk=False)
    for _, top, end, rerun_top, rerun_end in matcher.get_opcodes():
        old, new = published[top:end], rerun[rerun_top:rerun_end]
        if len(old) == len(new):
            yield from zip(old, new, strict=True)
        else:
            yield from ((line, None) for line in old)
            yield from ((None, line) for line in new)


def compare(published: list[Line], rerun: list[Line]) -> tuple[int, list[str]]:
    """How many results agree, and a description of each that does not."""
    agreeing, faults = 0, []
    for old, new in paired(published, rerun):
        if old and new and agree(old, new):
            agreeing += 1
        elif line := old or new:
            was, now = old or "nothing", new or "nothing"
            faults.append(f"{line.heading}\n    published  {was}\n    this run   {now}")
    return agreeing, faults


def main(published: Path, rerun: Path) -> int:
    """Print the comparison, and return the exit status."""
    for folder in published, rerun:
        if not any(folder.glob("*.txt")):
            sys.exit(f"error: {folder} holds no records")
    names = {path.name for each in (published, rerun) for path in each.glob("*.txt")}
    agreeing = differing = 0
    for name in sorted(names):
        count, faults = compare(read(published / name), read(rerun / name))
        agreeing, differing = agreeing + count, differing + len(faults)
        for fault in faults:
            print(f"{name.removesuffix('.txt')}: {fault}")
    print(f"{agreeing} results on {len(names)} pages agree, and {differing} do not.")
    if differing:
        print("If you changed them on purpose, `make record` rewrites the records.")
    return int(differing > 0)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("published", type=Path, help="the folder of published records")
    parser.add_argument("rerun", type=Path, help="the folder that the build wrote")
    sys.exit(main(**vars(parser.parse_args())))
