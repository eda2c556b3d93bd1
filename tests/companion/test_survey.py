import subprocess
import sys

import numpy as np
import pytest

import leo
from leo.companion import budget, dishes, survey
from leo.companion.survey import recorded
from leo.companion.synthetic import write_omm
from leo.fleet.ephemeris import Ephemeris

COMMAND = [sys.executable, "-m", "leo.survey"]
# A satellite on the mask can fall either way with another machine's float32 rounding.
TOLERANCES = {
    "visibility": 5e-4,
    "outage": 5e-4,
    "rate": 2e-3,
    "rate_with_interference": 5e-3,
    "coverage_with_interference": 3e-3,
    "phases": 0.01,
    "53_deg_shells_at_56": 0.01,
    "97_deg_shells_at_56": 0.01,
    "nodes": 1,
    "cdf": 0.01,
    "shuffled_cdf": 0.01,
    "distance_km": 1,
    "quantiles_km": 1,
    "shells": 0.11,
    "main_shell_nodes": 1,
}


def assert_alike(ours, theirs, key=""):
    if isinstance(theirs, dict):
        assert ours.keys() == theirs.keys()
        for key in theirs:
            assert_alike(ours[key], theirs[key], key)
    elif key == "planes":
        assert_alike(dict(enumerate(ours)), dict(enumerate(theirs)))
    elif key in TOLERANCES:
        np.testing.assert_allclose(ours, theirs, 0, TOLERANCES[key], err_msg=key)
    elif isinstance(theirs, str):
        assert ours == theirs
    else:  # timing, and parameters that were rounded when they were recorded
        np.testing.assert_allclose(ours, theirs, 0.005, 0.11, err_msg=key)


def part_of(new, old):
    if not isinstance(old, dict):
        return new
    return {key: part_of(new[key], old[key]) for key in old}


def with_low_satellites():
    """The record by the rule of versions 1.0 to 1.2, where any altitude serves."""
    return {
        name: table | table.get("with_low_satellites", {})
        for name, table in recorded().items()
    }


@pytest.mark.slow
def test_the_recorded_table_is_what_the_command_makes(snapshots, tmp_path):
    subprocess.run([*COMMAND, snapshots, tmp_path / "table.json"], check=True)
    assert_alike(recorded(tmp_path / "table.json"), recorded())


def test_a_table_of_version_1_opens_and_its_fields_keep_their_meaning(root):
    old = recorded(root / "tests/released/survey.json")
    for name in "Iridium", "OneWeb":
        assert_alike({key: recorded()[name][key] for key in old[name]}, old[name])
    assert old["Starlink"].keys() <= recorded()["Starlink"].keys()


def test_a_table_of_version_2_opens_and_its_fields_keep_their_meaning(root):
    old = recorded(root / "tests/released/v2/survey.json")
    new = part_of(with_low_satellites(), old)
    # Timing is sampled, and promised to 2%. These fleets' gaps are too rare for that.
    for name in old:
        ours, theirs = new[name]["whole_sky"], old[name]["whole_sky"]
        for key in "passes_per_hour", "mean_pass_s", "handovers_per_hour":
            np.testing.assert_allclose(ours.pop(key), theirs.pop(key), rtol=0.02)
        gaps = ours.pop("mean_gap_s"), theirs.pop("mean_gap_s")
        assert np.array_equal(*np.sign(gaps))
    assert_alike(new, old)


def test_the_tables_of_version_3_open_and_their_fields_keep_their_meaning(root):
    for name, new in ("survey", with_low_satellites()), ("dishes", dishes.recorded()):
        old = recorded(root / f"tests/released/v3/{name}.json")
        assert part_of(new, old) == old


def test_the_tables_of_version_4_open_and_their_fields_keep_their_meaning(root):
    for name, new in ("survey", recorded()), ("dishes", dishes.recorded()):
        old = recorded(root / f"tests/released/v4/{name}.json")
        assert part_of(new, old) == old


def test_both_rules_for_who_serves_record_the_same_fields():
    starlink = recorded()["Starlink"]
    everyone = starlink["with_low_satellites"]
    assert part_of(starlink, everyone).keys() == everyone.keys()
    dropped = everyone["satellites"] - starlink["satellites"]
    assert dropped == starlink["too_low"]["satellites"] > 0
    assert min(km for _, km, _ in starlink["shells"]) > dishes.LOWEST_KM


def test_satellites_below_the_lowest_altitude_do_not_serve(tmp_path):
    elements = []
    for count, altitude_km in (12, 415), (8, 445):
        write_omm(leo.Walker(count, altitude_km, 53, 4, 1), tmp_path / "shell.csv")
        shell = leo.read_fleet(tmp_path / "shell.csv", hours=2)
        elements += shell.orbits.elements
    both = leo.Fleet(Ephemeris(elements, shell.start, shell.hours))
    assert survey._above_lowest(both).shells() == shell.shells()


def star_of(table):
    _, altitude, tilt = table["shells"][0]
    return leo.Rings(648, altitude, tilt, 12, pattern="star")


def shells_of(table):
    return leo.Shells([leo.Inclined(*shell) for shell in table["shells"]])


@pytest.mark.parametrize("name, sky", [("OneWeb", star_of), ("Starlink", shells_of)])
def test_the_budget_starts_from_the_books_own_model(name, sky):
    table = recorded()[name]
    users = leo.User(np.c_[table["latitude_deg"]], table["mask_deg"])
    expected = leo.distance_cdf(sky(table), users, table["quantiles_km"])
    # The budget turns the Earth in steps, and is quoted to two decimals.
    np.testing.assert_allclose(budget.model_cdf(table, "Start"), expected, atol=0.01)


def test_an_unknown_step_of_the_budget_is_explained():
    with pytest.raises(ValueError, match=r"step.*Layout"):
        budget.model_cdf(recorded()["Iridium"], "layout")


def test_the_budget_reads_a_known_star_off_its_orbits(tmp_path):
    star = leo.Walker(66, 780, 86.4, 6, 3, node_spacing_deg=31.6)
    write_omm(star, tmp_path / "star.csv")
    planes = budget.planes(leo.read_fleet(tmp_path / "star.csv"))
    nodes, phases = (
        [plane[key] for plane in planes] for key in ("node_deg", "phase_deg")
    )
    np.testing.assert_allclose(np.diff(nodes), 31.6, atol=0.1)
    np.testing.assert_allclose(np.diff(phases) % (360 / 11), 360 * 3 / 66, atol=0.3)
    np.testing.assert_allclose([p["gaps_deg"] for p in planes], 360 / 11, atol=0.2)


def test_the_readme_quotes_the_record(root):
    iridium = recorded()["Iridium"]
    scene = leo.User(0, iridium["mask_deg"]), leo.Link(), iridium["threshold_db"]
    outage = leo.outage(leo.Effective(*iridium["shells"][0]), *scene)
    real = iridium["outage"][iridium["latitude_deg"].index(0)]
    readme = (root / "README.md").read_text("utf-8")
    assert f"{outage:.0%} of the time, where the real orbits give {real:.0%}" in readme


def test_a_fleets_own_record_has_no_gap_to_it(tmp_path):
    write_omm(leo.Walker(12, 2000, 65, 4, 1), tmp_path / "walker.csv")
    fleet = leo.read_fleet(tmp_path / "walker.csv", hours=2)
    table = {"latitude_deg": [20], "mask_deg": 10}
    table["visibility"] = [leo.visibility(fleet, leo.User(20))]
    table["quantiles_km"] = survey._quantiles_km(fleet, np.array([20]), 10)
    assert (
        survey.cdf_gap(table, fleet)
        < 1e-3
        < survey.cdf_gap(table, leo.Uniform(12, 2000))
    )


def test_a_folder_without_the_constellations_is_explained(tmp_path):
    result = subprocess.run(
        [*COMMAND, tmp_path, tmp_path / "table.json"], capture_output=True, text=True
    )
    assert result.returncode == 1
    assert "holds Iridium satellites" in result.stderr
    assert not (tmp_path / "table.json").exists()
