"""Programs and pickles of earlier versions, whose code wrote released/."""

import json
import pickle
import subprocess
import sys
from dataclasses import astuple
from functools import partial
from importlib import import_module
from pathlib import Path
from pkgutil import resolve_name

import numpy as np
import pytest
import scipy
from released.v2.write import models as models_v2
from released.v3.write import models as models_v3
from released.v4.write import models as models_v4
from released.v5.write import records as records_v5
from released.write import models

import leo
from leo.companion import people, sharing, sizing
from leo.companion.answers import RIGHT, Checker
from leo.fleet.ephemeris import site
from leo.fleet.sampler import Sampler
from leo.moved import MOVED
from leo.numerics.draws import blocks

RELEASED = Path(__file__).parent / "released"
NAMES = dict(
    line.split(": ") for line in (RELEASED / "names.txt").read_text().splitlines()
)


@pytest.fixture(scope="module")
def stored():
    return pickle.loads((RELEASED / "objects.pickle").read_bytes())


@pytest.mark.parametrize("module", NAMES)
def test_every_released_name_is_at_its_old_path(module):
    assert set(NAMES[module].split()) <= set(dir(import_module(f"leo.{module}")))


def test_every_module_of_1_0_to_1_3_imports():
    for path in (RELEASED / "modules.txt").read_text().split():
        assert import_module(path).__name__.startswith("leo")


def test_an_old_path_is_the_same_module_and_not_a_copy():
    for old, new in MOVED.items():
        module = import_module(f"leo.{new}")
        assert import_module(f"leo.{old}") is module is getattr(leo, old)
        assert module.__spec__.name == f"leo.{new}"
    for inside in "passes.tracks", "interference.sampled":
        old, new = (import_module(f"leo{x}.{inside}") for x in ("", ".extensions"))
        assert old is new


@pytest.mark.parametrize(
    "arguments",
    [
        ["-c", "import leo; print(leo.placement.on_orbits)"],
        ["-c", "from leo.placement import on_orbits; print(on_orbits)"],
        ["-c", "from leo import placement; print(placement.on_orbits)"],
        ["-m", "leo.survey", "--help"],
    ],
)
def test_old_paths_work_in_a_new_process(arguments, root):
    command = [sys.executable, "-W", "error", *arguments]
    printed = subprocess.check_output(command, text=True, cwd=root)
    assert printed.startswith(("<function on_orbits", "usage: python -m leo."))


def test_a_plain_import_reaches_what_has_left_a_folder(root):
    code = "import leo; leo.moved, leo.numerics.late_fields, leo.extensions.own_link"
    subprocess.run([sys.executable, "-c", code], cwd=root, check=True)


def test_an_unknown_name_is_still_an_error():
    assert not hasattr(leo, "placements")
    with pytest.raises(ModuleNotFoundError):
        import_module("leo.placements")


def test_released_pickles_equal_todays_objects(stored):
    for key, today in models().items():
        assert stored[key] == today
        assert repr(stored[key]) == repr(today)
    fleet = stored["skies"][-1]
    assert fleet.select(stored["shell"]) == fleet


def test_released_pickles_give_the_released_numbers(stored):
    for sky, rates in zip(stored["skies"], stored["rates"], strict=True):
        for link, rate in zip(stored["links"], rates, strict=True):
            assert leo.rate(sky, stored["user"], link) == pytest.approx(rate, rel=1e-5)


def test_a_released_seed_gives_the_released_run(stored):
    scene = stored["skies"][0], stored["user"], stored["links"][0]
    run = leo.simulate(*scene, samples=50, seed=3)
    np.testing.assert_allclose(run.snr, stored["run"].snr, rtol=1e-4)
    assert stored["run"].visibility().agrees_with(run.visibility().value)
    with pytest.raises(ValueError, match="did not count"):
        stored["run"].in_view()
    np.testing.assert_allclose(stored["run"].rate().high, stored["estimate"].high)


@pytest.mark.skipif(
    np.lib.NumpyVersion(scipy.__version__) < "1.17.0",
    reason="it holds a SciPy 1.17 distribution",
)
def test_a_released_pickle_of_a_scipy_law():
    link = pickle.loads((RELEASED / "scipy_link.pickle").read_bytes())
    assert link.fading.sf(1.5) == pytest.approx(leo.Nakagami(3).sf(1.5))


@pytest.fixture(scope="module")
def stored_v2():
    return pickle.loads((RELEASED / "v2/objects.pickle").read_bytes())


@pytest.mark.parametrize("folder", ["v2", "v3", "v4", "v5"])
def test_all_that_released_chapters_use_is_still_there(folder):
    for name in (RELEASED / folder / "names.txt").read_text().split():
        assert resolve_name(name) is not None


def test_pickles_of_1_1_equal_todays_objects(stored_v2):
    for key, today in models_v2().items():
        assert stored_v2[key] == today
        assert repr(stored_v2[key]) == repr(today)


def test_pickles_of_1_1_give_its_numbers_to_their_stated_accuracy(stored_v2):
    skies, links, user = (stored_v2[key] for key in ("skies", "links", "user"))
    tolerances = 1e-6, 1e-6, 3e-3, 3e-3, 3e-3
    for sky, rates, allowed in zip(skies, stored_v2["rates"], tolerances, strict=True):
        for link, rate in zip(links, rates, strict=True):
            assert leo.rate(sky, user, link) == pytest.approx(rate, abs=allowed)
    times = astuple(leo.timing(skies[2], user))
    assert times == pytest.approx(astuple(stored_v2["timing"]), rel=0.02)
    run = leo.simulate(skies[0], user, links[0], samples=50, seed=3)
    np.testing.assert_allclose(run.snr, stored_v2["run"].snr, rtol=1e-4)
    assert np.array_equal(run.visible, stored_v2["run"].visible)


@pytest.mark.parametrize(
    "folder, make", [("v3", models_v3), ("v4", models_v4), ("v5", models_v4)]
)
def test_later_pickles_equal_todays_objects_and_give_their_numbers(folder, make):
    stored = pickle.loads((RELEASED / folder / "objects.pickle").read_bytes())
    for key, today in make().items():
        assert stored[key] == today
        assert repr(stored[key]) == repr(today)
    skies, links, user = (stored[key] for key in ("skies", "links", "user"))
    for sky, rates in zip(skies, stored["rates"], strict=True):
        quiet, interfered = (leo.rate(sky, user, link) for link in links)
        assert quiet == pytest.approx(rates[0], rel=1e-5)
        assert interfered == pytest.approx(rates[1], abs=3e-3)  # its stated accuracy
    times = astuple(leo.timing(skies[0], leo.User(30, 15)))
    np.testing.assert_allclose(times, astuple(stored["timing"]), rtol=1e-9)
    run = leo.simulate(skies[0], user, links[1], samples=50, seed=3)
    np.testing.assert_allclose(run.snr, stored["run"].snr, rtol=1e-4)


def test_the_briefs_designs_and_maps_of_1_4_still_work():
    stored = pickle.loads((RELEASED / "v5/objects.pickle").read_bytes())
    for key, today in records_v5().items():
        assert stored[key] == today
    size, *rest = sizing.design(stored["brief"], stored["radio"])
    # 1.4 let the few users of a tiny cell have more than a beam each.
    assert (size - 1, *rest) == stored["design"]
    for old, new in zip(
        stored["places"], sharing.users_on_the_map("Rural", 3), strict=True
    ):
        np.testing.assert_allclose(old, new, atol=1e-12)
    assert np.array_equal(people.thousands().sum(axis=1), stored["thousands_by_row"])
    (satellites,), bottleneck = stored["mix"]
    again = sharing.best_mix(bottleneck, [30], 9)  # its shares add up to less than 1
    assert 0.8 * satellites < again.satellites.sum() <= satellites  # its grid erred up


KEYS = json.loads((RELEASED / "v4/keys.json").read_text())


@pytest.mark.parametrize("folder", ["v4", "v5"])
def test_a_students_keys_give_the_verdicts_that_they_gave(folder):
    for each in json.loads((RELEASED / folder / "keys.json").read_text()).values():
        check = Checker(each["key"])
        for label, answer, verdict in each["verdicts"]:
            assert check.verdict(label, answer) == verdict


def test_a_pickled_checker_and_table_of_1_3_still_work():
    stored = pickle.loads((RELEASED / "v4/objects.pickle").read_bytes())
    label, right, _ = KEYS["set-1"]["verdicts"][0]
    assert stored["checker"].verdict(label, right) == RIGHT
    assert "<sub>eff</sub>" in stored["table"]._repr_html_()


def test_the_fleets_sampler_of_1_1_still_counts_what_is_in_view(stored):
    fleet, user = stored["skies"][-1], leo.User(30, 10)
    step_s = 3600 * fleet.hours / fleet.orbits.steps
    sampler = Sampler(fleet.orbits.states, step_s, partial(site, 30), 10, 0)
    (draws,) = blocks(2**16, 2**16, "")
    snapshot, distance_km = sampler.visible(draws)
    assert len(snapshot) / 2**16 == pytest.approx(leo.in_view(fleet, user), rel=0.02)
    assert distance_km.min() > 100
    # The same snapshots, turned so that one user at longitude 0 sees them all.
    (draws,) = blocks(2**16, 2**16, "")
    turned, position_km, _ = sampler.nearby(draws)
    assert len(turned) == pytest.approx(len(snapshot), rel=1e-3)
    turned_km = np.linalg.norm(position_km.T - site(30)[0], axis=1)
    assert turned_km.mean() == pytest.approx(distance_km.mean(), rel=1e-3)
