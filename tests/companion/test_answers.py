import numpy as np
import pytest
import sympy as sp
from mpmath import mp
from scipy.optimize import fsolve
from sympy.physics import units

from leo import Estimate
from leo.companion.answers import NEARLY, RIGHT, UNANSWERED, WRONG, WRONG_ORDER, Checker


def opened(right, unit="", **tolerances):
    """As a student gets it: through the key."""
    teachers = Checker()
    slips = {"Halve it first.": 7 * np.asarray(right)}
    teachers.expect("1", right, slips, unit=unit, **tolerances)
    return Checker(teachers.key)


@pytest.mark.parametrize(
    "answer", [30, 30.1, np.float32(29.9), np.array(30), sp.sqrt(900), mp.mpf(30)]
)
def test_any_kind_of_number_can_be_right(answer):
    assert opened(30).verdict("1", answer) == RIGHT


def test_an_answer_may_come_straight_from_a_solver_or_a_simulation():
    x, y = sp.symbols("x y")
    root = fsolve(lambda x: x**2 - 900, 20)
    mean = Estimate.from_samples([29, 31])
    singles = [
        root,
        mean,
        sp.solve(x - 30),
        sp.solve([x - 30]),
        sp.solve(x - 30, dict=True),
        sp.solveset(x - 30),
    ]
    pairs = [
        np.array([[30], [40]]),
        sp.Matrix([30, 40]),
        sp.solve([x - 30, y - 40]),
        sp.linsolve([x - 30, y - 40], x, y),
        Estimate.from_samples([[29, 31], [39, 41]]),
        [root, 40],
        [mean, sp.solve(y - 40)],
    ]
    for right, answers in (30, singles), (np.array([30, 40]), pairs):
        for answer in answers:
            assert opened(right).verdict("1", answer) == RIGHT, answer
            assert opened(2 * right).verdict("1", answer).startswith(WRONG), answer
    assert "one number" in opened(30).verdict("1", sp.solve(x**2 - 900))
    assert "a list of 4" in opened([1, 2, 3, 4]).verdict("1", [[1, 2], [3, 4]])


@pytest.mark.parametrize("attribute", ["unit", "units"])  # Astropy's and Pint's
def test_a_unit_is_never_dropped(attribute):
    quantity = type("Quantity", (np.ndarray,), {attribute: "radian"})
    for angle in np.array(30.0).view(quantity), 30 * units.km:
        assert "no unit" in opened(30, "degrees").verdict("1", angle)
        assert "no unit" in opened([30, 40], "degrees").verdict("1", [angle, 40])


@pytest.mark.parametrize(
    ("answer", "verdict"),
    [
        ([10, 25, 30], f"{WRONG} Entry 2 of 3 is off, and the rest is right."),
        ([10, 20, 30.4], f"{NEARLY} Entry 3 of 3 is off, and the rest is right."),
        ([20.05, 30, 10], WRONG_ORDER),
        ([30, 20, 10], WRONG_ORDER),
        ([30, 20, 30], f"{WRONG} Entry 1 of 3 is off, and the rest is right."),
        ([30, 20, 15], f"{WRONG} Entries 1 and 3 of 3 are off, and the rest is right."),
        ([1, 2, 3], f"{WRONG} Every entry is off."),
        ([70, 140, 210], "Not yet. Halve it first."),
    ],
)
def test_a_list_is_told_which_entry_is_off(answer, verdict):
    assert opened([10, 20, 30]).verdict("1", answer) == verdict


def test_a_whole_number_that_is_off_by_one_is_close():
    for check in opened(18, rtol=0), opened(18):
        verdicts = [check.verdict("1", answer) for answer in (16, 17, 18, 19, 20)]
        assert verdicts == [WRONG, NEARLY, RIGHT, NEARLY, WRONG]
    assert opened([3, 18], rtol=0).verdict("1", [3, 17]).startswith(NEARLY)
    assert opened(2.5).verdict("1", 3) == opened(1).verdict("1", 0) == WRONG


@pytest.mark.parametrize(
    ("right", "unit", "answer", "hint"),
    [
        (30, "degrees", 0.5236, "radians"),
        (550, "km", 550_000, "metres"),
        (90, "seconds", 1.5, "minutes"),
        (0.2, "probability", 20, "percentage"),
        (0.2, "probability", 0.8, "opposite"),
        (30, "dB", 1000, "plain ratio"),
        (30, "dB", 60, "not 20"),
        (30, "dB", 69.08, "np.log10"),
        (30, "dB", -30, "sign"),
        (3, "bit/s/Hz", 2.079, "np.log2"),
        (30, "", 210, "Halve"),
        (30, "", 30.4, NEARLY),
        (30, "", 0.5236, WRONG),
        (30, "", ..., UNANSWERED),
        (30, "", None, UNANSWERED),
        (30, "", np.nan, "NaN"),
        ([1, 2], "", [1, 4], WRONG),
        ([1, 2], "", 1, "a list of 2"),
        ([1, 2], "", [1, ...], "a list of 2"),
        ([1, 2], "", [1.5, None], "a list of 2"),
        ([1, 2], "", np.array([1.5, None]), "a list of 2"),
        ([1, 2], "", [1, [2, 3]], "a list of 2"),
        *(
            (1, "", bad, "one number")
            for bad in ("1", True, 1j, [1, 1], [], sp.I, sp.Symbol("x"), sp.S.Integers)
        ),
    ],
)
def test_a_wrong_answer_gets_its_hint(right, unit, answer, hint):
    assert hint in opened(right, unit).verdict("1", answer)


def test_it_prints_its_verdict_and_never_the_answer(capsys):
    check = opened(4321)
    for answer in 4321, 4400, 1, "?":
        assert check("1", answer) is None
    printed = capsys.readouterr().out
    assert printed.startswith("1: Right.\n") and printed.count("\n") == 4
    assert "432" not in printed + check.key + repr(check).partition(" at ")[0]


def test_a_tolerance_can_be_exact_or_absolute():
    assert opened(1000, rtol=0).verdict("1", 1001) != RIGHT
    assert opened(0.1, rtol=0, atol=0.2).verdict("1", -0.05) == RIGHT


@pytest.mark.parametrize(
    ("right", "slips", "unit", "cause"),
    [
        (np.nan, {"Hint.": 2}, "", "NaN"),
        (1, {}, "", "at least one slip"),
        (1, {"Hint.": 2}, "miles", "unit must be one of"),
    ],
)
def test_a_check_that_cannot_work_is_refused(right, slips, unit, cause):
    with pytest.raises(ValueError, match=cause):
        Checker().expect("1", right, slips, unit=unit)


def test_a_hint_that_collides_is_dropped_and_the_teacher_is_told():
    check = Checker()
    table = check.expect("1", 1, {"Too near.": 1.001, "First.": 2, "Hidden.": 2})
    assert repr(table).count("its hint is dropped") == 2
    assert check.verdict("1", 1.001) == RIGHT
    assert check.verdict("1", 2) == "Not yet. First."


def test_a_label_may_be_a_number():
    check = Checker()
    check.expect(1, 30, {"A slip.": 60})
    for each in check, Checker(check.key):
        assert each.verdict(1, 30) == each.verdict("1", 30) == RIGHT


def test_an_unknown_label_is_named():
    with pytest.raises(ValueError, match="'2'.* 1"):
        opened(1)("2", 1)
