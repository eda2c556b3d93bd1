"""The book's checks must be able to fail."""

import numpy as np
import pytest
import sympy as sp
from mpmath import mp

import leo
from leo.companion import checks
from leo.companion.tables import Table

x = sp.Symbol("x")


@pytest.mark.parametrize(
    "check",
    [
        lambda: checks.same("y", sp.sin(2 * x), 2 * sp.sin(x)),
        lambda: checks.identities({"y": (x, x), "z": (sp.sqrt(x**2), x)}),
        lambda: checks.digits({"y": (mp.mpf(1), 1 + mp.mpf("1e-29"))}),
        lambda: checks.digits({"y": (mp.nan, mp.nan)}),
        lambda: checks.close({"y": (1, 1.01)}, tolerance=1e-3),
        lambda: checks.close({"y": (np.nan, 1)}, tolerance=1e-3),
        lambda: checks.simulation(
            {"y": (0.53, leo.Estimate.from_counts(5000, 10_000))}
        ),
    ],
)
@mp.workdps(40)
def test_a_wrong_result_raises(check):
    with pytest.raises(AssertionError):
        check()


def test_thirty_digits_cannot_be_claimed_at_low_precision():
    with mp.workdps(15), pytest.raises(AssertionError, match="precision"):
        checks.digits({"y": (mp.pi + 0, mp.pi + 0)})


def test_same_shows_what_was_derived():
    assert checks.same("y", (x + 1) ** 2, x**2 + 2 * x + 1).rhs == (x + 1) ** 2


def test_only_the_books_own_tables_are_typeset():
    rows = [["N_eff is 2.5e-04, 1e-09, -3 or 0e+00"]]
    html = Table(["a"], rows, typeset=True)._repr_html_()
    assert "<i>N</i><sub>eff</sub> is 2.5\xa0×\xa010⁻⁴, 10⁻⁹, −3 or 0<" in html
    assert rows[0][0] in Table(["a"], rows)._repr_html_()


@pytest.mark.parametrize("typeset", [False, True])
def test_table_cells_stay_text(typeset):
    html = Table(["<b>"], [["<script>alert(1)</script>"]], typeset)._repr_html_()
    assert "<script>" not in html and "<b>" not in html
    assert "&lt;script&gt;" in html


def test_a_guard_of_the_text_stops_only_the_build(monkeypatch, capsys):
    sentences = {"two is even": True, "three is even": False}
    monkeypatch.delenv("LEO_BUILD", raising=False)
    checks.prose(sentences)
    assert capsys.readouterr().out.endswith("no longer holds: three is even\n")
    monkeypatch.setenv("LEO_BUILD", "1")
    with pytest.raises(AssertionError, match="three is even"):
        checks.prose(sentences)
