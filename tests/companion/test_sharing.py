"""Chapter 19's maps and search, against a pencil and against one large programme."""

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import linprog

import leo
from leo.companion import countries, people, sharing
from leo.companion.curves import BRIEF, RADIO
from leo.companion.sharing import (
    Places,
    best_mix,
    degrees_of,
    fleet_for,
    unit_vectors,
    users_on_the_map,
    with_coverage,
)

FULL = 2e6 * 20 / (16 * RADIO.beam_mbps)  # MD/Q


def share_of(users, south, north, west, east):
    latitude, longitude = degrees_of(users.directions)
    inside = (south < latitude) & (latitude < north)
    return users.shares[inside & (west < longitude) & (longitude < east)].sum()


def test_towns_fall_into_their_own_cells_even_at_the_maps_edges():
    places = (-33.9, 151.2, 1500), (-33.1, 151.9, 700), (90, 180, 1), (0.5, -0.5, 0)
    keys = "latitude", "longitude", "population"
    grid = people.gridded(dict(zip(keys, each, strict=True)) for each in places)
    assert grid[56, 331] == 3 and grid[179, 0] == 1 and grid.sum() == 4


def test_the_urban_map_follows_the_population_and_the_rural_one_the_land():
    # Australia has 25 of the world's 7600 million people, and Japan 127.
    australia, tokyo = (-45, -11, 112, 155), (35, 36, 139, 140)
    urban, rural = users_on_the_map("urban", 90), users_on_the_map("RURAL", 90)
    assert share_of(urban, *australia) == pytest.approx(25 / 7600, rel=0.03)
    assert share_of(rural, *australia) > 0.02
    assert share_of(rural, *tokyo) < 2e-4 and share_of(urban, *tokyo) > 3e-3
    for kind, low, high in [
        ("Urban", 10, 11),
        ("Villages", 10, 11),
        ("Gazetteer", 2, 3),
    ]:
        both = users_on_the_map(kind, 90, countries=["India", "jp", "IN"])
        japan = share_of(both, 0, 90, 120, 180)
        assert low < (1 - japan) / japan < high


def test_even_users_are_in_proportion_to_the_area():
    even = users_on_the_map("Even", 60)
    assert share_of(even, 0, 30, -181, 181) == pytest.approx(0.25 / np.sin(np.pi / 3))


def test_a_band_that_cuts_a_country_says_so():
    with pytest.warns(UserWarning, match="53°"):
        users_on_the_map("Urban", 53, countries="GB")
    with pytest.raises(ValueError, match="all the users"):
        users_on_the_map("Urban", 40, countries="GB")


@pytest.mark.parametrize("name", ["GB", "gb", "united KINGDOM", " Great Britain", "UK"])
def test_a_country_is_found_by_its_code_or_its_name(name):
    assert countries.find(name).population > 60e6 and countries.find(name).code == "GB"


def test_each_country_is_found_by_its_own_name_and_an_unknown_one_gets_help():
    for each in countries.every_country():
        assert countries.find(each.name) is countries.find(each.code) is each
    assert countries.find("Türkiye").code == "TR"
    for name, nearest in ("Gana", "Ghana"), ("Korea", "South Korea"), ("", "names"):
        with pytest.raises(ValueError, match=nearest):
            countries.find(name)


def test_the_chapters_two_places_and_three_satellites():
    links, supplies = np.array([[1, 1, 0], [0, 1, 1]]), np.full(3, 10)
    for demands, starved in [([25, 4], [[0]]), ([20, 10], []), ([16, 16], [[0, 1]])]:
        found = sharing.starved_regions(np.array(demands), supplies, links)
        assert [each.tolist() for each in found] == starved


@pytest.mark.parametrize(
    "latitude, longitude", [(0, 180), (20, 77), (54, -179), (90, 0)]
)
def test_one_city_needs_as_many_as_its_cap_of_helpers_says(latitude, longitude):
    tilt = 50 if latitude < 90 else 97
    city = Places(unit_vectors(latitude, longitude), np.ones(1))
    mix = best_mix(city, [tilt], leo.cap_angle_deg(680, 25))
    seen = leo.visibility(leo.Inclined(1, 680, tilt), leo.User(latitude, 25))
    assert mix.satellites.sum() == pytest.approx(1 / seen, rel=0.005)


def test_only_the_busier_of_two_far_cities_is_the_bottleneck():
    # An equatorial shell is within 9° of a city on the equator for 18/360 of the time.
    cities = Places(unit_vectors([0, 0], [0, 90]), np.array([0.7, 0.3]))
    (size,), bottleneck = best_mix(cities, [0], 9)
    assert size == pytest.approx(0.7 * 20, rel=1e-3) and list(bottleneck.shares) == [
        0.7
    ]


def test_two_near_cities_share_their_helpers_across_the_date_line():
    cities = Places(unit_vectors([0, 0], [177, -177]), np.array([0.5, 0.5]))
    (size,), bottleneck = best_mix(cities, [0], 9)
    assert size == pytest.approx(360 / 24, rel=1e-3) and len(bottleneck.shares) == 2


def test_the_search_agrees_with_one_large_programme():
    """There, the unknowns are the shells' sizes and then every link's traffic."""
    rng, tilts, cap = np.random.default_rng(0), [20, 40, 60], 14
    directions = unit_vectors(rng.uniform(-20, 58, 25), rng.uniform(0, 70, 25))
    users = Places(directions, rng.dirichlet(np.full(25, 3)))
    centres, shares = sharing.sky_squares(tilts, 1)
    place, square = np.nonzero(directions @ centres.T >= np.cos(np.radians(cap)))
    used, square = np.unique(square, return_inverse=True)
    ones, link = np.ones(len(place)), np.arange(len(place))
    sent, carried = (sparse.coo_array((ones, (x, link))) for x in (place, square))
    large = linprog(
        np.append(np.ones(3), 0 * ones),
        sparse.hstack([-1e4 * shares[used], carried]),
        np.zeros(len(used)),
        sparse.hstack([np.zeros((25, 3)), sent]),
        1e4 * users.shares,
    )
    assert best_mix(users, tilts, cap).satellites.sum() == pytest.approx(
        large.fun, rel=0.01
    )


def test_a_wide_region_does_not_hide_a_starved_one():
    # With a wide cap, low shells feed most of the world but never reach its north.
    users, tilts = users_on_the_map("Urban", 55), [5, 10, 30, 45, 60]
    sizes = best_mix(users, tilts, 30).satellites
    north, east = degrees_of(users.directions)
    for region in north > 40, north > 50, (north > 10) & (east > 68) & (east < 122):
        helpers = sharing.chance_near(users.directions[region], tilts, 30) @ sizes
        assert helpers > 0.97 * users.shares[region].sum()


def test_a_low_orbit_can_still_reach_the_bands_edge():
    users = users_on_the_map("Gazetteer", 55)
    assert 5 < best_mix(users, [50], leo.cap_angle_deg(340, 25)).satellites.sum() < 15


def test_even_users_who_share_keep_every_satellite_full():
    plan = fleet_for(BRIEF._replace(latitude_deg=15), RADIO, "Even")
    assert FULL <= plan.satellites <= 1.01 * FULL and plan.decided_by == "traffic"
    assert plan.beyond_spectrum == 0


def two_cities(users, radio=RADIO, **options):
    cities = Places(unit_vectors([10, 30], [0, 90]), np.array([0.5, 0.5]))
    brief = BRIEF._replace(users=users, latitude_deg=40)
    return fleet_for(brief, radio, cities, **options)


def delivered(plan, link):
    sky = leo.Shells([leo.Inclined(n, 680, tilt) for tilt, n in plan.shells.items()])
    return leo.coverage(sky, leo.User(np.arange(41), 25), link, 8).min()


def test_coverage_and_traffic_are_solved_together():
    few, both, many = (two_cities(users) for users in (1, 10_000, 1e7))
    assert (few.decided_by, many.decided_by) == ("coverage", "traffic")
    assert both.decided_by == "coverage and traffic together"
    assert min(delivered(plan, RADIO.link) for plan in (few, both, many)) >= 0.999

    cities = Places(unit_vectors([10, 30], [0, 90]), np.array([0.5, 0.5]))
    rim_deg, tilts = sharing.useful_rim(BRIEF, RADIO)[0], np.arange(5, 50, 5)
    first = best_mix(cities, tilts, leo.cap_angle_deg(680, rim_deg)).satellites
    everyone = leo.User(np.arange(41)[:, None], rim_deg)
    useful = leo.visibility(leo.Inclined(1, 680, tilts), everyone)
    afterwards = with_coverage(FULL * 10_000 / 2e6 * first, useful, 0.999)
    assert both.satellites < afterwards.sum()


def test_a_plan_holds_with_the_real_link():
    link = leo.Link(RADIO.link.power_w, RADIO.link.noise_dbm, fading=leo.Rician(60))
    assert 0.999 <= delivered(two_cities(1, RADIO._replace(link=link)), link) < 0.9992


def test_no_beam_is_credited_with_more_than_its_snr_allows():
    link = leo.Link(RADIO.link.power_w / 10, RADIO.link.noise_dbm, fading=None)
    weak = two_cities(1e7, RADIO._replace(link=link, threshold_db=-3))
    at_the_mask = 10 ** (link.snr_db(leo.max_range_km(680, 25)) / 10)
    assert weak.beam_mbps == pytest.approx(250 * np.log2(1 + at_the_mask))
    assert weak.satellites > 4 * two_cities(1e7).satellites


def test_a_place_that_asks_for_more_than_its_spectrum_is_reported():
    # The cells at 10° and 30° have 12,176 and 10,708 km², and each asks for 200 Gbit/s.
    plan = two_cities(20_000, gbps_per_km2=0.01)
    assert plan.beyond_spectrum == pytest.approx(1 - (121.76 + 107.08) / 400, abs=1e-3)
    assert "43%" in str(plan) and "spectrum" in str(plan)
    assert "spectrum" not in str(two_cities(20_000))


def test_a_country_needs_coverage_only_at_its_own_latitudes():
    plan = fleet_for(BRIEF._replace(users=100), RADIO, countries="Singapore")
    assert list(plan.shells) == [5] and plan.satellites < 150


def test_coverage_is_added_only_where_it_is_short():
    useful = np.array([[0.5, 0], [0, 0.5]])
    assert list(with_coverage([20, 0], useful, 1 - 2**-10)) == [20, 10]
    assert list(with_coverage([0, 0], useful, 1 - 2**-9.2)) == [10, 10]


def test_a_size_is_rounded_to_about_one_part_in_a_hundred():
    sizes = [7, 874, 3485, 6872, 17_334, 25_240]
    assert list(map(sharing.rounded, sizes)) == [7, 870, 3500, 6900, 17_300, 25_000]


CITY = Places(unit_vectors(70, 0), np.ones(1))
LOUD = leo.Link(interference=leo.Interference())


@pytest.mark.parametrize(
    "call, cause",
    [
        (lambda: best_mix(CITY, [30, 40], 10), "70.0° see none of these orbits"),
        (lambda: with_coverage([0], np.array([[0.5], [0]]), 0.9), "no shell can serve"),
        (lambda: best_mix(CITY._replace(shares=[1e4]), [70], 10), "add up to 1"),
        (lambda: best_mix(CITY._replace(shares=[np.nan]), [70], 10), "shares must"),
        (lambda: best_mix(CITY._replace(shares=[0.5, 0.5]), [70], 10), "one row for"),
        (lambda: best_mix(Places([[70, 0, 0]], [1]), [70], 10), "unit vectors"),
        (lambda: best_mix(CITY, [], 10), "tilts_deg"),
        (lambda: best_mix(CITY, [70], 1), "cap_deg"),
        (lambda: best_mix(CITY, [70], 10, step_deg=0.01), "step_deg must be at least"),
        (lambda: users_on_the_map("Suburban", 55), "one of Even, Rural, Urban"),
        (lambda: users_on_the_map("Urban", np.nan), "highest_latitude_deg"),
        (lambda: users_on_the_map("Urban", 55, countries=[]), "at least one country"),
        (lambda: fleet_for(BRIEF, RADIO, CITY), "places are at 70.0°"),
        (lambda: fleet_for(BRIEF, RADIO._replace(link=LOUD)), "no interference"),
        (lambda: fleet_for(BRIEF._replace(altitude_km=2000), RADIO), "cannot reach"),
    ],
)
def test_it_names_the_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
