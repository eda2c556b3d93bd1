from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from own_sky import Borrowed
from scipy import integrate, stats
from stepping import ranges_km

import leo
from leo.companion.synthetic import write_omm

USER, THRESHOLDS_DB = leo.User(), np.array([-15, -4, 0, 3, 9, 14, 17.5])
THRESHOLDS = 10 ** (THRESHOLDS_DB / 10)
TABLE_I, WALKER = leo.Rician(100), leo.Walker(36, 2000, 65, planes=6, phasing=1)
SCALE, RIM = 4 * 6371 * 6871, leo.max_range_km(500) ** 2


def link(channels, gain_db, fading=TABLE_I, others=None, heard_deg=None, **options):
    interference = leo.Interference(channels, gain_db, others, heard_deg)
    return leo.Link(fading=fading, interference=interference, **options)


def rayleigh_coverage(size, channels, gain_db, threshold):
    """For a uniform sky, over the squared distances, which are uniform."""
    harm = threshold * 10 ** (gain_db / 10)

    def integrand(x):
        lost = harm * x * np.log((RIM + harm * x) / (x + harm * x)) / channels
        others = (1 - (x - 500**2 + lost) / SCALE) ** (size - 1)
        return size / SCALE * others * np.exp(-threshold * x / 10**7.3)

    points = 500**2 + (RIM - 500**2) * np.array([1e-3, 1e-2, 0.1])
    return integrate.quad(integrand, 500**2, RIM, points=points, epsabs=1e-11)[0]


@pytest.mark.parametrize(
    "case", [(439, 1, 0), (439, 1, -20), (439, 8, 0), (3, 2, 5), (100_000, 50, -20)]
)
def test_rayleigh_to_1e_6(case):
    scene = leo.Uniform(case[0], 500), USER, link(*case[1:], leo.Rayleigh())
    exact = [rayleigh_coverage(*case, threshold) for threshold in THRESHOLDS]
    np.testing.assert_allclose(leo.coverage(*scene, THRESHOLDS_DB), exact, 0, 1e-6)
    np.testing.assert_allclose(1 - leo.outage(*scene, THRESHOLDS_DB), exact, 0, 1e-6)
    t = np.exp(np.arange(-22, 8, 0.5))
    area = 0.5 * t / (1 + t) @ [rayleigh_coverage(*case, each) for each in t]
    assert leo.rate(*scene) == pytest.approx(area / np.log(2), abs=1e-6)


@pytest.mark.parametrize(
    ("ours", "theirs", "tolerance"),
    [
        (leo.Rician(100), stats.ncx2(2, 200, scale=1 / 202), 1e-6),
        (leo.Nakagami(6, mean=2), stats.gamma(6, scale=1 / 3), 1e-6),
        (stats.lognorm(0.3), stats.lognorm(0.3), 1e-3),
    ],
)
def test_two_satellites_by_direct_integration(ours, theirs, tolerance):
    """At 8000 km both are often visible. No transform is used here."""
    scale, low, high = 4 * 6371 * 14_371, 8000**2, leo.max_range_km(8000) ** 2
    nodes, weights = np.polynomial.legendre.leggauss(40)
    nodes, weights = (1 + nodes) / 2, weights / 2
    near = low + (high - low) * nodes
    far = near[:, None] + (high - near[:, None]) * nodes
    gains = np.exp(np.linspace(*np.log(theirs.ppf([1e-10, 1 - 1e-10])), 60))
    chances = theirs.pdf(gains) * gains * np.log(gains[1] / gains[0])
    noise = near / 10**9.3
    exact = []
    for t in THRESHOLDS:
        both = theirs.sf(
            t
            * (
                noise[:, None, None]
                + 0.1**0.5 * (near[:, None] / far)[..., None] * gains
            )
        )
        heard = (high - near) / scale / 2
        given = both @ chances @ weights * heard + theirs.sf(t * noise) * (
            1 - (near - low) / scale - heard
        )
        exact.append(2 * given @ weights * (high - low) / scale)
    covered = leo.coverage(
        leo.Uniform(2, 8000), USER, link(2, -5, ours, power_w=1000), THRESHOLDS_DB
    )
    np.testing.assert_allclose(covered, exact, 0, tolerance)


def test_no_fading_to_1e_3_even_at_the_corners():
    scale, low, high = 4 * 6371 * 14_371, 8000**2, leo.max_range_km(8000) ** 2
    near = low + (high - low) * (np.arange(100_000) + 0.5) / 100_000
    thresholds_db = np.arange(0, 16, 0.1)
    exact = []
    for t in 10 ** (thresholds_db / 10):
        room = 1 / t - near / 10**9.3
        least = np.clip(0.1**0.5 * near / np.maximum(room, 1e-30), near, high)
        exact.append(
            2 * np.mean((room > 0) * (1 - (least - low) / scale)) * (high - low) / scale
        )
    steady = link(1, -5, None, power_w=1000)
    np.testing.assert_allclose(
        leo.coverage(leo.Uniform(2, 8000), USER, steady, thresholds_db), exact, 0, 1e-3
    )


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (leo.Nakagami(0.5), stats.gamma(0.5, scale=2)),
        (leo.ShadowedRician(0.25, 1, 0.5), stats.expon()),
    ],
)
def test_a_scipy_law_matches_its_built_in_twin(ours, theirs):
    sky = leo.Shells([leo.Inclined(300, 550, 53), leo.Uniform(40, 1200)])
    for metric, extra in (leo.coverage, [THRESHOLDS_DB]), (leo.rate, []):
        a, b = (
            metric(sky, leo.User(50), link(3, -8, f), *extra) for f in (ours, theirs)
        )
        np.testing.assert_allclose(a, b, 0, 1e-3)


def test_a_readers_own_sky_to_3e_3_and_the_same_every_time():
    sky, radio = leo.Uniform(30, 2000), link(3, -3, leo.Rician(5), leo.NoFading())
    covered = leo.coverage(Borrowed(sky), USER, radio, THRESHOLDS_DB)
    np.testing.assert_allclose(
        covered, leo.coverage(sky, USER, radio, THRESHOLDS_DB), 0, 3e-3
    )
    assert np.array_equal(
        covered, leo.coverage(Borrowed(sky), USER, radio, THRESHOLDS_DB)
    )
    assert leo.rate(Borrowed(sky), USER, radio) == pytest.approx(
        leo.rate(sky, USER, radio), abs=3e-3
    )


def test_a_walker_to_3e_3_against_the_product_over_flown_satellites():
    sky, user = leo.Walker(60, 1500, 70, 10, 1), leo.User(40)
    ranges = ranges_km(sky, user, np.random.default_rng(0), 97.0 * np.arange(100_000))
    nearest, *others = np.sort(ranges, axis=0)[:12]
    assert np.isfinite(nearest).all() and np.isinf(others[-1]).all()
    exact = []
    for t in THRESHOLDS:
        factors = 1 / 2 + 1 / 2 / (1 + t * (nearest / others) ** 2)
        exact.append(np.mean(np.exp(-t * nearest**2 / 10**7.3) * factors.prod(axis=0)))
    covered = leo.coverage(sky, user, link(2, 0, leo.Rayleigh()), THRESHOLDS_DB)
    np.testing.assert_allclose(covered, exact, 0, 3e-3)


@pytest.mark.parametrize(
    "sky",
    [
        leo.Effective(300, 500, 70),
        leo.Inclined(300, 700, 53),
        leo.Shells([leo.Inclined(100, 500, 53), leo.Uniform(30, 1500)]),
        leo.Rings(60, 1200, 53, 5),
        leo.Shells([leo.Inclined(100, 500, 53), leo.Walker(24, 1500, 70, 4, 1)]),
        "fleet",
    ],
)
@pytest.mark.parametrize(
    "radio",
    [
        link(2, -5),
        link(
            1,
            -10,
            leo.ShadowedRician(0.126, 10.1, 0.835),
            leo.NoFading(),
            path_loss_exponent=2.1,
        ),
    ],
)
def test_every_sky_agrees_with_simulation(sky, radio, tmp_path):
    if sky == "fleet":
        write_omm(leo.Walker(24, 2000, 65, planes=4, phasing=1), tmp_path / "walker")
        sky = leo.read_fleet(tmp_path / "walker")
    scene = sky, leo.User(50), radio
    run = leo.simulate(*scene, samples=30_000)
    assert run.coverage(THRESHOLDS_DB).agrees_with(leo.coverage(*scene, THRESHOLDS_DB))
    assert run.rate().agrees_with(leo.rate(*scene))


def two_shell_coverage(sizes, altitudes, mask_deg, heard_deg, threshold):
    """Rayleigh fading and -10 dB. Squared distances are uniform within each shell."""
    low = np.square(altitudes, dtype=float)
    scale = 4 * 6371 * np.add(6371, altitudes)
    seen, heard = (leo.max_range_km(altitudes, x) ** 2 for x in (mask_deg, heard_deg))

    def integrand(x, server):
        start, harm = np.clip(x, low, seen), threshold * x / 10
        lost = harm * np.log((np.maximum(heard, start) + harm) / (start + harm))
        each = 1 - (start - low + lost) / scale
        density = sizes[server] / scale[server] / each[server]
        return density * np.prod(each**sizes) * np.exp(-threshold * x / 10**7.3)

    corners = np.r_[low, seen, heard]
    return sum(
        integrate.quad(integrand, a, b, (shell,), points=corners.clip(a, b))[0]
        for shell, (a, b) in enumerate(zip(low, seen, strict=True))
    )


@pytest.mark.parametrize(("mask_deg", "heard_deg"), [(25, 0), (10, 9), (10, 40)])
def test_interferers_with_their_own_mask_to_1e_6(mask_deg, heard_deg):
    """A low satellite under the mask is heard, even if nearer than the server."""
    sizes, altitudes = [150, 90], [400, 1300]
    sky = leo.Shells(list(map(leo.Uniform, sizes, altitudes)))
    radio = link(1, -10, leo.Rayleigh(), heard_deg=heard_deg)
    exact = [
        two_shell_coverage(sizes, altitudes, mask_deg, heard_deg, t) for t in THRESHOLDS
    ]
    covered = leo.coverage(sky, leo.User(0, mask_deg), radio, THRESHOLDS_DB)
    np.testing.assert_allclose(covered, exact, 0, 1e-6)


@pytest.mark.parametrize("law", [TABLE_I, None])
def test_their_own_mask_by_snapshots_and_by_formula(law):
    sky, user = leo.Inclined(40, 2000, 53), leo.User(58, 25)
    radio = link(2, -3, law, heard_deg=[[0], [40]])
    ours, sampled = (
        leo.coverage(each, user, radio, THRESHOLDS_DB) for each in (sky, Borrowed(sky))
    )
    np.testing.assert_allclose(ours, sampled, 0, 3e-3)


@pytest.mark.parametrize("sky", [leo.Effective(90, 1200, 70), WALKER, "fleet"])
def test_their_own_mask_agrees_with_simulation(sky, tmp_path):
    if sky == "fleet":
        write_omm(WALKER, tmp_path / "walker")
        sky = leo.read_fleet(tmp_path / "walker")
    scene = sky, leo.User(50, 20), link(1, -3, heard_deg=[0, 20, 35])
    rates = leo.rate(*scene)
    assert leo.simulate(*scene, samples=30_000).rate().agrees_with(rates)
    assert rates[0] < rates[1] - 0.05 and rates[1] < rates[2] - 0.02
    assert rates[1] == pytest.approx(leo.rate(*scene[:2], link(1, -3)), rel=1e-12)


def test_a_mask_does_not_silence_satellites():
    skies, users = leo.Uniform([439, 3000], 500), leo.User(0, [10, 25])
    rates = [leo.rate(skies, users, link(1, -20, heard_deg=x)) for x in (None, 0)]
    np.testing.assert_allclose(rates, [[4.40, 3.79], [4.11, 2.75]], 0, 0.005)


def test_nothing_is_lost_if_no_other_satellite_can_be_heard():
    scene = leo.Inclined(300, 550, 53), leo.User(62)
    assert leo.rate(*scene, link(1, 0, heard_deg=60)) == pytest.approx(
        leo.rate(*scene, leo.Link()), abs=1e-9
    )


def test_its_parameters_sweep():
    sky, radio = leo.Uniform([[100], [439]], 500), link([1, 1, 8], [0, -20, 0])
    rates = leo.rate(sky, USER, radio)
    np.testing.assert_allclose(rates[1], [0.681521, 4.401626, 3.409961], 0, 1e-6)
    assert leo.simulate(sky, USER, radio, 10_000).rate().agrees_with(rates)
    one = leo.rate(leo.Uniform(100, 500), USER, link(8, 0))
    assert type(one) is float and one == pytest.approx(rates[0, 2], rel=1e-12)
    laws = link(1, -9, others=leo.Rayleigh([1, 2]))
    doubled = link(1, -9 + 10 * np.log10([1, 2]), others=leo.Rayleigh())
    np.testing.assert_allclose(
        *(leo.coverage(sky, USER, x, 3) for x in (laws, doubled)), atol=1e-7
    )


skies = st.one_of(
    st.builds(leo.Uniform, st.floats(1, 1e4), st.floats(300, 3000)),
    st.builds(leo.Inclined, st.floats(1, 1e3), st.floats(300, 3000), st.floats(0, 180)),
    st.just(leo.Walker(24, 1500, 70, 4, 1)),
)
laws = st.sampled_from([leo.Rician(100), leo.Rayleigh(), leo.Nakagami(0.5), None])


@settings(max_examples=15)
@given(skies, laws, st.floats(1, 30), st.floats(-30, 5))
def test_it_only_takes_away_and_fades_to_nothing(sky, law, channels, gain_db):
    quiet = leo.Link([10, 10, 10], fading=law)
    radio = link([channels, 1e12, channels], [gain_db, gain_db, -200], law)
    for metric, extra in (
        (leo.coverage, [np.c_[[-np.inf, -5, 8, np.inf]]]),
        (leo.rate, []),
    ):
        most, values = (
            np.asarray(metric(sky, USER, x, *extra)) for x in (quiet, radio)
        )
        assert np.all((values >= 0) & (values <= most))
        assert np.abs(values - most)[..., 1:].max() < 1e-6
    # A clip that did this work would have warned. And two in view must cost something.
    if leo.visibility(sky, USER, at_least=2) > 0.01:
        assert values[0] < most[0] - 1e-9


@settings(max_examples=10)
@given(st.floats(3000, 30_000), laws, st.floats(-20, 0))
def test_the_power_drops_out_once_noise_is_negligible(size, law, gain_db):
    scene = leo.Uniform(size, 500), USER, link(1, gain_db, law, power_w=[1e9, 1e14])
    for low, high in leo.rate(*scene), leo.coverage(*scene, -15 - gain_db):
        assert low == pytest.approx(high, abs=1e-6 if law else 1e-3)


@pytest.mark.filterwarnings("ignore:only 0 of .* snapshots have a server")
def test_users_with_no_satellite_or_hardly_any():
    radio, edge = link(1, 0), leo.max_latitude_deg(500, 53)
    users = leo.User([edge - 1e-9, 89])
    for sky in leo.Inclined(60, 500, 53), leo.Walker(60, 500, 53, 10, 1):
        np.testing.assert_allclose(leo.rate(sky, users, radio), 0, atol=1e-7)
        np.testing.assert_allclose(leo.outage(sky, users, radio, 0), 1, atol=1e-7)
    with pytest.warns(leo.EffectiveLimitWarning):
        assert leo.rate(leo.Effective(60, 500, 53), leo.User(53), radio) == 0


def test_a_mask_too_high_for_snapshots_is_said_to_be():
    sky, radio = leo.Walker(120, 550, 53, 10, 1), link(1, 0, heard_deg=0)
    with pytest.warns(RuntimeWarning, match="snapshots"):
        leo.rate(sky, leo.User(30, 89.8), radio)
    shares = [
        leo.rate(each, leo.User(30, mask), radio)
        / leo.rate(each, leo.User(30, mask), leo.Link())
        for each, mask in [
            (sky, 80),
            (leo.Inclined(120, 550, 53), 80),
            (leo.Inclined(120, 550, 53), 89.8),
        ]
    ]
    assert shares[0] < 0.5
    assert shares[2] == pytest.approx(shares[1], abs=0.01)


@pytest.mark.parametrize("law", [leo.Nakagami(1e15), leo.Nakagami(1e12)])
def test_a_law_that_is_all_but_steady_meets_no_fading(law):
    scene = leo.Uniform(439, 500), USER
    for metric, more in (leo.coverage, [THRESHOLDS_DB]), (leo.rate, []):
        ours, steady = (metric(*scene, link(2, -10, x), *more) for x in (law, None))
        np.testing.assert_allclose(ours, steady, 0, 1e-6)


def test_an_empty_sweep_gives_an_empty_result():
    assert leo.coverage(leo.Uniform(9, 500), USER, link(2, -9), []).shape == (0,)


def test_a_budget_takes_interference():
    budget = {
        "eirp_dbw": 36,
        "g_over_t_db_k": 9,
        "frequency_hz": 12e9,
        "bandwidth_hz": 1e8,
    }
    crowded = leo.Link.from_budget(**budget, interference=leo.Interference(4, -9))
    assert (
        replace(crowded, interference=None) == leo.Link.from_budget(**budget) != crowded
    )


@pytest.mark.parametrize(
    ("error", "name", "call"),
    [
        (ValueError, "channels", lambda: leo.Interference(0.5)),
        (ValueError, "gain_db", lambda: leo.Interference(1, np.nan)),
        (ValueError, "power_w.*channels", lambda: link([1, 2, 3], 0, power_w=[1, 2])),
        (ValueError, "min_elevation_deg", lambda: link(1, 0, heard_deg=-1)),
        (ValueError, "min_elevation_deg", lambda: link(1, 0, heard_deg=90)),
        (TypeError, "fading", lambda: leo.Interference(fading="rayleigh")),
        (TypeError, "interference", lambda: leo.Link(interference=8)),
    ],
)
def test_bad_input_is_named(error, name, call):
    with pytest.raises(error, match=name):
        call()
