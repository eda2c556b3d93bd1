"""Results of Chapters 15 to 19, each by a route that its chapter does not take."""

from types import SimpleNamespace

import numpy as np
import pytest
from mpmath import mp
from scipy import special, stats
from test_cells import cells

import leo
from leo.companion import checks, curves, reference, sharing, sizing


@pytest.mark.parametrize(
    "sky", [leo.Inclined(300, 1200, 53), leo.Walker(300, 1200, 53, 15, 2)]
)
def test_the_lotterys_coverage_agrees_with_simulation(sky):
    scene = sky, leo.User(45, 25, selection_exponent=5), leo.Link()
    run = leo.simulate(*scene, samples=20_000, seed=0)
    assert run.coverage(9).agrees_with(leo.coverage(*scene, 9))


@mp.workdps(36)
def test_one_term_of_result_j_with_the_shadowing_averaged_last():
    """Blocked paths from 45° to 55°. Each gain lets the signal reach some distance."""
    size, altitude_km, margin_1m_db = 200, mp.mpf(600), mp.mpf(132)
    loss_db, sigma_db = mp.mpf("26.8"), mp.mpf("10.6")
    masks = mp.radians(45), mp.radians(55)
    outer_km, inner_km = (reference.max_range(altitude_km, mask) for mask in masks)

    def proposition_1(mask):
        return reference.coverage(
            n=size,
            r_min=altitude_km,
            theta=mask,
            threshold=1,
            snr_1m=10 ** (margin_1m_db / 10),
            alpha=2,
            gain_sf=lambda gain: mp.ncdf(-(10 * mp.log10(gain) + loss_db) / sigma_db),
        )

    def void(km):
        scale = 4 * 6371 * (6371 + altitude_km)
        return (1 - (km**2 - altitude_km**2) / scale) ** size

    def integrand(gain_db):
        reach_km = 10 ** ((margin_1m_db + gain_db) / 20) / 1000
        in_band_and_reach = void(inner_km) - void(min(reach_km, outer_km))
        return mp.npdf(gain_db, -loss_db, sigma_db) * in_band_and_reach

    edges_db = [20 * mp.log10(1000 * km) - margin_1m_db for km in (inner_km, outer_km)]
    by_shadowing = mp.quad(integrand, [*edges_db, mp.inf])
    by_distance = proposition_1(masks[0]) - proposition_1(masks[1])
    checks.digits({"One term of Result J": (by_distance, by_shadowing)})


@pytest.fixture(scope="module")
def buildings():
    """The names that Chapter 16's shown cells define, since `leo` has no such code."""
    names = {}
    for folded, tree in cells("buildings"):
        if not folded:
            exec(compile(tree, "buildings", "exec"), names)
    return SimpleNamespace(**names)


@pytest.mark.slow
def test_the_outages_in_a_city_against_thin_rings(buildings):
    """A ring has one distance, so the normal law gives its chance of working."""
    page = buildings
    rims_deg = np.clip(np.linspace(90, 0, 1801), page.mask_deg, 90 - 1e-9)
    ring_deg = (rims_deg[:-1] + rims_deg[1:]) / 2
    ring_share = np.diff(leo.visible_fraction(page.altitude_km, rims_deg))
    ring_km = leo.max_range_km(page.altitude_km, ring_deg)
    margin_db = page.handset.snr_db(ring_km) - page.threshold_db

    band = page.band_of(ring_deg)
    clear = page.chance_clear[band]
    if_clear = stats.norm.cdf(margin_db, 0, page.clear_sigma_db[band])
    blocked_law = stats.norm(page.clutter_db[band], page.blocked_sigma_db[band])
    either_way = clear * if_clear + (1 - clear) * blocked_law.cdf(margin_db)

    def outages(usable_share, chance_to_work):
        void = (1 - np.append(0, np.cumsum(usable_share))) ** page.sizes[:, None]
        return 1 + np.diff(void) @ chance_to_work

    nearest = outages(ring_share, either_way)
    nearest_clear = outages(ring_share * clear, if_clear)
    np.testing.assert_allclose(page.nearest_outages, nearest, 0, 1e-5)
    np.testing.assert_allclose(page.clear_outages, nearest_clear, 0, 1e-5)


@pytest.mark.slow
def test_the_outage_in_rain_with_the_weather_drawn_last(buildings):
    """Eq. (16.5). Storms are rare, so each sky gets many draws of the weather."""
    page = buildings
    for city, outage in zip(page.cities, page.yearly["With rain"], strict=True):
        user = leo.User(page.cities[city]["place_deg"][0], page.dish_mask_deg)
        run = leo.simulate(page.dish_sky, user, page.clear_air, 2000)
        assert np.isfinite(run.distance_km).all()
        margin_db = 10 * np.log10(run.snr[:, None]) - page.dish_threshold_db
        server_deg = page.elevation_at(run.distance_km[:, None])

        rank = np.random.default_rng(1).random((2000, 500))  # by sky and weather
        loss_db = page.rain_db(city, 20, rank, server_deg)
        # Outside the recommendation's range, we count as the chapter does.
        loss_db[rank > page.rain_shares[-1]] = 0
        loss_db[rank < page.rain_shares[0]] = np.inf
        failing = np.mean(loss_db > margin_db, axis=1)
        assert leo.Estimate.from_samples(failing).agrees_with(outage), city


@pytest.mark.parametrize("user_km", [20, 0, -35])
def test_delays_slide_a_beam_without_changing_its_shape(user_km):
    """Eq. (17.4), against true paths from points of the disc to a flat ground.

    The power is the mean cosine of the phase between two independent points.
    """
    altitude_km, aim_km, diameter_m, wavelength_m = 600, 40, 2, 0.15
    rng = np.random.default_rng(0)
    radius_m = diameter_m / 2 * np.sqrt(rng.random((2, 100_000)))
    turn = 2 * np.pi * rng.random((2, 100_000))
    east_m, north_m = radius_m * np.cos(turn), radius_m * np.sin(turn)

    def path_m(place_km):
        return np.hypot(np.hypot(1000 * place_km - east_m, north_m), 1000 * altitude_km)

    phase = 2 * np.pi * (path_m(user_km) - path_m(aim_km)) / wavelength_m
    power = leo.Estimate.from_samples(np.cos(phase[0] - phase[1]))

    u_user, u_aim = (km / np.hypot(km, altitude_km) for km in (user_km, aim_km))
    x = np.pi * diameter_m / wavelength_m * (u_user - u_aim)
    assert power.agrees_with((2 * special.j1(x) / x) ** 2)


@mp.workdps(36)
def test_the_chance_of_helping_a_round_region_by_latitude_and_by_orbit():
    angle, centre, tilt = (mp.radians(degrees) for degrees in (22, 22, 53))

    def share_of_longitudes(phase):  # Eq. (19.2)
        latitude = mp.asin(mp.sin(phase) * mp.sin(tilt))
        cosine = mp.cos(angle) - mp.sin(latitude) * mp.sin(centre)
        return mp.acos(cosine / (mp.cos(latitude) * mp.cos(centre))).real / mp.pi

    rims = centre - angle, centre + angle
    phases = [mp.asin(mp.sin(rim) / mp.sin(tilt)) for rim in rims]
    by_latitude = mp.quad(share_of_longitudes, phases) / mp.pi

    middle, swing = mp.sin(centre) * mp.cos(tilt), mp.cos(centre) * mp.sin(tilt)

    def share_of_orbit(node):
        offset = middle + swing * mp.sin(node)
        return mp.acos(mp.cos(angle) / mp.sqrt(1 - offset**2)).real / mp.pi

    nodes = [mp.asin((mp.sin(rim) - middle) / swing) for rim in (-angle, angle)]
    by_orbit = mp.quad(share_of_orbit, nodes) / mp.pi
    checks.digits({"The chance of helping": (by_latitude, by_orbit)})


def test_the_worked_design_covers_every_latitude_and_gives_no_more_than_a_beam():
    brief, radio = sizing.Brief(2_000_000, 20, 55, 680, 25, 0.999), curves.RADIO
    fleet = sizing.design(brief, radio)
    sky = leo.Inclined(fleet.satellites, 680, fleet.tilt_deg)
    everyone = leo.User(np.linspace(0, 55, 201), 25)
    assert leo.coverage(sky, everyone, radio.link, radio.threshold_db).min() >= 0.999
    for asked in brief, brief._replace(users=1000):
        mbps = sizing.equator_mbps(fleet.satellites, fleet.tilt_deg, asked, radio)
        assert mbps < radio.beam_mbps + 1e-6


@pytest.mark.slow
def test_a_finer_grid_hardly_changes_the_urban_maps_fleet():
    users, cap_deg = sharing.users_on_the_map("Urban", 55), leo.cap_angle_deg(680, 25)
    usual, finer = (
        sharing.best_mix(users, [55], cap_deg, step_deg).satellites.sum()
        for step_deg in (None, cap_deg / 10)
    )
    assert finer == pytest.approx(usual, rel=0.03)
