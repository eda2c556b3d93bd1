import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=40
)
settings.load_profile("seeded")

ROOT = Path(__file__).parent.parent


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def snapshots():
    folder = ROOT.parent / "shared" / "elements"
    if not folder.is_dir():
        pytest.skip("the real element snapshots cannot be redistributed and are absent")
    return folder


@pytest.fixture(scope="session")
def copy_source():
    """Copy what a source archive would hold: no git history and no build output."""

    def copy(target):
        ignored = (ROOT / ".gitignore").read_text().replace("book/", "").split("/\n")
        return shutil.copytree(
            ROOT, target, ignore=shutil.ignore_patterns(".git", *ignored)
        )

    return copy


@pytest.fixture(scope="session")
def installed_python(copy_source, tmp_path_factory):
    """A new environment with nothing but the wheel and its `notebooks` extra."""
    folder = tmp_path_factory.mktemp("installed")
    source = copy_source(folder / "source")
    pip = [sys.executable, "-m", "pip", "--quiet"]
    build = ["wheel", "--no-deps", "--no-build-isolation", "--wheel-dir", folder]
    subprocess.run([*pip, *build, source], check=True)
    shutil.rmtree(source)
    venv.create(folder / "venv")
    python = (
        folder / "venv" / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    )
    (wheel,) = folder.glob("*.whl")
    install = [
        "install",
        "--constraint",
        ROOT / "requirements.txt",
        f"{wheel}[notebooks]",
    ]
    subprocess.run([*pip, "--python", python, *install], check=True)
    return python
