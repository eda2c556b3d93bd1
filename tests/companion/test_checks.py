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


@mp.workdps(34)
def test_two_values_that_are_practically_zero_agree_but_a_small_error_does_not():
    assert "32 decimal places" in repr(checks.digits({"y": (mp.mpf("6e-62"), 1e-48)}))
    for value, planted in ("1e-20", "1e-31"), ("0.5", "1e-30"), ("0", "1e-31"):
        with pytest.raises(AssertionError, match="differ"):
            checks.digits({"y": (mp.mpf(value), mp.mpf(value) + mp.mpf(planted))})


def test_a_simulation_that_saw_no_event_refutes_only_what_it_would_have_seen():
    counted = leo.Estimate.from_counts(0, 10_000)
    averaged = leo.Estimate.from_samples(np.zeros(10_000))
    checks.deviation(2e-4, counted)
    checks.deviation(2e-4, averaged, one_event=1e-4)
    for estimate in counted, averaged:
        with pytest.raises(AssertionError):  # 25 events were due
            checks.deviation(25e-4, estimate, one_event=1e-4)


def test_the_allowance_for_rare_events_hardly_helps_a_common_one():
    estimate = leo.Estimate.from_samples(np.tile([0, 2], 5000))
    with pytest.raises(AssertionError, match="Rate, 1.05 and 1"):
        checks.simulation({"Rate": (1.05, estimate)}, one_event=2 / 10_000)


def test_a_table_shows_both_numbers_with_their_unit():
    table = checks.close({"Down": (6.63069106719, 6.6)}, 0.15, unit="dB")
    assert repr(table).endswith("Down | 6.63\xa0dB | 6.60\xa0dB | 0.15\xa0dB")
    small = checks.close({"Outage": (1.23456e-7, 1.23457e-7)}, 1e-9)
    assert repr(small).endswith("Outage | 1.235e-07 | 1.235e-07 | 1e-09")
