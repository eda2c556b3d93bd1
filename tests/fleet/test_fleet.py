import pickle
from datetime import UTC, date, datetime

import numpy as np
import pytest
from orbit_files import ORBITS, as_csv, as_tle, orbit, tle_lines
from skyfield.api import EarthSatellite, load, wgs84
from skyfield.sgp4lib import theta_GMST1982

import leo
from leo.companion.synthetic import write_omm
from leo.fleet import ephemeris

# The Hermite steps of a large and of a small fleet, and Skyfield's own Earth rotation.
RANGE_TOLERANCE_KM = {"large": 0.4, "small": 0.02}
ELEVATION_TOLERANCE_DEG = 1e-4


@pytest.fixture
def fleet_of(tmp_path):
    def fleet_of(orbits, write=as_csv, **options):
        (tmp_path / "orbits").write_text(write(orbits))
        return leo.read_fleet(tmp_path / "orbits", **options)

    return fleet_of


def skyfield_view(orbits, start, days, latitude, inertial_longitude):
    """Elevation and range by satellite and time, for a user under each given angle."""
    scale = load.timescale(builtin=True)
    times = scale.from_datetime(start) + days
    sidereal = theta_GMST1982(times.whole, times.ut1_fraction)[0]
    longitude = np.degrees(inertial_longitude - sidereal)
    user = wgs84.latlon(np.full(len(days), latitude), longitude)
    views = [(EarthSatellite(*tle_lines(o), ts=scale) - user).at(times) for o in orbits]
    elevation, _, distance = zip(*(view.altaz() for view in views), strict=True)
    return np.array([e.degrees for e in elevation]), np.array([d.km for d in distance])


def test_ranges_and_elevations_agree_with_skyfield(fleet_of):
    fleet, days = fleet_of(ORBITS, as_tle), np.linspace(0, 1, 50)
    elevation, distance = skyfield_view(ORBITS, fleet.start, days, 48, 0)
    site, up = ephemeris.site(48)
    sight = ephemeris.propagate(fleet.orbits.satrecs, fleet.start, days)[1] - site
    ours = np.linalg.norm(sight, axis=-1)
    np.testing.assert_allclose(ours, distance, rtol=0, atol=0.005)
    ours = np.degrees(np.arcsin(sight @ up / ours))
    np.testing.assert_allclose(ours, elevation, rtol=0, atol=ELEVATION_TOLERANCE_DEG)


@pytest.mark.parametrize("size", RANGE_TOLERANCE_KM)
@pytest.mark.filterwarnings("ignore:.*km of another")  # the padding repeats its orbits
def test_the_interpolated_search_finds_skyfields_serving_satellite(fleet_of, size):
    orbits = [orbit(i, MEAN_MOTION=15.2 if i % 3 else 12.5) for i in range(90)]
    # Equatorial satellites that the user never sees make the fleet a large one.
    padding = [orbit(100 + i, INCLINATION=0) for i in range(3000 * (size == "large"))]
    fleet = fleet_of(orbits + padding, as_tle)
    ours = fleet.orbits.nearest_km(-50, 20, per_step=7)
    turns = np.arange(len(ours))
    elevation, distance = skyfield_view(
        orbits,
        fleet.start,
        (turns + 0.5) / len(ours),
        -50,
        ephemeris._GOLDEN_TURN * turns,
    )
    theirs = np.where(elevation >= 20, distance, np.inf).min(axis=0)
    assert np.any(np.isfinite(theirs) & (theirs > distance.min(axis=0)))
    clear = np.abs(elevation - 20).min(axis=0) > 0.1
    assert clear.mean() > 0.95
    tolerance = RANGE_TOLERANCE_KM[size]
    np.testing.assert_allclose(ours[clear], theirs[clear], rtol=0, atol=tolerance)


@pytest.mark.filterwarnings("ignore::leo.FleetWarning")
@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "mask"),
    [("starlink_2026-08-22.tle", 25), ("iridium-next_2026-07-24.tle", 8.2)],
)
def test_real_cdfs_are_converged(snapshots, name, mask):
    fleet = leo.read_fleet(snapshots / name)
    for latitude in 0, 56, 90:
        nearest = fleet.orbits.nearest_km(latitude, mask, 400_000 // fleet.orbits.steps)
        distances = np.linspace(300, 2600, 2000)
        converged = np.searchsorted(np.sort(nearest), distances) / nearest.size
        ours = leo.distance_cdf(fleet, leo.User(latitude, mask), distances)
        assert np.abs(ours - converged).max() < 0.015


def test_a_written_walker_behaves_like_the_model(tmp_path):
    walker = leo.Walker(120, 500, 70, planes=10, phasing=1)
    write_omm(walker, tmp_path / "walker.csv")
    fleet, user = leo.read_fleet(tmp_path / "walker.csv"), leo.User(35)
    assert leo.visibility(fleet, user) == pytest.approx(
        leo.visibility(walker, user), abs=0.005
    )


def test_names_match_in_any_case(fleet_of):
    orbits = [*ORBITS, orbit(3, OBJECT_NAME="Other", NORAD_CAT_ID=400_000)]
    assert fleet_of(orbits, name="oTHER").names == ("Other",)
    assert len(fleet_of(orbits, name="sat")) == 3
    with pytest.raises(ValueError, match="orbits.*name='x'"):
        fleet_of(orbits, name="x")


def test_the_window_starts_at_the_median_epoch_unless_set(fleet_of):
    assert fleet_of(ORBITS).start == datetime(2026, 3, 5, 3, tzinfo=UTC)
    brief = fleet_of(ORBITS, start="2026-03-06T02:00+02:00", hours=0.1)
    assert (brief.start, brief.hours) == (datetime(2026, 3, 6, tzinfo=UTC), 0.1)
    assert fleet_of(ORBITS, start=date(2026, 3, 6), hours=0.1) == brief
    assert brief != fleet_of(ORBITS) == fleet_of(ORBITS, as_tle)
    user = leo.User(20)
    assert leo.visibility(brief, user) != leo.visibility(fleet_of(ORBITS), user)


@pytest.mark.parametrize("option", [{"hours": 0}, {"hours": [1, 2]}, {"start": "May"}])
def test_a_bad_window_is_named(fleet_of, option):
    with pytest.raises(ValueError, match=next(iter(option))):
        fleet_of(ORBITS, **option)


def test_decayed_and_runaway_satellites_are_counted_and_left_out(fleet_of):
    decayed = orbit(3, MEAN_MOTION=17.5)
    runaway = orbit(4, MEAN_MOTION=16.2, BSTAR=0.5, EPOCH="2026-02-01T00:00:00")
    with pytest.warns(leo.FleetWarning, match="left out 2 of 5"):
        assert len(fleet_of([*ORBITS, decayed, runaway])) == 3
    with pytest.raises(ValueError, match="left out 1 of 1"):
        fleet_of([decayed])


def test_stale_elements_are_kept_with_a_warning(fleet_of):
    with pytest.warns(leo.FleetWarning, match="1 of 4 element sets are stale"):
        assert len(fleet_of([*ORBITS, orbit(3, EPOCH="2026-01-01T00:00:00")])) == 4


def test_shells_are_found_and_can_be_selected(fleet_of):
    kinds = [(40, 15.05, 53), (25, 15.05, 70), (12, 15.2, 53), (1, 15.6, 53)]
    orbits = [
        orbit(100 * k + i, MEAN_MOTION=motion + 1e-4 * i, INCLINATION=tilt)
        for k, (count, motion, tilt) in enumerate(kinds)
        for i in range(count)
    ]
    fleet = fleet_of(orbits)
    for shell, (count, motion, tilt) in zip(fleet.shells(), kinds, strict=True):
        kepler = (398_600.8 * (86_400 / (2 * np.pi * motion)) ** 2) ** (1 / 3) - 6371
        assert (shell.count, shell.inclination_deg) == (count, tilt)
        assert shell.altitude_km == pytest.approx(kepler, abs=2)
        assert [s.count for s in fleet.select(shell).shells()] == [count]


def test_a_fleet_can_be_sent_to_another_process(fleet_of):
    fleet = fleet_of(ORBITS)
    copy = pickle.loads(pickle.dumps(fleet))
    assert leo.visibility(copy, leo.User()) == leo.visibility(fleet, leo.User()) > 0


def test_further_latitudes_do_not_propagate_again(fleet_of, monkeypatch):
    fleet = fleet_of(ORBITS)
    monkeypatch.delattr(ephemeris, "propagate")
    near, beyond = leo.rate(fleet, leo.User([50, 89]), leo.Link())
    assert near > 0 == beyond


def test_a_path_given_to_fleet_is_pointed_to_read_fleet():
    with pytest.raises(TypeError, match=r"leo\.read_fleet\(path\).*'file\.tle'"):
        leo.Fleet("file.tle")
