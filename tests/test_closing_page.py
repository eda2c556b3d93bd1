"""The closing page quotes the chapters. Each number is theirs, or is computed here."""

import re
from pathlib import Path

import numpy as np
import pytest

import leo
from leo.companion import curves, designs, dishes, rain, sharing, survey

BOOK = Path(__file__).parents[1] / "book"


def shown(page, pattern):
    """A number of that chapter's record, which `make verify` holds to the build."""
    record = (BOOK / f"_numbers/{page}.txt").read_text("utf-8")
    return float(re.search(pattern, record)[1].replace(",", ""))


def sizes():
    even, rural, urban = (
        shown("people", rf":: {kind} \| ([\d,]+) \|") for kind in curves.MAPS
    )
    crowded = shown("people", r"half of the users in .* \| ([\d,]+)")
    nearest = shown("load", r"([\d,]+) satellites at \d+°")
    mixed = curves.recorded()["sizes"]["Even 55"]["for_coverage"]
    yield f"One shell at random needs {designs.BEST_RANDOM.satellites:.0f},"
    yield f"a mix of tilts about {sharing.rounded(mixed)}."
    yield f"then {designs.BEST_WALKER.satellites:.0f} are enough"
    yield f"about {even:.0f} satellites if they share them perfectly"
    yield f"they need about {round(nearest, -2):.0f},"
    yield f"about {rural:.0f} satellites if they are spread"
    yield f"{urban:,.0f} if they follow the population"
    yield f"it takes {crowded:,.0f}."
    yield f"need {rural / even:.1f} and {urban / even:.1f} times"


def orbits():
    seen = leo.visibility(leo.Inclined(1584, 550, 53), leo.User(60, 25))
    yield f"but sees one {seen:.0%} of the time"
    iridium = survey.recorded()["Iridium"]
    sky, user = leo.Inclined(*iridium["shells"][0]), leo.User(0, iridium["mask_deg"])
    by_chance = leo.outage(sky, user, leo.Link(), iridium["threshold_db"])
    measured = iridium["outage"][iridium["latitude_deg"].index(0)]
    yield f"comes out as {by_chance:.0%}, but is {measured:.0%}"
    on_spheres, _ = curves.stored_fleet("Starlink")
    gap = survey.cdf_gap(survey.recorded()["Starlink"], on_spheres).max()
    yield f"Starlink's distance CDF is off by up to {gap:.2f}"


def neighbours():
    sky, loud = leo.Uniform(3000, 500), leo.Interference(gain_db=-20)
    quiet_rate, loud_rate = (
        leo.rate(sky, leo.User(), leo.Link(fading=None, interference=others))
        for others in (None, loud)
    )
    yield f"from {quiet_rate:.1f} to {loud_rate:.1f} bit/s/Hz"
    shared = shown("load", r":: 20000\W+3000 .* \(([\d.]+)\)\n")
    yield f"from {loud_rate:.1f} to {shared:.2f} bit/s/Hz"
    records = [dishes.recorded()[site] for site in dishes.LATITUDES_DEG]
    gaps = [np.subtract(each["cdf"], each["by_exponent"][-1]) for each in records]
    yield f"three real dishes is off by up to {max(abs(x).max() for x in gaps):.2f}"


def surroundings():
    masks_deg = np.linspace(10, 89.99, 801)
    in_ring = -np.diff(leo.visibility(leo.Uniform(1584, 600), leo.User(0, masks_deg)))
    slopes = np.tan(np.radians((masks_deg[1:] + masks_deg[:-1]) / 2))
    hidden = in_ring @ np.arccos(np.minimum(slopes / 4, 1)) / (np.pi / 2)  # Eq. (16.4)
    yield f"at 600 km {hidden:.0%} of the time"
    table = rain.recorded()
    losses_db = table["cities"]["Singapore"]["loss_db"]["20"]
    yield f"over {min(losses_db[table['percents'].index(0.1)]):.0f} dB for nine hours"


def beams():
    """3GPP's case 9, in both directions."""
    down = leo.Link.from_budget(
        eirp_dbw=34, g_over_t_db_k=-31.6, frequency_hz=2e9, bandwidth_hz=1e6
    )
    up = leo.Link.from_budget(
        eirp_dbw=-7, g_over_t_db_k=1.1, frequency_hz=2e9, bandwidth_hz=360e3
    )
    yield f"The SNR on a beam's axis is {down.snr_db(600):.0f} dB"
    yield f"A handset's SNR on a beam's axis is {up.snr_db(600):.0f} dB"


@pytest.mark.parametrize("phrases", [sizes, orbits, neighbours, surroundings, beams])
def test_the_page_says_what_the_chapters_found(phrases):
    text = (BOOK / "answer.md").read_text("utf-8")
    assert [phrase for phrase in phrases() if phrase not in text] == []
