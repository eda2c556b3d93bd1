import numpy as np
import pytest
import scipy
from scipy import integrate, stats

import leo
from leo.companion import reference

SKY, USER = leo.Uniform(120, 500), leo.User()
needs_variables = pytest.mark.skipif(
    not hasattr(stats, "make_distribution"), reason="SciPy has them from 1.15"
)


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (leo.Rician(0), stats.expon()),
        (leo.Rayleigh(), stats.expon),
        (leo.Nakagami(3), stats.gamma(a=3, scale=1 / 3)),
        (leo.Rician([5, 200]), stats.ncx2(2, [10, 400], scale=[1 / 12, 1 / 402])),
        (leo.ShadowedRician(0.25, 1, 0.5), stats.expon()),
    ],
)
def test_a_scipy_law_gives_the_same_answers(ours, theirs):
    for metric, extra in (leo.coverage, [np.c_[-100:101:10]]), (leo.rate, []):
        a, b = (metric(SKY, USER, leo.Link(fading=f), *extra) for f in (ours, theirs))
        np.testing.assert_allclose(a, b, rtol=0, atol=1e-9)


@pytest.mark.parametrize(
    "law",
    [stats.beta(0.5, 0.5), stats.uniform(0.5), stats.pareto(1.5), stats.invgauss(0.5)],
    ids=lambda law: law.dist.name,
)
def test_singular_bounded_and_heavy_tailed_laws(law):
    link = leo.Link(fading=law)
    run = leo.simulate(SKY, USER, link, 40_000, seed=0)
    assert run.rate().agrees_with(leo.rate(SKY, USER, link))

    def integrand(r):
        density = float(reference.distance_pdf(r, 120, 500))
        return law.sf(10 * (1e3 * r) ** 2 / 10**13.3) * density

    corners = [np.sqrt(10**6.3 * g) for g in (0.5, 1)]
    exact = integrate.quad(
        integrand, 500, leo.max_range_km(500), points=corners, epsabs=1e-12, epsrel=0
    )[0]
    assert leo.coverage(SKY, USER, link, 10) == pytest.approx(exact, abs=1e-9)


@pytest.mark.parametrize(
    "amplitude",
    [
        stats.rayleigh(scale=3),
        stats.rice(4, scale=0.1),
        stats.rice(b=[1, 2], scale=[[1e-9], [2]]),
        stats.nakagami(2, scale=1.3),
        stats.nakagami(0.3, 0, 2),
        stats.chi(5),
        stats.maxwell(scale=2),
        stats.halfnorm(0, 0.5),
    ],
    ids=lambda law: law.dist.name,
)
def test_a_law_of_the_amplitude_is_pointed_to_its_exact_square(amplitude):
    with pytest.warns(UserWarning, match="amplitude") as caught:
        leo.Link(fading=amplitude)
    advice = str(caught[0].message).partition("You probably want ")[2][:-1]
    power = eval(advice, {"leo": leo, "scipy": scipy})
    for share in 0.01, 0.5, 0.9:
        np.testing.assert_allclose(power.cdf(amplitude.ppf(share) ** 2), share, 1e-7)


def test_a_shifted_amplitude_is_not_pointed_to_one_of_our_laws():
    with pytest.warns(UserWarning, match=r"\(loc \+ scale \* X\)\*\*2"):
        leo.Link(fading=stats.rayleigh(loc=1))


@needs_variables
def test_a_random_variable_is_warned_about_until_it_is_squared():
    amplitude = stats.make_distribution(stats.rayleigh)() * 0.5**0.5
    with pytest.warns(UserWarning, match=r"amplitude.*X\*\*2"):
        leo.Link(fading=amplitude)
    assert leo.Link(fading=amplitude**2).fading.sf(2) == pytest.approx(np.exp(-2))


@needs_variables
@pytest.mark.parametrize("shape", [2, np.array([[1], [2], [5]])])
def test_a_random_variable_works_and_sweeps(shape):
    link = leo.Link([5, 10], fading=stats.make_distribution(stats.gamma)(a=shape))
    ours = leo.Link([5, 10], fading=leo.Nakagami(shape, mean=shape))
    covered, rate = leo.coverage(SKY, USER, ours, 12), leo.rate(SKY, USER, ours)
    np.testing.assert_allclose(leo.coverage(SKY, USER, link, 12), covered, atol=1e-9)
    np.testing.assert_allclose(leo.rate(SKY, USER, link), rate, atol=1e-9)
    assert leo.simulate(SKY, USER, link, 5000).rate().agrees_with(rate)


@needs_variables
def test_mixtures_work_and_negative_gains_are_refused():
    gamma = stats.make_distribution(stats.gamma)
    law = leo.Link(fading=stats.Mixture([gamma(a=1), gamma(a=2)])).fading
    assert law.sf(3) == pytest.approx(2.5 * np.exp(-3))
    with pytest.raises(ValueError, match="negative"):
        leo.Link(fading=stats.Normal())
    with pytest.raises(TypeError, match="parameters filled in"):
        leo.Link(fading=gamma)
