"""Keep the module paths of earlier versions working, for programs and for pickles."""

import sys
from functools import partial
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import spec_from_loader
from types import CodeType, ModuleType

# leo.<key> is another name for leo.<value>.
MOVED = {
    "checks": "companion.checks",
    "claims_figures": "companion.ledger.claims_figures",
    "claims_theory": "companion.ledger.claims_theory",
    "companion.claims_figures": "companion.ledger.claims_figures",
    "companion.claims_theory": "companion.ledger.claims_theory",
    "companion.verdicts": "companion.ledger.verdicts",
    "counting": "extensions.counting",
    "element_files": "fleet.readers.files",
    "elements": "fleet.elements",
    "ephemeris": "fleet.ephemeris",
    "extensions.own_link": "own_link",
    "figures": "companion.figures",
    "fleet.sampler": "legacy.sampler",
    "inclined": "skies.inclined",
    "interference": "extensions.interference",
    "ledger": "companion.ledger",
    "moved": "legacy.moved",
    "numerics.late_fields": "legacy.late_fields",
    "omm": "fleet.readers.omm",
    "omm_formats": "fleet.readers",
    "parameters": "numerics.parameters",
    "passes": "extensions.passes",
    "placement": "skies.placement",
    "planes": "skies.planes",
    "progress": "numerics.progress",
    "quadrature": "numerics.quadrature",
    "reference": "companion.reference",
    "scipy_fading": "fading.scipy_bridge",
    "selection": "extensions.selection",
    "shell_finder": "fleet.shell_finder",
    "snapshots": "extensions.snapshots",
    "survey": "companion.survey",
    "sweeps": "numerics.sweeps",
    "synthetic": "companion.synthetic",
    "tables": "companion.tables",
    "tle": "fleet.readers.tle",
    "uniform": "skies.uniform",
}


def _new_path(old: str) -> str:
    """Where a module is now, if it or its folder has moved, and otherwise no text."""
    for name, new in MOVED.items():
        if f"{old}.".startswith(f"leo.{name}."):
            return old.replace(f"leo.{name}", f"leo.{new}", 1)
    return ""


class OldPaths:
    """An import hook that answers an old path with the module at the new one."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        return spec_from_loader(name, self) if _new_path(name) else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        """Python's empty module will do until `exec_module` replaces it."""

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(_new_path(module.__name__))

    def get_code(self, name: str) -> CodeType:
        """What `python -m leo.survey` runs."""
        code = f"import runpy; runpy.run_module({_new_path(name)!r}, None, '__main__')"
        return compile(code, name, "exec")


def old_attribute(name: str, package: str = "leo") -> ModuleType:
    """`leo.placement` and the like, after a plain `import leo`."""
    path = f"{package}.{name}"
    if path.removeprefix("leo.") not in MOVED:
        raise AttributeError(f"module {package!r} has no attribute {name!r}")
    return import_module(path)


# First, or Python would load a second copy of each module in a folder that has moved.
sys.meta_path.insert(0, OldPaths())
# These packages have lost a module that a plain `import leo` used to load.
for _name in "leo", "leo.extensions", "leo.numerics":
    vars(import_module(_name))["__getattr__"] = partial(old_attribute, package=_name)
