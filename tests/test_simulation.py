import tracemalloc

import numpy as np
import pytest
from scipy import stats

import leo

SCENE = leo.Uniform(60, 500), leo.User(), leo.Link()


def test_a_seed_repeats_and_another_differs():
    first, again, other = (leo.simulate(*SCENE, 3000, seed).snr for seed in (1, 1, 2))
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


def test_a_user_without_a_satellite_has_no_signal():
    run = leo.simulate(*SCENE, 3000)
    hidden = np.isinf(run.distance_km)
    assert 0 < hidden.sum() < 3000
    assert np.array_equal(hidden, run.snr == 0)
    assert run.distance_km.min() >= 500
    assert run.coverage(-np.inf).value == run.visibility().value


def test_the_intervals_cover_the_truth_95_times_in_100():
    many = leo.Uniform(np.full(1000, 60), 500)
    run = leo.simulate(many, *SCENE[1:], samples=300)
    for estimate, truth in [
        (run.rate(), leo.rate(*SCENE)),
        (run.coverage(10), leo.coverage(*SCENE, 10)),
    ]:
        covered = np.sum((estimate.low <= truth) & (truth <= estimate.high))
        assert stats.binomtest(covered, 1000, 0.95).pvalue > 1e-3
        spread = estimate.value.std()
        assert estimate.standard_error.mean() == pytest.approx(spread, rel=0.1)


def test_a_wrong_theory_is_rejected_even_at_zero_hits():
    run = leo.simulate(*SCENE, 20_000)
    assert not run.rate().agrees_with(1.1 * leo.rate(*SCENE))
    assert run.coverage(60).agrees_with(1e-6)
    assert not run.coverage(60).agrees_with(1e-3)


def test_a_link_sweep_shares_the_geometry():
    run = leo.simulate(*SCENE[:2], leo.Link([1, 10], fading=None), 100)
    np.testing.assert_allclose(run.snr[1], 10 * run.snr[0])


def test_the_snr_is_eq_4_for_any_noise_and_exponent():
    link = leo.Link(4, [-100, -80], [2, 3], fading=None)
    run = leo.simulate(*SCENE[:2], link, 100)
    expected = [4e10, 4e8] / (1e3 * run.distance_km.T) ** [2, 3] / 1e-3
    np.testing.assert_allclose(run.snr.T, expected)


def test_it_shares_no_formula_of_the_link_with_the_metrics(monkeypatch):
    for method in "snr_db", "path_loss_ratio", "gain_needed", "checked_snr_db":
        monkeypatch.setattr(leo.Link, method, None)
    monkeypatch.setattr(leo.link.PowerLaw, "snr_db", None)
    link = leo.Link(interference=leo.Interference())
    assert leo.simulate(*SCENE[:2], link, 100).snr.any()


def test_memory_does_not_grow_with_the_constellation():
    tracemalloc.start()
    leo.simulate(leo.Uniform(1e6, 500), *SCENE[1:], samples=20)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 20 * 1e6  # under a byte per position


@pytest.mark.parametrize(
    ("link", "samples"),
    [
        (leo.Link(np.linspace(1, 20, 200)), 20_000),
        (leo.Link(np.linspace(1, 20, 400_000), fading=leo.Nakagami(2)), 10),
        (leo.Link(), 2_000_000),
    ],
)
def test_memory_beyond_the_result_is_bounded(link, samples):
    tracemalloc.start()
    run = leo.simulate(leo.Uniform(1, 500), leo.User(), link, samples)
    kept, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert kept >= run.snr.nbytes
    assert peak - kept < 10e6


@pytest.mark.parametrize("block", [7, 250])
def test_blocks_keep_each_snr_with_its_own_link_and_distance(monkeypatch, block):
    monkeypatch.setattr(leo.simulation, "GAINS_AT_ONCE", block)
    powers = np.array([[1], [10], [50]])
    sky = leo.Uniform(2000, [500, 900])
    run = leo.simulate(sky, leo.User(), leo.Link(powers, fading=None), 100)
    expected = powers[..., None] / (1e3 * run.distance_km) ** 2 / 10**-12.3
    np.testing.assert_allclose(run.snr, expected)


def test_seeds_are_taken_as_scipy_takes_them():
    def snr(seed):
        return leo.simulate(*SCENE, 200, seed).snr

    rng = np.random.default_rng(5)
    assert np.array_equal(snr(rng), snr(5))
    assert not np.array_equal(snr(rng), snr(5))
    assert np.array_equal(*(snr(np.random.RandomState(1)) for _ in range(2)))
    assert not np.array_equal(snr(None), snr(None))
    assert np.array_equal(snr(np.random.SeedSequence(2**70 + 1)), snr(2**70 + 1))


def test_a_theory_may_be_a_list_but_must_fit():
    estimate = leo.simulate(*SCENE, 2000).coverage([5, 10])
    assert estimate.agrees_with(leo.coverage(*SCENE, [5, 10]).tolist())
    assert not estimate.agrees_with([0.0, 1.0])
    with pytest.raises(ValueError, match="theory"):
        estimate.agrees_with([0.1, 0.2, 0.3])


def test_an_estimate_from_samples():
    estimate = leo.Estimate.from_samples([1, 2, 6])
    assert (estimate.value, estimate.standard_error) == (
        3,
        pytest.approx(stats.sem([1, 2, 6])),
    )
    with pytest.raises(ValueError, match="two values"):
        leo.Estimate.from_samples(1)


@pytest.mark.parametrize("samples", [1, 7, 100, 40_000])
def test_the_interval_of_a_probability_is_scipys_wilson_interval(samples):
    for hits in {0, 1, samples // 3, samples - 1, samples}:
        ours = leo.Estimate.from_counts(hits, samples)
        theirs = stats.binomtest(hits, samples).proportion_ci(0.95, method="wilson")
        assert (ours.low, ours.high) == pytest.approx(theirs, rel=1e-9, abs=1e-15)
