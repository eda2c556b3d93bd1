"""Chapter 18's design, against a pencil and against placed satellites."""

import inspect

import numpy as np
import pytest
from scipy.spatial import KDTree

import leo
from leo.companion import sharing, sizing
from leo.companion.sizing import Brief, Radio, design, edge_mbps, size_at


def budget(eirp_dbw=36, fading=None, interference=None):
    return leo.Link.from_budget(
        eirp_dbw=eirp_dbw,
        g_over_t_db_k=9,
        frequency_hz=12e9,
        bandwidth_hz=250e6,
        losses_db=5,
        fading=fading,
        interference=interference,
    )


LINK = budget()
RADIO = Radio(LINK, threshold_db=8, beams=16, beam_mbps=700)
BRIEF = Brief(500_000, 50, 60, altitude_km=680, mask_deg=25, coverage=0.999)
FEW = BRIEF._replace(users=1000)


def worst_coverage(fleet, brief, radio):
    sky = leo.Inclined(fleet.satellites, brief.altitude_km, fleet.tilt_deg)
    everyone = leo.User(np.linspace(0, brief.latitude_deg, 50), brief.mask_deg)
    return leo.coverage(sky, everyone, radio.link, radio.threshold_db).min()


def placed_rates(fleet, brief, lowest_deg, highest_deg, simulated=100_000, skies=8):
    """The mean rate between two latitudes, with each user on the nearest satellite."""
    rng, tilt, rates = np.random.default_rng(0), np.radians(fleet[1]), []
    for node, phase in rng.uniform(0, 2 * np.pi, (skies, 2, fleet[0])):
        level = (np.cos(phase) + 1j * np.sin(phase) * np.cos(tilt)) * np.exp(1j * node)
        sky = np.c_[level.real, level.imag, np.sin(phase) * np.sin(tilt)]
        z = np.sin(np.radians(brief.latitude_deg)) * rng.uniform(-1, 1, simulated)
        across = np.sqrt(1 - z**2) * np.exp(2j * np.pi * rng.random(simulated))
        server = KDTree(sky).query(np.c_[across.real, across.imag, z])[1]
        sharers = np.bincount(server)[server] * brief.users / simulated
        degrees = np.degrees(np.arcsin(abs(z)))
        chosen = (lowest_deg <= degrees) & (degrees <= highest_deg)
        rates.append(np.mean(700 * np.minimum(16 / sharers[chosen], 1)))
    return np.mean(rates)


def test_the_chapter_shows_the_formulas_very_code(root):
    page = (root / "book/load.md").read_text("utf-8")
    for formula in sizing.mean_mbps, sizing.equator_mbps, edge_mbps:
        assert inspect.getsource(formula) in page


def test_a_polar_fleet_for_the_whole_earth_by_pencil():
    # MD/Q is 10,000, and polar orbits thin the equator by 2/pi: 15,707.96 satellites.
    brief = BRIEF._replace(users=112e6, demand_mbps=1, latitude_deg=90)
    assert size_at(90, brief, RADIO)[:3] == (15_708, 90, "traffic at the equator")


def test_coverage_by_pencil_is_rounded_up():
    # Over a band of 1°, an orbit of almost no tilt is in view for psi/pi of the time.
    psi = np.arccos(6371 / 7051 * np.cos(np.radians(45))) - np.radians(45)
    arc = np.arccos(np.cos(psi) / np.cos(np.radians(1)))
    size = np.log(0.001) / np.log(1 - arc / np.pi)
    fleet = size_at(1e-3, Brief(1, 1, 1, 680, 45, 0.999), RADIO)
    assert size < fleet.satellites == fleet.for_coverage < size + 1


def test_a_lone_user_gets_one_beam_and_a_crowd_shares_them_all():
    assert sizing.mean_mbps(np.array([1e-6, 1e4]), RADIO) == pytest.approx(
        [700, 16 * 700 / 1e4]
    )
    one_beam = sizing.mean_mbps(2, RADIO._replace(beams=1))
    assert one_beam == pytest.approx(700 * (1 - (1 + 2 / 3.5) ** -3.5) / 2)  # b/m


@pytest.mark.parametrize("latitude_deg", [5, 15, 47.5, 60, 90])
def test_a_design_covers_its_whole_band_with_nothing_to_spare(latitude_deg):
    brief = FEW._replace(latitude_deg=latitude_deg)
    fleet = design(brief, RADIO)
    one_fewer = fleet._replace(satellites=fleet.satellites - 1)
    assert worst_coverage(one_fewer, brief, RADIO) < 0.999
    assert worst_coverage(fleet, brief, RADIO) >= 0.999
    assert fleet.decided_by == "coverage"


@pytest.mark.parametrize("fleet, edge_deg", [((1200, 48), 55), ((3000, 24), 30)])
def test_the_edge_gets_the_rate_that_placed_satellites_give(fleet, edge_deg):
    brief = BRIEF._replace(latitude_deg=edge_deg)
    placed = placed_rates(fleet, brief, edge_deg - 0.3, edge_deg)
    assert edge_mbps(*fleet, brief, RADIO) == pytest.approx(placed, rel=0.1)


def test_a_low_tilt_is_sized_for_its_edge():
    fleet = size_at(52, BRIEF, RADIO)
    assert fleet.decided_by == "traffic at the edge"
    assert placed_rates(fleet, BRIEF, 59.7, 60) == pytest.approx(50, rel=0.1)


@pytest.mark.parametrize(
    "users, demand_mbps, edge_deg", [(30_000, 500, 55), (1e5, 300, 10)]
)
def test_the_equator_gets_its_demand_when_users_are_few_or_the_band_is_narrow(
    users, demand_mbps, edge_deg
):
    brief = Brief(users, demand_mbps, edge_deg, 680, 25, 0.999)
    placed = placed_rates(design(brief, RADIO), brief, 0, 4, simulated=int(users))
    assert placed == pytest.approx(demand_mbps, rel=0.04)


def test_fading_grows_the_fleet_until_it_covers():
    radio = RADIO._replace(link=budget(37, leo.Rician(30)))
    fleet = size_at(56, FEW, radio)
    assert fleet.satellites > 1.1 * fleet.for_coverage
    assert 0.999 <= worst_coverage(fleet, FEW, radio) < 0.9991


def test_a_weak_radio_costs_satellites():
    # The SNR overhead is 3.9 dB, so no beam carries more than 448 Mbit/s.
    weak = Radio(budget(26), threshold_db=-3, beams=16, beam_mbps=700)
    times = size_at(60, BRIEF, weak).satellites / size_at(60, BRIEF, RADIO).satellites
    assert 700 / 448 < times < 700 / 400


def test_interference_that_a_fleet_can_bear_changes_nothing():
    link = budget(37, leo.Rician(100), leo.Interference(1, -40))
    quiet = RADIO._replace(link=budget(37, leo.Rician(100)))
    assert design(BRIEF, RADIO._replace(link=link)) == design(BRIEF, quiet)


@pytest.mark.parametrize(
    "brief, link, cause",
    [
        (FEW._replace(altitude_km=2000), LINK, "cannot reach that altitude"),
        (FEW._replace(demand_mbps=800), LINK, "more than a beam"),
        (FEW._replace(latitude_deg=3), budget(37, leo.Rician(10)), "the fading"),
        (BRIEF, budget(37, leo.Rician(100), leo.Interference(1, -10)), "interference"),
    ],
)
def test_it_says_why_no_fleet_will_do(brief, link, cause):
    with pytest.raises(ValueError, match=f"No fleet.*{cause}"):
        design(brief, RADIO._replace(link=link))


def test_one_tilt_gives_no_size_that_the_link_would_not_honour():
    link = budget(37, leo.Rician(100), leo.Interference(1, -10))
    assert size_at(55, BRIEF, RADIO._replace(link=link)) is None
    too_weak = Radio(budget(26), threshold_db=-3, beams=16, beam_mbps=700)
    assert size_at(60, FEW._replace(demand_mbps=500), too_weak) is None
    assert size_at(40, BRIEF, RADIO) is None


BAD = {
    "users": [0, np.nan, np.inf, [1, 2], "many"],
    "demand_mbps": [-1, None],
    "latitude_deg": [0, -55, 95],
    "altitude_km": [0],
    "mask_deg": [90],
    "coverage": [0, 1, 99.9],
    "link": [None, budget(np.array([36, 37]))],
    "threshold_db": [np.nan],
    "beams": [-16, 0, 2.5],
    "beam_mbps": [np.nan, 0, np.inf],
}


@pytest.mark.parametrize("function", [design, sharing.fleet_for])
@pytest.mark.parametrize("name", BAD)
def test_a_bad_field_is_named(function, name):
    for value in BAD[name]:
        records = [
            each._replace(**{name: value}) if name in each._fields else each
            for each in (BRIEF, RADIO)
        ]
        with pytest.raises((ValueError, TypeError), match=f"^{name} must"):
            function(*records)
    with pytest.raises(TypeError, match="^brief"):
        function(RADIO, BRIEF)
