"""What a fleet can give a country, against a pencil and against counted satellites."""

import numpy as np
import pytest
from scipy.spatial import KDTree

import leo
from leo.companion import countries, curves, sharing
from leo.companion.sharing import capacity_gbps
from leo.companion.synthetic import write_omm

SKY = leo.Inclined(1584, 550, 53)


def helpers(sky, country, mask_deg=25):
    return capacity_gbps(
        sky, country, mask_deg=mask_deg, satellite_gbps=1, gbps_per_km2=np.inf
    )


def test_a_land_of_one_cell_has_the_satellites_in_view_of_it():
    (latitude,) = countries.find("Barbados").latitude_deg
    in_view = leo.in_view(SKY, leo.User(latitude, 25))
    assert helpers(SKY, "BB") == pytest.approx(in_view, rel=0.002)


@pytest.mark.parametrize("country", ["Ghana", "Fiji", "Russia", "Chile", "Norway"])
def test_the_helpers_are_the_satellites_that_see_a_town(country):
    """Fiji and Russia lie across the date line."""
    rng, land, count = np.random.default_rng(0), countries.find(country), 400_000
    node, phase = rng.uniform(0, 2 * np.pi, (2, count))
    tilt = np.radians(53)
    flat = np.exp(1j * node) * (np.cos(phase) + 1j * np.sin(phase) * np.cos(tilt))
    placed = 6921 * np.column_stack(
        [flat.real, flat.imag, np.sin(phase) * np.sin(tilt)]
    )
    ground = 6371 * sharing.unit_vectors(land.latitude_deg, land.longitude_deg)
    range_km = leo.max_range_km(550, 25)
    seen = np.isfinite(KDTree(ground).query(placed, distance_upper_bound=range_km)[0])
    error = 1584 * seen.std() / np.sqrt(count)
    assert helpers(SKY, country) == pytest.approx(1584 * seen.mean(), abs=4 * error)


def test_the_spectrum_holds_a_small_land_whatever_the_fleet():
    for satellites in 5000, 50_000:
        sky = leo.Inclined(satellites, 550, 53)
        assert capacity_gbps(sky, "haiti", gbps_per_km2=0.01) == pytest.approx(277.5)


def test_far_off_towns_add_their_spectrum_and_not_their_satellites():
    assert countries.find("GB").latitude_deg.min() > 49  # none is on Cyprus
    # Portugal's islands see a sky of their own, and hold 3% of its land.
    by_mainland = capacity_gbps(SKY, "PT", satellite_gbps=1, gbps_per_km2=1e-3)
    assert by_mainland < 0.75 * helpers(SKY, "PT")


def test_a_land_that_no_orbit_reaches_gets_nothing():
    assert capacity_gbps(leo.Inclined(1000, 550, 20), "Iceland") == 0


def test_layouts_and_real_orbits_give_the_same_mean(tmp_path):
    walker = leo.Walker(240, 1200, 53, planes=12, phasing=1)
    write_omm(walker, tmp_path / "fleet.csv")
    halves = leo.Shells([leo.Inclined(120, 1200, 53)] * 2)
    expected = helpers(leo.Inclined(240, 1200, 53), "Kenya")
    assert helpers(walker, "Kenya") == pytest.approx(expected)
    assert helpers(halves, "Kenya") == pytest.approx(expected)
    fleet = leo.read_fleet(tmp_path / "fleet.csv")
    assert helpers(fleet, "Kenya") == pytest.approx(expected, rel=0.02)


def test_a_sweep_is_its_cases():
    swept = helpers(leo.Inclined([[100], [200]], 550, 53), "Ghana", mask_deg=[10, 25])
    assert swept[1, 1] == pytest.approx(helpers(SKY, "Ghana") * 200 / 1584)
    assert swept[0, 0] > swept[0, 1]


@pytest.mark.parametrize(
    "options, cause",
    [
        ({"country": "Gana"}, "nearest names are Ghana"),
        ({"mask_deg": 90}, "mask_deg"),
        ({"satellite_gbps": np.nan}, "satellite_gbps"),
        ({"gbps_per_km2": -1}, "gbps_per_km2"),
    ],
)
def test_it_names_the_cause(options, cause):
    with pytest.raises(ValueError, match=cause):
        capacity_gbps(SKY, **{"country": "GH"} | options)


def test_the_stored_curves_are_what_the_code_gives():
    stored = curves.recorded()
    ours, theirs = curves.curve("Urban", 10), stored["sizes"]["Urban 10"]
    sizes = np.sum(ours["shells"], axis=1)
    along = theirs["full_satellites"], np.sum(theirs["shells"], axis=1)
    assert np.interp(ours["full_satellites"], *along)[:-1] == pytest.approx(
        sizes[:-1], rel=0.01
    )
    assert ours["beyond_spectrum"] == pytest.approx(theirs["beyond_spectrum"], abs=2e-4)
    for name in curves.FLEETS:
        terms = curves.limits(countries.find("FR"), *curves.stored_fleet(name))
        assert np.allclose(terms, stored["limits"][name]["FR"], atol=2e-3)
