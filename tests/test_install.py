"""The pins, the workflow and pyproject.toml must say the same thing."""

import re
import shutil
import subprocess
import sys
import tomllib

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name


@pytest.fixture(scope="module")
def project(root):
    return tomllib.loads((root / "pyproject.toml").read_text("utf-8"))["project"]


def pinned(path, name):
    """Every version of a package in a file of pins, whatever the platform."""
    lines = path.read_text("utf-8").splitlines()
    pins = [Requirement(line) for line in lines if not line.startswith("#")]
    return [
        specifier.version
        for pin in pins
        if pin.name == canonicalize_name(name)
        for specifier in pin.specifier
    ]


def test_everything_declared_has_a_pin_that_fits(root, project):
    extras = project["optional-dependencies"].values()
    for wanted in map(Requirement, sum(extras, project["dependencies"])):
        if wanted.name != project["name"]:
            versions = pinned(root / "requirements.txt", wanted.name)
            assert versions, f"{wanted} has no pin: run `make pins`"
            assert all(version in wanted.specifier for version in versions), wanted


def test_the_tested_floors_are_the_declared_ones(root, project):
    for dependency in project["dependencies"]:
        name, floor = dependency.split(">=")
        (version,) = pinned(root / "requirements-floors.txt", name)
        assert version in Requirement(f"{name}=={floor}").specifier, name


def test_the_workflow_runs_the_oldest_and_newest_python(root, project):
    stated = [
        classifier.split()[-1]
        for classifier in project["classifiers"]
        if classifier.startswith("Programming Language :: Python :: 3.")
    ]
    workflow = yaml.safe_load((root / ".github/workflows/book.yml").read_text("utf-8"))
    tested = workflow["jobs"]["build"]["strategy"]["matrix"]["python"]
    assert tested == [stated[0], stated[-1]]
    assert project["requires-python"] == f">={stated[0]}"


@pytest.mark.skipif(not shutil.which("make"), reason="make is not installed")
@pytest.mark.parametrize("minor", [10, 11, 15, 16])
def test_make_refuses_an_old_python_and_tries_a_new_one_without_pins(
    root, project, tmp_path, minor
):
    for name in "Makefile", "requirements.txt", "pyproject.toml":
        shutil.copy(root / name, tmp_path)
    (tmp_path / "pretend.py").write_text(
        f"import sys\nsys.version_info = 3, {minor}, 0\n"
        "exec(sys.argv[2]) if sys.argv[1] == '-c' else sys.exit('went on')"
    )
    command = ["make", "book", f"PYTHON={sys.executable} pretend.py"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    supported = f"Programming Language :: Python :: 3.{minor}" in project["classifiers"]
    assert ("went on" in result.stderr) == (minor >= 11)
    if minor >= 11:
        assert bool((tmp_path / ".venv/pins.txt").read_text()) == supported
        assert ("Warning" in result.stderr) != supported


@pytest.mark.parametrize("page", ["README.md", "book/_ext/zip_readme.txt"])
def test_the_windows_commands_name_a_supported_python(root, project, page):
    (named,) = re.findall(r"\bpy -(\S+)", (root / page).read_text("utf-8"))
    assert f"Programming Language :: Python :: {named}" in project["classifiers"]


def test_the_citation_has_one_licence_for_zenodo_and_states_both(root):
    citation = yaml.safe_load((root / "CITATION.cff").read_text("utf-8"))
    assert citation["license"] == "MIT"
    assert "MIT" in citation["abstract"] and "CC BY 4.0" in citation["abstract"]
