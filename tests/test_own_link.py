"""A subclass of Link with its own snr_db."""

import math
import re
from dataclasses import dataclass

import numpy as np
import pytest
from scipy import integrate, interpolate, optimize, special, stats

import leo

EARTH, HEIGHT, SIZE = 6371, 600, 1000
SKY, USER = leo.Uniform(SIZE, HEIGHT), leo.User(30, 25)
RIM = leo.max_range_km(HEIGHT, 25)
AT_1_KM = 73  # dB, with Table I
OTHERS = leo.Interference(2, -10, min_elevation_deg=10)


def losing(loss_db, **options):
    class Lossy(leo.Link):
        def snr_db(self, distance_km):
            return super().snr_db(distance_km) - loss_db(distance_km)

    return Lossy(**options)


@dataclass(frozen=True, eq=False)
class Scanned(leo.Link):
    knee_km: float = 600

    def snr_db(self, distance_km):
        loss_db = 20 * np.log10(np.maximum(distance_km / self.knee_km, 1))
        return super().snr_db(distance_km) - loss_db


def void(km, size=SIZE):
    return (1 - (km**2 - HEIGHT**2) / (4 * EARTH * (EARTH + HEIGHT))) ** size


def mean_over_distance(value, corners):
    def integrand(km):
        density = SIZE * void(km, SIZE - 1) * km / (2 * EARTH * (EARTH + HEIGHT))
        return value(km) * density

    return integrate.quad(integrand, HEIGHT, RIM, points=corners, epsabs=1e-12)[0]


LOSSES = {
    "kink": lambda km: 30 * np.log10(np.maximum(km / 700, 1)),
    "jump": lambda km: np.where(km > 700, 6, 0),
    "table": lambda km: np.interp(km, [650, 700, 900], [0, 1, 7]),
    "rising": lambda km: -40 * np.log10(km / 900),
    "notch": lambda km: np.where((km > 700) & (km < 702), 20, 0),
}


@pytest.mark.parametrize("name", LOSSES)
def test_each_metric_is_its_integral(name):
    def snr(km):
        return 10 ** ((AT_1_KM - LOSSES[name](km)) / 10) / km**2

    def capacity(km):
        return math.exp(1 / snr(km)) * special.exp1(1 / snr(km)) / math.log(2)

    corners = [650, 700, 702, 900]
    covered = mean_over_distance(lambda km: math.exp(-10 / snr(km)), corners)
    scene = SKY, USER, losing(LOSSES[name], fading=leo.Rayleigh())
    assert leo.coverage(*scene, 10) == pytest.approx(covered, abs=1e-8)
    assert leo.outage(*scene, 10) == pytest.approx(1 - covered, abs=1e-8)
    assert leo.rate(*scene) == pytest.approx(mean_over_distance(capacity, corners))


def test_a_scan_loss_lowers_the_coverage():
    scene = leo.Inclined(1000, 600, 53), USER
    steeper = leo.Link(10 * 600e3**2, path_loss_exponent=4)
    covered = leo.coverage(*scene, Scanned(), 13)
    assert covered == pytest.approx(leo.coverage(*scene, steeper, 13), abs=1e-8)
    assert covered == pytest.approx(0.740, abs=5e-4)


@pytest.mark.parametrize("size", [3000, 6000, 20_000])
def test_a_tiny_outage_with_no_fading_keeps_its_digits(size):
    def loss_db(km):
        sine = ((EARTH + HEIGHT) ** 2 - EARTH**2 - km**2) / (2 * EARTH * km)
        return 1.5 / sine - 12 * np.log10(sine)

    reach = optimize.brentq(
        lambda km: AT_1_KM - 20 * math.log10(km) - loss_db(km) - 9, HEIGHT, RIM
    )
    failed = leo.outage(
        leo.Uniform(size, HEIGHT), USER, losing(loss_db, fading=None), 9
    )
    assert failed == pytest.approx(void(reach, size), rel=1e-9, abs=0)


def test_with_no_fading_a_notch_and_a_cutoff_fail_exactly_where_they_are():
    link = losing(
        lambda km: LOSSES["notch"](km) + np.where(km > 1000, np.inf, 0), fading=None
    )
    expected = void(700) - void(702) + void(1000)
    assert leo.outage(SKY, USER, link, 5) == pytest.approx(expected, rel=1e-9)
    assert leo.coverage(SKY, USER, link, [-np.inf, np.inf])[1] == 0
    run = leo.simulate(SKY, USER, link, 5000)
    assert run.rate().agrees_with(leo.rate(SKY, USER, link))


def test_with_no_fading_hundreds_of_crossings_are_all_found():
    """Halving alone would run out of panels, and be wrong by 1e-4."""

    class Rippled(leo.Link):
        def snr_db(self, distance_km):
            return 10 + 3 * np.sin(np.pi * (distance_km - HEIGHT) / 2)

    starts = np.arange(HEIGHT, RIM, 4)  # each of 2 km above 10 dB
    expected = np.sum(void(starts) - void(np.minimum(starts + 2, RIM)))
    scene = SKY, USER, Rippled(fading=None)
    assert leo.coverage(*scene, 10) == pytest.approx(expected, abs=1e-8)
    assert leo.outage(*scene, 10) == pytest.approx(1 - expected, abs=1e-8)


@pytest.mark.parametrize("law", [None, leo.Rician(10), stats.uniform(0.5, 1)])
@pytest.mark.parametrize("others", [None, OTHERS])
def test_a_power_law_in_disguise_is_that_power_law(law, others):
    options = {"fading": law, "interference": others}
    links = Scanned(**options), leo.Link(10 * 600e3**2, -93, 4, **options)
    accuracy = 1e-8 if others is None else 1e-6 if law == leo.Rician(10) else 1e-3
    ours, theirs = (
        [leo.rate(SKY, USER, link), *leo.coverage(SKY, USER, link, [5, 11])]
        for link in links
    )
    assert ours == pytest.approx(theirs, abs=accuracy)
    ours, theirs = (leo.simulate(SKY, USER, link, 200).snr for link in links)
    np.testing.assert_allclose(ours, theirs, rtol=1e-10)


@pytest.mark.parametrize("name", ["kink", "jump", "rising"])
def test_interference_matches_rayleighs_product(name):
    def snr(km):
        return 10 ** ((AT_1_KM - LOSSES[name](km)) / 10) / km**2

    def density(km):
        return km / (2 * EARTH * (EARTH + HEIGHT))

    def covered(km):
        def harm(other):
            return density(other) * (1 - 1 / (1 + 10 * 0.1 * snr(other) / snr(km)))

        lost = integrate.quad(harm, km, RIM, points=[max(km, 700)])[0]
        return math.exp(-10 / snr(km)) * (1 - lost / void(km, 1)) ** (SIZE - 1)

    others = leo.Interference(1, -10)
    link = losing(LOSSES[name], fading=leo.Rayleigh(), interference=others)
    expected = mean_over_distance(covered, [700])
    assert leo.coverage(SKY, USER, link, 10) == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize(
    ("sky", "exponent", "name", "law", "others"),
    [
        (leo.Inclined(200, 600, 53), 2, "table", None, None),
        (leo.Inclined(200, 600, 53), 2, "jump", leo.Rayleigh(), OTHERS),
        (leo.Uniform(200, 600), np.inf, "rising", None, OTHERS),
        (leo.Walker(120, 600, 53, 12, 1), np.inf, "kink", None, OTHERS),
        (leo.Rings(120, 600, 53, 12), np.inf, "jump", None, None),
        (leo.Shells([leo.Uniform(99, 500), SKY]), np.inf, "kink", None, None),
    ],
)
def test_the_simulation_agrees(sky, exponent, name, law, others):
    link = losing(LOSSES[name], fading=law, interference=others)
    scene = sky, leo.User(30, 25, exponent), link
    run = leo.simulate(*scene, 20_000)
    assert run.coverage(11).agrees_with(leo.coverage(*scene, 11))
    assert run.rate().agrees_with(leo.rate(*scene))


@pytest.mark.parametrize("law", [None, leo.Rayleigh()])
def test_a_subclass_is_swept_over_its_own_fields_and_ours(law):
    swept = SKY, USER, Scanned([[5], [10]], fading=law, knee_km=[600, 700, 800])

    def alone(power_w, knee_km):
        return leo.outage(SKY, USER, Scanned(power_w, fading=law, knee_km=knee_km), 12)

    singly = [[alone(watts, km) for km in (600, 700, 800)] for watts in (5, 10)]
    np.testing.assert_allclose(leo.outage(*swept, 12), singly, rtol=1e-8)
    assert np.all(leo.simulate(*swept, 4000).outage(12).agrees_with(singly))


def test_lists_that_make_a_table_are_not_swept():
    @dataclass(frozen=True, eq=False)
    class Measured(leo.Link):
        km: list = None
        loss_db: list = None

        def snr_db(self, distance_km):
            loss_db = np.interp(distance_km, self.km, self.loss_db)
            return super().snr_db(distance_km) - loss_db

    links = Measured([5, 10], km=[650, 700, 900], loss_db=[0, 1, 7])
    same = losing(LOSSES["table"], power_w=[5, 10])
    assert leo.rate(SKY, USER, links) == pytest.approx(leo.rate(SKY, USER, same))


def test_other_ways_to_write_the_same_law():
    class Ratio(leo.Link):
        def path_loss_ratio(self, metres):
            return metres**2 * np.maximum(metres / 700e3, 1) ** 2

    one_number = losing(lambda km: 20 * math.log10(km / 700) if km > 700 else 0)
    expected = leo.coverage(SKY, USER, Scanned(knee_km=700), 13)
    for link in Ratio(), one_number:
        assert leo.coverage(SKY, USER, link, 13) == pytest.approx(expected, abs=1e-8)


@pytest.mark.filterwarnings("ignore:.*has its own gain_needed")
@pytest.mark.parametrize("method", ["snr_db", "path_loss_ratio", "gain_needed"])
def test_each_method_of_the_law_leads_to_the_general_route(method):
    link = type("Own", (leo.Link,), {method: lambda *_: 1})()
    assert link.has_own_law() and isinstance(leo.link.law_of(link), leo.own_link.OwnLaw)


def test_a_constant_snr_is_covered_whenever_a_satellite_is_visible():
    class Controlled(leo.Link):
        def snr_db(self, distance_km):
            return 10

    covered = leo.coverage(SKY, USER, Controlled(fading=None), [9, 10, 11])
    assert covered == pytest.approx([1 - void(RIM), 0, 0])


def test_what_cannot_be_honoured_says_why():
    broken = SKY, USER, losing(lambda km: np.where(km > 800, np.nan, 0))
    for call in leo.rate, lambda *scene: leo.simulate(*scene, 500):
        with pytest.raises(ValueError, match=r"Lossy\.snr_db .*nan.* \d+"):
            call(*broken)
    cut_off = losing(lambda km: np.where(km > 800, np.inf, 0), interference=OTHERS)
    with pytest.raises(ValueError, match=r"with interference.*150 dB"):
        leo.rate(SKY, USER, cut_off)
    with pytest.raises(TypeError, match="power law"):
        Scanned().reach_km(1, 10)


@pytest.mark.parametrize("method", ["gain_needed", "reach_km", "mean_capacity"])
def test_replacing_a_method_that_only_some_metrics_use_is_not_silent(method):
    with pytest.warns(UserWarning, match=rf"own {method}\(\).*write snr_db"):
        type("Half", (leo.Link,), {method: lambda *_: 1})


def test_the_manuals_link_agrees_with_its_simulation(root):
    page = (root / "book/module.md").read_text("utf-8")
    (code,) = re.findall(r"A link of your own.*?```python\n(.*?)```", page, re.S)
    names = {"__name__": __name__}
    exec(code, names)
    scene = names["sky"], leo.User(30, 0), names["link"]
    run = leo.simulate(*scene, 5000)
    assert np.all(run.outage(13).agrees_with(leo.outage(*scene, 13)))

    budget = {
        "eirp_dbw": 36,
        "g_over_t_db_k": 9,
        "frequency_hz": 12e9,
        "bandwidth_hz": 1e8,
    }
    link = names["ThroughAir"].from_budget(**budget, altitude_km=600, zenith_db=2)
    clear_db = leo.Link.from_budget(**budget).snr_db(600)
    assert link.snr_db(600) == pytest.approx(clear_db - 2)


@pytest.mark.parametrize("law", [None, leo.Rician(100)])
@pytest.mark.parametrize("exponent, others", [(np.inf, None), (3, OTHERS)])
def test_a_table_is_asked_only_about_the_skys_own_distances(law, exponent, others):
    rim = leo.max_range_km(HEIGHT, 10 if others else 25)
    table, refused = interpolate.interp1d([HEIGHT, rim], [0, 3]), []

    def loss_db(km):
        if np.any((km < HEIGHT) | (km > rim)):
            refused.append(km)  # in case the table's own error is caught
        return table(km)

    link = losing(loss_db, fading=law, interference=others)
    scene = leo.Inclined(SIZE, HEIGHT, 53), leo.User(30, 25, exponent), link
    assert min(leo.rate(*scene), leo.coverage(*scene, 12), leo.outage(*scene, 12)) > 0
    assert refused == []


def test_a_random_snr_is_refused_unless_a_simulation_draws_one_for_each():
    rng = np.random.default_rng(0)
    once = losing(lambda km: rng.normal(0, 4))
    each = losing(lambda km: rng.normal(0, 4, np.shape(km)), fading=None)
    for call in (
        lambda: leo.coverage(SKY, USER, once, 12),
        lambda: leo.rate(SKY, USER, each),
        lambda: leo.simulate(SKY, USER, once, 100),
    ):
        with pytest.raises(ValueError, match="Lossy.snr_db .*fading"):
            call()
    advised = leo.Link(fading=stats.lognorm(0.23 * 4))
    run = leo.simulate(SKY, USER, each, 5000)
    assert run.coverage(12).agrees_with(leo.coverage(SKY, USER, advised, 12))
