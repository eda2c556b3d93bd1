import astropy.units as u
import numpy as np
import pandas as pd
import pint
import pytest
import xarray as xr
from astropy.table import Column

import leo

p = pint.UnitRegistry()
SCENE = leo.Uniform(120, 500), leo.User(), leo.Link()
BUDGET = {"eirp_dbw": 30, "g_over_t_db_k": 10, "bandwidth_hz": 1e8}
RADIANS = np.radians(25)


@pytest.mark.parametrize(
    ("call", "bare", "quantities"),
    [
        (leo.Link, 10, [10 * u.W, 10 * p.W]),
        (lambda x: leo.Link(1, x), -90, [-90 * u.dB(u.mW), p.Quantity(-90, "dBm")]),
        (leo.User, [0, 5], [[0, 5] * u.deg, [0 * u.deg, 5 * p.deg]]),
        (leo.User, [0, 5], [Column([0, 5], unit="deg"), Column([0, 5])]),
        (leo.User, [0, 5], [xr.DataArray(np.array([0, 5]) * p.deg)]),
        (leo.visible_fraction, 500, [500 * u.km, 500 * p.km]),
        (leo.Rician, 3, [3 * u.one, 3 * p.dimensionless]),
        (lambda x: leo.coverage(*SCENE, x), 9, [9 * u.dB, p.Quantity(9, "dB")]),
        (lambda x: leo.Link.from_budget(frequency_hz=x, **BUDGET), 1e9, [1e9 * u.Hz]),
    ],
)
def test_the_wanted_unit_is_accepted(call, bare, quantities):
    for quantity in quantities:
        assert call(quantity) == call(bare)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: leo.Link(10 * u.mW), "power_w must be in W, got a quantity in mW"),
        (lambda: leo.Link(10 * p.mW), "power_w must be in W"),
        (lambda: leo.Link(1, -120 * u.dB(u.W)), "noise_dbm must be in dBm"),
        (lambda: leo.User(1 * u.rad), "latitude_deg must be in deg"),
        (lambda: leo.User(1 * u.one), "latitude_deg must be in deg"),
        (lambda: leo.User([[1 * p.deg], [1 * p.rad]]), "latitude_deg must be in deg"),
        (lambda: leo.User(Column([1], unit="rad")), "latitude_deg must be in deg"),
        (lambda: leo.User(xr.DataArray(np.ones(2) * p.rad)), "must be in deg"),
        (lambda: leo.max_range_km(5e5 * u.m), "altitude_km must be in km"),
        (lambda: leo.Rician(10 * u.dB), "k must be a plain number"),
        (lambda: leo.read_fleet("any", hours=2 * u.day), "hours must be in h"),
    ],
)
def test_any_other_unit_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_labels_are_ignored():
    sizes = pd.Series([120, 648], index=["unit", "units"])
    altitudes = xr.DataArray([500, 900], dims="shell", attrs={"units": "km"})
    assert leo.Uniform(sizes, altitudes) == leo.Uniform([120, 648], [500, 900])


def budget(frequency_hz, bandwidth_hz):
    given = {"frequency_hz": frequency_hz, "bandwidth_hz": bandwidth_hz}
    return leo.Link.from_budget(**BUDGET | given, interference=leo.Interference())


def used(sky, user=SCENE[1]):
    """Every route that copies or rebuilds a sky."""
    crowded = leo.Link(interference=leo.Interference())
    return leo.rate(sky, user, crowded), leo.timing(sky, user)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: budget(2, 1e8), "frequency_hz=2 .*GHz or MHz"),
        (lambda: budget([2e9, 12_000], 1e6), "frequency_hz=12000 .*GHz or MHz"),
        (lambda: budget(2e9, 30), "bandwidth_hz=30 .*MHz"),
        (lambda: budget([4e8, 12e9], 250), "bandwidth_hz=250 .*MHz"),
        (lambda: budget(2e9, 100), "bandwidth_hz=100 .*MHz"),
        (lambda: budget(3.5e9, 400), "bandwidth_hz=400 .*MHz"),
        (lambda: budget(28e9, 2000), "bandwidth_hz=2000 .*MHz"),
        (lambda: budget(250e6, 12e9), "bandwidth_hz=1.2e.10 .*wider than its carrier"),
        (lambda: leo.Link(noise_dbm=93), "noise_dbm=93 .*minus sign"),
        (lambda: leo.Interference(8, 20), "gain_db=20 .*minus sign"),
        (lambda: leo.Uniform(9, [550, 550e3]), "altitude_km=550000 .*metres"),
        (lambda: leo.Effective(9, 550e3, 53), "altitude_km.*metres"),
        (lambda: leo.Rings(9, 35_786e3, 53, 3), "altitude_km.*metres"),
        (lambda: used(leo.Inclined(4, 550e3, 53)), "altitude_km.*metres"),
        (lambda: used(leo.Walker(2, 550e3, 53, 1, 0)), "altitude_km.*metres"),
        (lambda: leo.max_range_km(550e3), "altitude_km.*metres"),
        (lambda: leo.visible_fraction(550e3), "altitude_km.*metres"),
        (lambda: leo.cap_angle_deg(550e3), "altitude_km.*metres"),
        (lambda: leo.max_latitude_deg(550e3, 53), "altitude_km.*metres"),
        (lambda: leo.Uniform(550, 66), "altitude_km=66 .*swapped"),
        (lambda: leo.cap_angle_deg([10, 25], 80), "altitude_km=10 .*swapped"),
        (lambda: leo.Link().snr_db(550e3), "distance_km=550000 .*metres"),
        (lambda: leo.distance_cdf(*SCENE[:2], np.linspace(0, 2e6)), "distance.*metres"),
        (lambda: leo.simulate(*SCENE, 9).distance_cdf(8e5), "distance_km.*metres"),
        (lambda: leo.Link(noise_dbm=5e-13), "noise_dbm=5e-13 .*watts"),
        (lambda: leo.Interference(8, 0.01), "gain_db=0.01 .*ratio"),
        (lambda: leo.Interference(8, [1, 0.1, 0.01]), "gain_db=0.1 .*ratio"),
        (
            lambda: leo.User(np.radians(-33.8688)),
            "latitude_deg.*33.8688 degrees in rad",
        ),
        (lambda: leo.User(np.linspace(0, np.pi / 2)), "latitude_deg.*radians"),
        (
            lambda: used(leo.Inclined(9, 900, 53), leo.User(0, RADIANS)),
            "min_elev.*25 degrees",
        ),
        (lambda: used(leo.Walker(2, 900, 53, 1, 0), leo.User(RADIANS)), "radians"),
        (lambda: used(leo.Inclined(4, 900, RADIANS)), "inclination_deg.*radians"),
        (lambda: leo.Rings(4, 900, 53, 2, node_spacing_deg=np.pi), "spacing.*radians"),
        (lambda: leo.Interference(min_elevation_deg=RADIANS), "min_elev.*radians"),
        (lambda: leo.cap_angle_deg(550, RADIANS), "min_elevation_deg.*radians"),
        (lambda: leo.max_latitude_deg(550, RADIANS), "inclination_deg.*radians"),
        (lambda: leo.min_altitude_km(53, RADIANS), "min_elevation_deg.*radians"),
        (lambda: leo.effective_satellites(9, 53, RADIANS), "latitude_deg.*radians"),
    ],
)
def test_a_likely_slip_gets_one_warning_at_the_readers_line(call, message):
    with pytest.warns(UserWarning, match=message) as caught:
        call()
    assert [each.filename for each in caught] == [__file__]


def test_a_likely_slip_is_still_used_as_given():
    with pytest.warns(UserWarning):
        loud = leo.Link(noise_dbm=93)
    assert leo.Link().snr_db(500) - loud.snr_db(500) == pytest.approx(186)


def test_unusual_but_real_values_raise_no_alarm(recwarn):
    budget([137e6, 29.4e6], 25e3)  # VHF, and the lowest amateur band
    budget([868e6, 435e6, 2e9], [100, 500, 3750])  # narrow channels
    budget(12e9, 1)  # for C/N0
    leo.Uniform(3, [35_786, 50_000])
    leo.Link(1e7, noise_dbm=[0, 30])  # noise that is normalised to 1 mW or 1 W
    assert not recwarn


def test_small_angles_and_wide_sweeps_raise_no_alarm(recwarn):
    grids = np.linspace(0, 6, 601), np.geomspace(1e-300, 6, 500), np.arange(0, 3, 0.1)
    for angle in np.r_[*grids, np.random.default_rng(0).uniform(0, 6, 2000)]:
        leo.User(-angle, angle)
    leo.User([], 0)
    leo.max_range_km(np.geomspace(1, 36_000))
    leo.distance_cdf(*SCENE[:2], np.geomspace(1, 1e7))
    leo.distance_cdf(*SCENE[:2], [1e9, np.inf])
    leo.Link(noise_dbm=np.arange(-1, 1, 0.1))
    leo.Interference(1, np.linspace(-1, 1, 201))
    leo.Interference(1, [0, 0.1, 0.5])
    leo.rate(leo.Uniform(3, 99_000), leo.User(), leo.Link())
    assert not recwarn
