"""A reader may run any cell again, and may change a page's example.

Each page gets one seeded draw here. `draws.py` tries as many as you like.
"""

import ast
import re

import pytest
from given_ranges import GIVENS, ranges
from pages import (
    NOTEBOOKS,
    WITH_GIVENS,
    drawn_change,
    edited,
    opening,
    run_all,
    text_of,
)

from leo.companion.answers import DROPPED
from leo.companion.givens import Range, Refused

SETS = [name for name in NOTEBOOKS if name.startswith("problems/")]
CHAPTERS = [name for name in WITH_GIVENS if name not in SETS]
# What the real fleets and their users need, by the end of a given's name.
TAKEN_IN = {
    r"(?<!est_)altitude_km": (340, 1200),
    r"(?<!polar_)(inclination|tilt)_deg": (33, 97.6),
    r"(?<!highest_)(?<!top_)latitude_deg": (-35, 60),
    r"^mask_deg": (8, 45),
}


def changes(name):
    yield drawn_change(name, seed=0)
    for end in ("low", "high") if name in SETS else ():
        stated = ranges(text_of(name)).items()
        yield "\n".join(f"{given} = {getattr(each, end)}" for given, each in stated)


@pytest.mark.slow
@pytest.mark.parametrize("name", NOTEBOOKS)
def test_each_cell_repeats_itself_and_the_page_follows_its_givens(name, tmp_path):
    published = run_all(name, tmp_path, again=True, as_build=True)
    for change in changes(name) if name in WITH_GIVENS else []:
        shown = run_all(name, tmp_path, change)
        differing = sum(old != new for old, new in zip(published, shown, strict=True))
        assert differing >= 2, change
        if name in SETS:  # a teacher's build would stop at a guard
            assert "no longer holds" not in str(shown), change
    assert DROPPED not in str(published)


@pytest.mark.parametrize("name", CHAPTERS)
def test_each_given_has_a_generous_range_and_is_refused_beyond_it(name):
    stated, cell = ranges(text_of(name)), ast.parse(GIVENS.search(text_of(name))[1])
    lines = [line for line in cell.body if isinstance(line, ast.Assign)]
    assert [line.targets[0].id for line in lines] == list(stated)
    assert opening(name, "") == ""
    for given, allowed in stated.items():
        beyond = allowed.high + 1 if isinstance(allowed, Range) else None
        with pytest.raises(Refused, match=f"^{given} must be"):
            opening(name, f"{given} = {beyond}")
        for pattern, (low, high) in TAKEN_IN.items():
            if re.search(f"{pattern}$", given):
                assert allowed.low <= low and high <= allowed.high, given


@pytest.mark.parametrize("value", ["float('nan')", "'400'", "[400]", "True", "400.5"])
def test_a_count_must_be_one_whole_number(value):
    with pytest.raises(Refused, match="satellites must be a whole number"):
        opening("coverage", f"satellites = {value}")


def test_a_changed_notebook_says_what_changed():
    said = opening("coverage", "satellites = 400")
    assert said.startswith("You changed satellites from 120 to 400.")


def test_a_pair_that_cannot_go_together_is_refused_by_name():
    with pytest.raises(Refused, match="planes.*satellites"):
        opening("introduction", "satellites = 121")


def test_a_change_replaces_its_line_so_that_later_lines_follow():
    assert edited("a = 1  # km\nb = 2 * a", "a = 5") == "a = 5\nb = 2 * a"
    with pytest.raises(AssertionError, match="the givens have no"):
        edited("a = 1", "c = 5")
