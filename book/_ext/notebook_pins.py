"""The lines of requirements.txt that the notebooks need, on any system."""

import tomllib
from importlib import metadata
from itertools import product
from pathlib import Path
from typing import Any

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

SYSTEMS = (
    {"sys_platform": "linux", "platform_system": "Linux", "os_name": "posix"},
    {"sys_platform": "darwin", "platform_system": "Darwin", "os_name": "posix"},
    {"sys_platform": "win32", "platform_system": "Windows", "os_name": "nt"},
)


def needed_somewhere(need: Requirement, pythons: list[str]) -> bool:
    return need.marker is None or any(
        need.marker.evaluate(
            system | {"python_version": python, "python_full_version": f"{python}.0"}
        )
        for system, python in product(SYSTEMS, pythons)
    )


def project(root: Path) -> dict[str, Any]:
    return tomllib.loads((root / "pyproject.toml").read_text("utf-8"))["project"]


def notebook_needs(root: Path) -> list[str]:
    listed = project(root)
    return listed["dependencies"] + listed["optional-dependencies"]["notebooks"]


def notebook_pins(root: Path) -> str:
    classifiers = project(root)["classifiers"]
    pythons = [c.split()[-1] for c in classifiers if "Python :: 3." in c]
    waiting = notebook_needs(root)
    needed = set()
    while waiting:
        need = Requirement(waiting.pop())
        name = canonicalize_name(need.name)
        if name not in needed and needed_somewhere(need, pythons):
            needed.add(name)
            # One that only another system needs is not installed, and is not followed.
            for installed in metadata.distributions(name=name):
                waiting += installed.requires or []
    lines = (root / "requirements.txt").read_text("utf-8").splitlines()
    return "".join(f"{line}\n" for line in lines if line.split("==")[0] in needed)
