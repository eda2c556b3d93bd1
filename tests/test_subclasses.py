"""Readers' subclasses of each release: their calls, and what they pickled."""

import pickle
import warnings
from dataclasses import dataclass, fields, is_dataclass, replace
from pathlib import Path

import numpy as np
import pytest
from released.subclasses import FOLDERS, PROGRAMS, City, Radio, Site

import leo
from leo.companion.synthetic import write_omm
from leo.numerics.draws import blocks

SKY = leo.Inclined(1584, 550, 53)
POSITIONAL = {
    "Effective": "satellites altitude_km inclination_deg",
    "Estimate": "value standard_error low high",
    "Fleet": "orbits",
    "Inclined": "satellites altitude_km inclination_deg",
    "Interference": "channels gain_db fading",
    "Link": "power_w noise_dbm path_loss_exponent fading",
    "Nakagami": "m mean",
    "NoFading": "",
    "Rayleigh": "mean",
    "Rician": "k mean",
    "Rings": "satellites altitude_km inclination_deg planes",
    "Run": "distance_km snr",
    "ShadowedRician": "b m omega",
    "Shell": "count altitude_km inclination_deg catalogue_numbers",
    "Shells": "skies",
    "Timing": "passes_per_hour mean_pass_s handovers_per_hour mean_gap_s",
    "Uniform": "satellites altitude_km",
    "User": "latitude_deg min_elevation_deg",
    "Walker": "satellites altitude_km inclination_deg planes phasing",
}


def test_no_class_has_more_positional_fields_than_it_was_born_with():
    classes = filter(is_dataclass, (getattr(leo, name) for name in leo.__all__))
    assert {
        kind.__name__: " ".join(f.name for f in fields(kind) if not f.kw_only)
        for kind in classes
    } == POSITIONAL


@pytest.mark.parametrize("version", PROGRAMS)
def test_a_released_program_makes_what_it_made_then(version):
    path = Path(__file__).parent / "released" / FOLDERS[version] / "subclasses.pickle"
    stored = pickle.loads(path.read_bytes())
    with warnings.catch_warnings(record=True, action="always") as caught:
        assert PROGRAMS[version]() == stored
    assert all("by name" in str(each.message) for each in caught)
    assert bool(caught) == (version in ("1.0", "1.1"))
    assert stored["site"].terminals == stored["slotted"].terminals == 2


def test_an_ambiguous_call_has_its_first_meaning_and_says_so():
    with pytest.warns(UserWarning, match="terminals= or selection_exponent=") as caught:
        site = Site(45, 25, 2)
    assert [each.filename for each in caught] == [__file__]
    assert leo.rate(SKY, site, leo.Link()) == pytest.approx(5.797, abs=5e-4)
    assert (
        site == Site(45, 25, terminals=2) == Site(45, 25, 2, selection_exponent=np.inf)
    )
    assert replace(site, latitude_deg=0).terminals == 2


def test_a_subclass_with_no_field_of_its_own_is_not_ambiguous():
    @dataclass(frozen=True, eq=False)
    class Dish(leo.User):
        pass

    @dataclass(frozen=True, eq=False)
    class Choosy(leo.User):
        selection_exponent: float = 5
        terminals: int = 1

    assert Dish(45, 25, 3).selection_exponent == 3
    assert Choosy(45, 25, 3).selection_exponent == 3


def test_a_subclass_with_its_own_constructor_works_everywhere():
    link = leo.Link(interference=leo.Interference(2, -9, min_elevation_deg=0))
    users = City("Turin"), leo.User(45, 25)
    for sky in leo.Inclined(60, 2000, 53), leo.Walker(24, 2000, 65, 4, 1):
        assert len({leo.rate(sky, user, link) for user in users}) == 1
        runs = (leo.simulate(sky, user, link, 50) for user in users)
        assert np.array_equal(*(run.snr for run in runs))
    with pytest.raises(ValueError, match="min_elevation_deg"):
        City("Turin").with_mask(90)


def test_a_fleets_subclass_can_select_and_a_links_can_come_from_a_budget(tmp_path):
    class FromFile(leo.Fleet):
        def __init__(self, path):
            super().__init__(leo.read_fleet(path, hours=1).orbits)

    write_omm(leo.Walker(24, 2000, 65, 4, 1), tmp_path / "walker.csv")
    fleet = FromFile(tmp_path / "walker.csv")
    assert fleet.select(fleet.shells()[0]) == fleet
    budget = {"eirp_dbw": 36, "g_over_t_db_k": 9, "bandwidth_hz": 1e8}
    others = leo.Interference(8, -20)
    radio = Radio.from_budget(**budget, frequency_hz=12e9, interference=others)
    assert (radio.band, radio.interference) == ("Ku", others)
    with pytest.raises(TypeError, match="interference"):
        Radio.from_budget(**budget, frequency_hz=12e9, interference=8)


@pytest.mark.parametrize(
    "sky", [leo.Walker(60, 900, 53, 6, 1), leo.Rings(60, 900, 53, 6)]
)
def test_in_cap_is_still_there(sky):
    user, (draws,) = leo.User(30), blocks(4096, 4096, "")
    rows, _, _, cosines = sky.in_cap(user, np.radians(leo.cap_angle_deg(900)), draws)
    assert len(rows) / 4096 == pytest.approx(leo.in_view(sky, user), rel=0.02)
    assert np.degrees(np.arccos(cosines)).max() <= leo.cap_angle_deg(900)


def test_a_pattern_still_takes_the_late_field_in_its_place():
    match leo.User(45, 25, 5):
        case leo.User(_, _, exponent):
            pass
    assert exponent == 5
