import pickle
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from own_sky import Borrowed
from scipy import integrate, special
from stepping import ranges_km

import leo
from leo.companion.synthetic import write_omm

SKY, LINK = leo.Uniform(439, 500), leo.Link()
WALKER = leo.Walker(60, 1500, 70, planes=10, phasing=1)
THRESHOLDS_DB = np.array([-3, 3, 7, 11, 15])


def choosing(kappa, latitude=0, mask=10):
    return leo.User(latitude, mask, selection_exponent=kappa)


def race(sizes, altitudes, kappa, km):
    """Result I for uniform shells, with the inner integrals in closed form."""
    sizes, low = np.array(sizes), np.array(altitudes, float)
    high, scale = leo.max_range_km(low), 4 * 6371 * (6371 + low)

    def rung_by(t, r):
        """The integral of 1 - exp(-t (r / r_0)^-kappa) over r^2, for kappa > 2."""
        s, a = np.exp(np.minimum(t - kappa * np.log(r / low[0]), 700)), 1 - 2 / kappa
        upper = special.gamma(a) * special.gammaincc(a, s)
        edge = low[0] ** 2 * np.exp(2 * t / kappa)
        return -(r**2) * np.expm1(-s) + edge * upper, 2 / kappa * edge * upper

    def integrand(t):
        ends = low, np.clip(km, low, high), high
        (before, first), (_, second), (after, _) = (rung_by(t, r) for r in ends)
        silent = 1 - (after - before) / scale
        return np.prod(silent**sizes) * np.sum(
            sizes * (second - first) / scale / silent
        )

    cuts = np.linspace(-35, 5 + kappa * np.log(high.max() / low[0]), 60)
    pieces = zip(cuts, cuts[1:], strict=False)
    return sum(integrate.quad(integrand, *each, epsabs=1e-10)[0] for each in pieces)


@pytest.mark.parametrize(
    ("sizes", "altitudes", "kappa"),
    [
        ([439], [500], 5),
        ([2.5], [8000], 3),
        ([30_000], [350], 60),
        ([150, 90], [400, 1300], 4),
        ([150, 3], [400, 20_000], 2.5),
    ],
)
def test_uniform_shells_to_1e_6(sizes, altitudes, kappa):
    sky = leo.Shells(list(map(leo.Uniform, sizes, altitudes)))
    distances = np.outer(altitudes, [1.003, 1.05, 1.3, 2.1]).ravel()
    exact = [race(sizes, altitudes, kappa, km) for km in distances]
    ours = leo.distance_cdf(sky, choosing(kappa), distances)
    np.testing.assert_allclose(ours, exact, 0, 1e-6)


@pytest.mark.parametrize("kappa", [0, 0.01, 1, 7])
def test_two_satellites_by_direct_integration(kappa):
    """No clocks here. Squared distances are uniform."""
    scale, low, high = 4 * 6371 * 14_371, 8000**2, leo.max_range_km(8000) ** 2

    def serves(q):
        both = integrate.quad(lambda o: 1 / (1 + (q / o) ** (kappa / 2)), low, high)[0]
        return 2 * (both + scale - (high - low)) / scale**2

    sky, user, link = leo.Uniform(2, 8000), choosing(kappa), leo.Link(1000, fading=None)
    exact = integrate.quad(serves, low, 9500**2)[0]
    assert leo.distance_cdf(sky, user, 9500) == pytest.approx(exact, abs=1e-6)
    threshold_db = link.snr_db(9500)
    assert leo.coverage(sky, user, link, threshold_db) == pytest.approx(exact, abs=1e-6)
    assert leo.outage(sky, user, link, threshold_db) == pytest.approx(
        1 - exact, abs=1e-6
    )
    bits = integrate.quad(lambda q: np.log2(1 + 10**9.3 / q) * serves(q), low, high)[0]
    assert leo.rate(sky, user, link) == pytest.approx(bits, abs=1e-6)


@pytest.mark.parametrize("kappa", [0, 1, 7, 60])
def test_two_satellites_that_interfere_by_direct_integration(kappa):
    """No clocks or transforms: the other satellite is out of sight, or a rival."""
    scale, low, high = 4 * 6371 * 14_371, 8000**2, leo.max_range_km(8000) ** 2
    nodes, weights = np.polynomial.legendre.leggauss(200)
    squares = low + (high - low) * (1 + nodes) / 2
    chances = weights * (high - low) / 2 / scale
    ratios = squares[:, None] / squares

    def covered(threshold):
        wins = 1 / (1 + ratios ** (kappa / 2))
        survives = 1 / (1 + threshold * 0.1**0.5 * ratios)
        other = 1 - chances.sum() + (wins * survives) @ chances
        return 2 * chances @ (other * np.exp(-threshold * squares / 10**9.3))

    link = leo.Link(1000, fading=leo.Rayleigh(), interference=leo.Interference(1, -5))
    scene = leo.Uniform(2, 8000), choosing(kappa), link
    exact = [covered(10 ** (db / 10)) for db in THRESHOLDS_DB]
    np.testing.assert_allclose(leo.coverage(*scene, THRESHOLDS_DB), exact, 0, 1e-6)
    t = np.exp(np.arange(-22, 8, 0.5))
    area = 0.5 * t / (1 + t) @ [covered(each) for each in t]
    assert leo.rate(*scene) == pytest.approx(area / np.log(2), abs=1e-6)


def test_a_crowded_sky_with_interference_runs_up_to_the_nearest():
    sky = leo.Inclined(1584, 550, 53)
    link = leo.Link(interference=leo.Interference(8, -20, min_elevation_deg=0))
    run = leo.simulate(sky, choosing(5, 45, 25), link, samples=40_000)
    assert run.rate().agrees_with(leo.rate(sky, choosing(5, 45, 25), link))
    assert leo.rate(sky, choosing(1e9, 45, 25), link) == pytest.approx(
        leo.rate(sky, leo.User(45, 25), link), abs=1e-5
    )


def test_three_known_values():
    ours = leo.distance_cdf(SKY, choosing([0, 2, 5]), 1000)
    np.testing.assert_allclose(ours, [0.285709, 0.493569, 0.709515], 0, 1e-6)


@settings(max_examples=12)
@given(st.floats(1, 1e6), st.floats(0, 90), st.floats(0, 90), st.floats(0, 60))
def test_it_runs_from_any_visible_satellite_to_the_nearest(size, tilt, latitude, mask):
    sky, nearest = leo.Inclined(size, 600, tilt), leo.User(latitude, mask)
    distances = np.r_[600 + np.geomspace(0.01, 2300, 30), np.inf]
    users = choosing(np.c_[[0, 4, 1e9, np.inf]], latitude, mask)
    cdfs = leo.distance_cdf(sky, users, distances)
    one = leo.distance_cdf(replace(sky, satellites=1), nearest, distances)
    any_visible = leo.visibility(sky, nearest) * one / (one[-1] or 1)
    np.testing.assert_allclose(cdfs[0], any_visible, 0, 1e-6)
    np.testing.assert_allclose(cdfs[2], cdfs[3], 0, 1e-6)
    assert np.array_equal(cdfs[3], leo.distance_cdf(sky, nearest, distances))
    assert np.all(np.diff(cdfs, axis=0) > -1e-6)


def test_snapshots_to_3e_3():
    sky, user = leo.Inclined(60, 1500, 53), choosing(3, 50)
    distances = np.linspace(1400, 3800, 50)
    ours, exact = (leo.distance_cdf(x, user, distances) for x in (Borrowed(sky), sky))
    np.testing.assert_allclose(ours, exact, 0, 3e-3)


def test_a_walker_with_interference_to_3e_3_against_weighted_flown_satellites():
    user = choosing(3, 40)
    ranges = ranges_km(
        WALKER, user, np.random.default_rng(0), 97.0 * np.arange(100_000)
    )
    ranges = np.sort(ranges, axis=0)[:8]
    assert np.isfinite(ranges[0]).all() and np.isinf(ranges[-1]).all()
    weights = ranges**-3 / np.sum(ranges**-3, axis=0)
    exact = np.sum(weights * (ranges < 2500), axis=0).mean()
    assert leo.distance_cdf(WALKER, user, 2500) == pytest.approx(exact, abs=3e-3)
    server = np.minimum(ranges, 1e9)  # the threshold is 1, and the side lobes -10 dB
    others = np.prod(1 / (1 + 0.1 * (server[:, None] / ranges) ** 2), axis=1) * 1.1
    exact = np.sum(weights * others * np.exp(-(server**2) / 10**7.3), axis=0).mean()
    link = leo.Link(fading=leo.Rayleigh(), interference=leo.Interference(1, -10))
    assert leo.coverage(WALKER, user, link, 0) == pytest.approx(exact, abs=3e-3)


@pytest.mark.parametrize(
    "sky",
    [
        leo.Effective(120, 900, 70),
        leo.Shells([leo.Inclined(100, 500, 53), leo.Uniform(30, 1500)]),
        leo.Rings(60, 1200, 53, 5),
        "fleet",
    ],
)
def test_every_sky_agrees_with_simulation(sky, tmp_path):
    if sky == "fleet":
        write_omm(leo.Walker(24, 2000, 65, planes=4, phasing=1), tmp_path / "walker")
        sky = leo.read_fleet(tmp_path / "walker")
    link = leo.Link(interference=leo.Interference(2, -8, min_elevation_deg=0))
    scene = sky, choosing(2, 50, 15), link
    run = leo.simulate(*scene, samples=30_000)
    distances = np.array([900, 1500, 2300, 3000])
    assert run.distance_cdf(distances).agrees_with(
        leo.distance_cdf(*scene[:2], distances)
    )
    assert run.coverage(THRESHOLDS_DB).agrees_with(leo.coverage(*scene, THRESHOLDS_DB))


def test_it_sweeps_with_everything_else():
    sky, users = leo.Uniform([[60], [300]], 900), choosing([0, 5, 1e308, np.inf])
    rates = leo.rate(sky, users, LINK)
    assert leo.simulate(sky, users, LINK, 10_000).rate().agrees_with(rates)
    one = leo.rate(leo.Uniform(300, 900), choosing(5), LINK)
    assert type(one) is float and one == pytest.approx(rates[1, 1], abs=1e-6)


def test_counts_do_not_depend_on_it_and_timing_refuses_it():
    for metric in (
        leo.visibility,
        leo.in_view,
        lambda *s: leo.visibility(*s, at_least=3),
    ):
        assert (
            list(metric(WALKER, choosing([0, 5]))) == [metric(WALKER, leo.User())] * 2
        )
    with pytest.raises(ValueError, match="selection_exponent"):
        leo.timing(WALKER, choosing([5, np.inf]))


def test_users_at_the_limits():
    for sky in leo.Inclined(60, 500, 53), leo.Walker(60, 500, 53, 10, 1):
        assert leo.outage(sky, choosing(2, 89), LINK, 0) == 1
    with pytest.warns(leo.EffectiveLimitWarning):
        crowded = leo.distance_cdf(leo.Effective(9, 500, 53), choosing(2, 53), 1000)
    limit = np.log(2) / np.log(leo.max_range_km(500) / 500)
    assert crowded == pytest.approx(limit, abs=1e-6)


@pytest.mark.parametrize("kappa", [-1, np.nan, -np.inf])
def test_a_bad_exponent_is_named(kappa):
    with pytest.raises(ValueError, match="selection_exponent"):
        choosing(kappa)


def test_a_user_from_before_the_exponent_equals_a_new_one():
    old = leo.User(45, 25)
    del vars(old)["selection_exponent"]
    assert pickle.loads(pickle.dumps(old)) == leo.User(45, 25) != choosing(5, 45, 25)
