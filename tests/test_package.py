import ast
import csv
import dataclasses
import inspect
import re
import subprocess
import sys
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from operator import attrgetter
from typing import Any

import pytest
import yaml

import leo
import leo.companion.reference
from leo.companion import survey

FLOORS = [
    "numerics",
    "legacy",
    "geometry estimates",
    "skies fading own_link",
    "link fleet",
    "extensions",
    "metrics",
    "simulation",
    "companion",
    "__main__",
]
PARTICULAR_SKIES = (
    "leo.fleet",
    "leo.skies.inclined",
    "leo.skies.planes",
    "leo.skies.uniform",
)


def output(*command, cwd):
    return subprocess.run(
        command, cwd=cwd, check=True, capture_output=True, text=True
    ).stdout


def test_importing_leo_loads_nothing_heavy(tmp_path):
    loaded = output(
        sys.executable, "-c", "import sys, leo; print(*sys.modules)", cwd=tmp_path
    )
    assert not {"matplotlib", "sympy", "mpmath", "sgp4", "skyfield"} & set(
        loaded.split()
    )


@pytest.mark.slow
def test_it_installs_from_a_git_url(copy_source, tmp_path):
    source, target = copy_source(tmp_path / "source"), tmp_path / "target"
    identity = "-c", "user.name=Test", "-c", "user.email=test@example.invalid"
    for step in ["init"], ["add", "."], [*identity, "commit", "-m", "Test"]:
        output("git", *step, cwd=source)
    install = "pip", "install", "--no-deps", "--no-build-isolation", "--target", target
    output(sys.executable, "-m", *install, f"git+{source.as_uri()}", cwd=tmp_path)
    where = output(sys.executable, "-c", "import leo; print(leo.__file__)", cwd=target)
    assert where.startswith(str(target))


def test_the_readme_example_prints_what_it_says(root, tmp_path):
    code, *_ = re.findall(
        r"```python\n(.*?)```", (root / "README.md").read_text("utf-8"), re.S
    )
    printed = output(sys.executable, "-c", code, cwd=tmp_path).split()
    promised = re.findall(r"# ([\d.]+)", code)
    assert [float(x) for x in printed] == pytest.approx(
        [float(x) for x in promised], abs=5e-4
    )


def test_the_reference_page_lists_every_public_name(root):
    page = (root / "book/module.md").read_text("utf-8")
    assert set(leo.__all__) <= set(re.findall(r"leo\.(\w+)", page))


def public_callables():
    for name in leo.__all__:
        item = getattr(leo, name)
        if inspect.isfunction(item) or dataclasses.is_dataclass(item):
            yield item


@pytest.mark.parametrize("item", list(public_callables()))
def test_each_parameter_is_documented_and_typed(item):
    for name, parameter in inspect.signature(item).parameters.items():
        assert f"    {name}: " in inspect.getdoc(item)
        assert parameter.annotation not in (parameter.empty, Any)
    assert inspect.isclass(item) or "Returns:" in item.__doc__


def is_for_type_checkers(node):
    return isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"


def test_imports_run_one_way(root):
    imports = {}
    for path in (root / "leo").rglob("*.py"):
        parts = path.relative_to(root).with_suffix("").parts
        module, package = (
            ".".join(parts).removesuffix(".__init__"),
            ".".join(parts[:-1]),
        )
        tree = ast.parse(path.read_text("utf-8"))
        tree.body = [node for node in tree.body if not is_for_type_checkers(node)]
        imports[module] = {
            resolve_name("." * node.level + (node.module or alias.name), package)
            for node in ast.walk(tree)
            if isinstance(node, ast.ImportFrom) and node.level
            for alias in node.names
        }
    TopologicalSorter(imports).prepare()  # raises on a cycle
    floor = {name: n for n, names in enumerate(FLOORS) for name in names.split()}
    # Nothing imports the old sampler, so it may use any floor.
    assert not any("leo.legacy.sampler" in targets for targets in imports.values())
    for module in imports.keys() - {"leo", "leo.legacy.sampler"}:
        for target in imports[module]:
            ours, theirs = module.split(".")[1], target.split(".")[1]
            assert ours == theirs or floor[theirs] < floor[ours], (module, target)
            if floor["extensions"] <= floor[ours] <= floor["simulation"]:
                assert not target.startswith(PARTICULAR_SKIES), (module, target)


def test_the_map_of_equations_points_at_things_that_exist(root):
    page = (root / "book/notation.md").read_text("utf-8")
    rows = re.findall(r"^\| Eqs?\. ([\d(), ]+) \|.*`(\S+)` \| `(\w+)` \|$", page, re.M)
    tests = "".join(path.read_text("utf-8") for path in (root / "tests").rglob("*.py"))
    numbers = [int(n) for row in rows for n in re.findall(r"\d+", row[0])]
    assert numbers == list(range(1, 25))
    for _, function, test in rows:
        assert callable(attrgetter(function)(leo))
        assert re.search(rf"def test_\w*{test}", tests)


def test_each_of_the_papers_equations_is_shown_once_under_its_number(root):
    text = "".join(path.read_text("utf-8") for path in (root / "book").glob("*.md"))
    tags = re.findall(r"\\tag\{([\d.]+)\}", text)
    assert len(tags) == len(set(tags))
    assert {tag for tag in tags if "." not in tag} == set(map(str, range(1, 25)))
    assert set(re.findall(r"Eqs?\. \(([\d.]+)\)", text)) <= set(tags)


def test_the_paper_and_the_book_cite_the_same_versions_of_reports(root):
    report = re.compile(r"\{(TR .+)\},\s+year += \{(\d+)\}")
    paper, book = (
        set(report.findall((root / name).read_text("utf-8")))
        for name in ("paper.bib", "book/references.bib")
    )
    assert paper and paper <= book


def test_the_citations_name_this_version_and_the_paper(root):
    citation = yaml.safe_load((root / "CITATION.cff").read_text("utf-8"))
    assert citation["version"] == leo.__version__
    assert f"Version {leo.__version__}" in (root / "book/reproducibility.md").read_text(
        "utf-8"
    )
    changes = (root / "CHANGELOG.md").read_text("utf-8")
    newest = re.search(r"^## .*", changes, re.M)[0]
    assert leo.__version__ in newest and str(citation["date-released"]) in newest
    authors = citation["references"][0]["authors"]
    assert [author["family-names"] for author in authors] == ["Okati", "Riihonen"]


def test_each_orbit_file_has_a_public_address_at_its_commit(root, snapshots):
    page = (root / "book/reproducibility.md").read_text("utf-8")
    with (snapshots / "SOURCES.tsv").open(encoding="utf-8") as file:
        rows = {row["file"]: row for row in csv.DictReader(file, delimiter="\t")}
    fleets = survey.recorded()
    for record in *fleets.values(), fleets["OneWeb"]["earlier"]:
        row = rows[record["source"]]
        address = "https://github.com/{repo}/blob/{commit}/{path}".format(**row)
        assert row["sha256"] == record["sha256"]
        assert re.search(rf"^- `{row['file']}` .*\({address}\)", page, re.M)
