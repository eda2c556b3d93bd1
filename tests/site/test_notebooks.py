"""A downloaded chapter runs by itself, in an environment that has only a kernel."""

import os
import shutil
import subprocess
import sys
import venv
import zipfile

import nbformat
import pytest
from bundle import WHEEL, oldest_allowed, setup_cell
from make_pdf import ROOT
from test_downloads import NOTEBOOKS, zipped

PINNED = os.environ | {"PIP_CONSTRAINT": str(ROOT / "requirements.txt")}


def kernel_only(folder):
    """It does not even have pip. Returns the folder of its programs."""
    venv.create(folder)
    programs = folder / ("Scripts" if os.name == "nt" else "bin")
    pip = [sys.executable, "-m", "pip", "--quiet", "--python", programs / "python"]
    subprocess.run([*pip, "install", "ipykernel", "nbclient"], env=PINNED, check=True)
    return programs


def execute(programs, path):
    """What the set-up cell prints, once the whole notebook has run."""
    command = [programs / "jupyter-execute", "--inplace", path.name]
    # If its kernel dies while starting, nbclient can wait for ever.
    result = subprocess.run(
        command,
        cwd=path.parent,
        env=PINNED,
        capture_output=True,
        text=True,
        timeout=900,
    )
    assert result.returncode == 0, result.stdout + result.stderr
    outputs = nbformat.read(path, as_version=4).cells[1].outputs
    return "".join(output.text for output in outputs)


def run_setup(folder, then="", python=sys.executable):
    (folder / "cell.py").write_text(f"{setup_cell('')}\n{then}")
    command = [python, "cell.py"]
    return subprocess.run(
        command, cwd=folder, env=PINNED, capture_output=True, text=True
    )


@pytest.fixture(scope="module")
def unzipped(site, tmp_path_factory):
    folder = tmp_path_factory.mktemp("unzipped")
    with zipfile.ZipFile(site / "notebooks.zip") as archive:
        archive.extractall(folder)
    programs, notebooks = kernel_only(folder / "venv"), folder / "leo-notebooks"
    return programs, notebooks, execute(programs, notebooks / zipped("index"))


@pytest.mark.slow
@pytest.mark.xdist_group("unzipped")
def test_the_first_notebook_installs_the_wheel_beside_it(unzipped, tmp_path):
    programs, _, said = unzipped
    assert f"from {WHEEL}" in said and "matplotlib" in said
    ledger = subprocess.check_output([programs / "python", "-m", "leo"], cwd=tmp_path)
    assert b"not reproduced" in ledger


@pytest.mark.slow
@pytest.mark.xdist_group("unzipped")
@pytest.mark.parametrize("name", NOTEBOOKS)
def test_every_notebook_then_runs_and_installs_nothing(unzipped, name):
    programs, notebooks, _ = unzipped
    assert execute(programs, notebooks / zipped(name)) == ""


@pytest.mark.slow
def test_a_lone_notebook_installs_from_the_site(site, address, tmp_path):
    notebook = nbformat.read(site / "_sources/book/coverage.ipynb", as_version=4)
    notebook.cells[1].source = setup_cell(address)
    nbformat.write(notebook, tmp_path / "coverage.ipynb")
    said = execute(kernel_only(tmp_path / "venv"), tmp_path / "coverage.ipynb")
    assert f"from {address}{WHEEL}" in said


OTHER_LEOS = [
    "",
    '"""An outlining editor."""\n__version__ = "6.8"',
    '"""Coverage of LEO constellations."""\n__version__ = "1.1.0"',
]


@pytest.mark.parametrize("text", OTHER_LEOS)
def test_with_neither_it_says_how_to_go_on(tmp_path, text):
    """An unrelated leo, or an older one of ours, hides the one that is installed."""
    (tmp_path / "leo").mkdir()
    (tmp_path / "leo/__init__.py").write_text(text)
    result = run_setup(tmp_path)
    assert result.returncode and f"Download {WHEEL}" in result.stderr


@pytest.mark.slow
@pytest.mark.parametrize("text", OTHER_LEOS)
def test_it_leaves_another_leo_alone(site, tmp_path, text):
    (tmp_path / "leo").mkdir()
    (tmp_path / "leo/__init__.py").write_text(text)
    shutil.copy(site / WHEEL, tmp_path)
    first, again = (run_setup(tmp_path, "import leo; print(leo.Link)") for _ in "12")
    assert "Another leo" in first.stdout, first.stderr
    assert again.stdout.strip() == "<class 'leo.link.Link'>"
    assert (tmp_path / "leo/__init__.py").read_text() == text


def pretend_installed(folder, name, version):
    """The cell's own folder is first on its path, so this hides the real record."""
    record = folder / f"{name}-{version}.dist-info"
    record.mkdir()
    (record / "METADATA").write_text(f"Name: {name}\nVersion: {version}\n")


@pytest.mark.parametrize(
    "name, version",
    [
        ("numpy", "1.26.4"),
        ("scipy", "1.9.3"),
        ("matplotlib", "3.8.0"),
        ("sgp4", "2.22"),
        ("tqdm", "4.66.2"),
        ("mpmath", "1.2.1"),
        ("sympy", "1.12"),
    ],
)
def test_beside_an_old_library_it_changes_nothing(tmp_path, name, version):
    pretend_installed(tmp_path, name, version)
    result = run_setup(tmp_path)
    said = "\n".join(result.stderr.splitlines()[-2:])
    assert result.returncode and not result.stdout
    assert all(each in said for each in (name, oldest_allowed()[name], version))
    assert "python -m venv" in said


def test_the_oldest_allowed_libraries_are_left_in_peace(tmp_path):
    for name, version in oldest_allowed().items():
        pretend_installed(tmp_path, name, version)
    result = run_setup(tmp_path)
    assert (result.returncode, result.stdout, result.stderr) == (0, "", "")


@pytest.mark.slow
def test_it_does_not_replace_what_a_missing_library_depends_on(site, tmp_path):
    """Matplotlib needs a later pyparsing, which the cell itself never looks at."""
    venv.create(tmp_path / "venv", with_pip=True)
    python = tmp_path / "venv" / ("Scripts" if os.name == "nt" else "bin") / "python"
    pip = [python, "-m", "pip"]
    subprocess.run([*pip, "install", "--quiet", "pyparsing==2.2.0"], check=True)
    before = subprocess.check_output([*pip, "freeze"])
    shutil.copy(site / WHEEL, tmp_path)
    result = run_setup(tmp_path, python=python)
    assert subprocess.check_output([*pip, "freeze"]) == before
    assert result.returncode and "python -m venv" in result.stderr.splitlines()[-1]
