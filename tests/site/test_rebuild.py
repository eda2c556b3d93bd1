"""A second build: from a copy with no git history, and with a repository address."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
import yaml
from bs4 import BeautifulSoup

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("rebuild")]
ADDRESS, SITE = "https://github.com/example/fork", "https://example.github.io/fork"
AS_ON_GITHUB = {
    "LEO_REPOSITORY_URL": ADDRESS,
    "LEO_REPOSITORY_BRANCH": "trunk",
    "LEO_SITE_URL": SITE,
}
TOC = """format: jb-book
root: book/reproducibility
chapters:
- file: book/index
- file: book/numerical-results
- file: book/problems/set-1
"""
FAILING_PAGE = """---
file_format: mystnb
kernelspec: {name: python3}
---
# A check that fails

```{code-cell}
from leo.companion import checks

checks.same("two", 1 + 1, 3)
```
"""


def build(source, *options, **environment):
    command = [Path(sys.executable).parent / "jupyter-book", "build", ".", *options]
    return subprocess.run(
        command,
        cwd=source,
        env=os.environ | AS_ON_GITHUB | environment,
        capture_output=True,
        text=True,
    )


@pytest.fixture(scope="module")
def rebuilt(copy_source, tmp_path_factory):
    source = copy_source(tmp_path_factory.mktemp("archive") / "source")
    (source / "_toc.yml").write_text(TOC)
    result = build(source, PYTHONPATH=str(source))
    assert result.returncode == 0, result.stdout + result.stderr
    return source / "_build/html"


def figures_but_for_the_commit(html):
    page = (html / "book/reproducibility.html").read_bytes()
    commit = re.search(rb">Commit</td><td[^>]*>([^<]+)<", page)[1]
    files = {path.name: path.read_bytes() for path in html.glob("_downloads/*/fig*")}
    assert all(commit in data for data in files.values())
    return {name: data.replace(commit, b"") for name, data in files.items()}


def test_two_builds_give_the_same_figure_data(site, rebuilt):
    first, second = map(figures_but_for_the_commit, (site, rebuilt))
    assert len(first) == 12
    assert [name for name in first if first[name] != second[name]] == []


def test_the_record_is_filled_in_without_git(rebuilt):
    page = (rebuilt / "book/reproducibility.html").read_text("utf-8")
    assert "no git history" in page or "(source archive)" in page
    assert 'Numerical results</td><td data-label="Seeds">0</td>' in page


def links(path):
    page = BeautifulSoup(path.read_bytes(), "html.parser")
    return [link["href"] for link in page.select("a[href]")]


def test_a_fork_gets_its_own_links_with_no_edit(rebuilt):
    found = links(rebuilt / "book/numerical-results.html")
    for start in [
        f"{ADDRESS}/blob/trunk/book/numerical-results.md",
        f"{ADDRESS}/issues/new",
        "https://mybinder.org/v2/gh/example/fork/trunk?urlpath=lab/tree/book/numerical-",
    ]:
        assert any(link.startswith(start) for link in found), start
    assert f"{SITE}/book.pdf" in links(rebuilt / "book/index.html")
    assert f"'{SITE}/'" in (rebuilt / "_sources/book/index.ipynb").read_text("utf-8")


def test_no_button_opens_a_problem_sets_solutions(rebuilt):
    found = links(rebuilt / "book/problems/set-1.html")
    assert [link for link in found if "set-1.md" in link] == []
    assert any(link.endswith("set-1.ipynb") for link in found)


def test_a_quick_build_reruns_what_changed_and_all_when_leo_does(copy_source, tmp_path):
    def reruns():
        result = build(source, PYTHONPATH=str(source))
        assert result.returncode == 0, result.stdout + result.stderr
        return set(re.findall(r"(\w+)\.md: Executed", result.stdout))

    def append(path, text):
        (source / path).write_text((source / path).read_text("utf-8") + text, "utf-8")

    source = copy_source(tmp_path / "source")
    for name in "ab":
        page = FAILING_PAGE.replace('checks.same("two", 1 + 1, 3)', "checks.DIGITS")
        (source / f"{name}.md").write_text(page)
    (source / "_toc.yml").write_text("format: jb-book\nroot: a\nchapters:\n- file: b\n")
    assert reruns() == {"a", "b"}
    append("b.md", "\nOne more sentence.\n")
    assert reruns() == {"b"}
    append("leo/companion/checks.py", "DIGITS = 98765\n")
    assert reruns() == {"a", "b"}
    assert "98765" in (source / "_build/html/a.html").read_text("utf-8")
    (source / "leo/companion/data/countries.json").touch()
    assert reruns() == {"a", "b"}


def test_the_workflow_sets_those_addresses(root):
    workflow = yaml.safe_load((root / ".github/workflows/book.yml").read_text("utf-8"))
    job = workflow["jobs"]["build"]
    (run,) = (step for step in job["steps"] if ".ci/run" in step.get("run", ""))
    settings = job["env"] | run["env"]
    assert all(settings[name].startswith("${{") for name in AS_ON_GITHUB)


def test_with_no_address_there_are_no_such_links(site, root):
    unset = 'url: ""' in (root / "_config.yml").read_text()
    unset &= not os.environ.get("LEO_REPOSITORY_URL")
    page = (site / "book/coverage.html").read_text("utf-8")
    assert ("mybinder.org" not in page) == unset


def test_a_mention_of_a_missing_equation_fails_the_build(copy_source, tmp_path):
    source = copy_source(tmp_path / "source")
    (source / "page.md").write_text("# A\n\n$$x \\tag{1}$$\n\nSee Eqs. (1) and (2).\n")
    (source / "_toc.yml").write_text("format: jb-book\nroot: page\n")
    result = build(source, "--warningiserror", "--keep-going")
    printed = result.stdout + result.stderr
    assert result.returncode != 0
    assert re.findall(r"Eq. \((\d)\) is mentioned", printed) == ["2"]


# Sphinx reads in parallel only if there are more than five pages.
@pytest.mark.parametrize("pages", [2, 6])
def test_a_failed_check_fails_the_build(copy_source, tmp_path, pages):
    source = copy_source(tmp_path / "source")
    (source / "failing.md").write_text(FAILING_PAGE)
    toc = "format: jb-book\nroot: failing\nchapters:\n"
    for index in range(1, pages):
        (source / f"filler-{index}.md").write_text("# Filler\n")
        toc += f"- file: filler-{index}\n"
    (source / "_toc.yml").write_text(toc)
    result = build(source)
    printed = result.stdout + result.stderr
    assert result.returncode != 0
    assert re.search(r"ExecutionError: .*failing\.md", printed)
    in_parallel = pages > 5 and sys.platform == "linux" and os.cpu_count() > 1
    assert ("SphinxParallelError" in printed) == in_parallel
    if not in_parallel:  # a worker reports the page, but not the cause
        assert re.search("two: .*-1", printed)


# It slows the main process, so that the error arrives while work is being handed out.
SABOTAGE = """
import os, time
from sphinx.util.parallel import ParallelTasks

def fail(page):
    if page == "b" and os.environ.get("FAIL"):
        raise ValueError("page b is broken")

def setup(app):
    add_task = ParallelTasks.add_task
    ParallelTasks.add_task = lambda *task: time.sleep(0.3) or add_task(*task)
    app.connect(os.environ["EVENT"], lambda app, page, *_: fail(page))
    return {"parallel_read_safe": True}
"""


@pytest.mark.parametrize("event", ["source-read", "html-page-context"])
def test_an_error_in_reading_or_writing_fails_this_build_and_the_next(
    copy_source, tmp_path, event
):
    source = copy_source(tmp_path / "source")
    (source / "sabotage.py").write_text(SABOTAGE)
    config = yaml.safe_load((source / "_config.yml").read_text("utf-8"))
    config["sphinx"]["local_extensions"]["sabotage"] = "."
    (source / "_config.yml").write_text(yaml.safe_dump(config))
    for name in "abcdefgh":
        (source / f"{name}.md").write_text(f"# Page {name}\n")
    chapters = "".join(f"- file: {name}\n" for name in "bcdefgh")
    (source / "_toc.yml").write_text(f"format: jb-book\nroot: a\nchapters:\n{chapters}")
    assert build(source, EVENT=event).returncode == 0

    (source / "book/_ext/site_setup.py").touch()  # every page depends on it
    for _ in range(2):
        result = build(source, EVENT=event, FAIL="1")
        assert result.returncode != 0
        assert "page b is broken" in result.stdout + result.stderr
