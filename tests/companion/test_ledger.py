import re

import numpy as np
import pytest

import leo
from leo import __main__ as command
from leo.companion.ledger import (
    ASSUMED,
    NOT_REPRODUCED,
    REPRODUCED,
    Claim,
    Finding,
    claims_figures,
    claims_theory,
    rounds_to,
)


def test_every_verdict_is_the_books_and_the_front_pages_count_them(capsys, root):
    assert command.main() == 0
    printed = capsys.readouterr().out
    assert "DIFFERS" not in printed
    held, assumed, failed = (
        printed.count(f"verdict: {verdict}\n")
        for verdict in (REPRODUCED, ASSUMED, NOT_REPRODUCED)
    )
    total = held + assumed + failed
    weaker = " ".join(printed.split()).count(claims_figures.WEAKER)
    for page in "README.md", "book/index.md":
        text = " ".join((root / page).read_text("utf-8").split())
        sentence = re.search(r"\d+ claims[^.]*", text)[0]
        counts = [int(count) for count in re.findall(r"\d+", sentence)]
        assert counts == [total, held, assumed, weaker, failed], page


def test_a_broken_formula_changes_a_verdict_and_the_exit_status(monkeypatch, capsys):
    monkeypatch.setattr(claims_theory, "max_range_km", lambda altitude: 1600)
    assert command.main() == 1
    assert capsys.readouterr().out.count("DIFFERS") == 1


@pytest.mark.parametrize(
    ("outcome", "verdict"),
    [
        ((True, True), REPRODUCED),
        ((False, True), ASSUMED),
        ((False, False), NOT_REPRODUCED),
    ],
)
def test_the_verdict_follows_from_the_finding(outcome, verdict):
    claim = Claim("here", "this", REPRODUCED, lambda: Finding("text", *outcome), "that")
    assert claim.judge().verdict == verdict


def test_numbers_are_judged_at_their_printed_digits():
    assert rounds_to(50.46, "50.5").holds
    assert not rounds_to(49.56, "49").holds
    assert rounds_to(33.4, "30").holds
    assert not rounds_to(35.1, "30").holds
    assert not rounds_to(0.53, "0.50").holds


@pytest.mark.parametrize(("gap", "holds"), [(0.001, False), (0.05, True), (0.9, False)])
def test_a_slight_deviation_is_neither_none_nor_large(monkeypatch, gap, holds):
    monkeypatch.setattr(claims_figures, "_coverage_gaps", lambda model: (gap, gap))
    assert claims_figures._uniform_deviates().holds == holds


def test_a_rate_gap_is_a_share_of_the_actual_rate():
    users = leo.User(0, np.c_[0:61:2])
    altitudes = [500, 1000, 1500]
    model = leo.rate(leo.Effective(648, altitudes, 70), users, leo.Link())
    actual = leo.rate(leo.Walker(648, altitudes, 70, 27, 1), users, leo.Link())
    worst = np.max(np.abs(model - actual) / actual)
    assert claims_figures._rate_gaps()[1] == pytest.approx(worst, rel=0.02)
