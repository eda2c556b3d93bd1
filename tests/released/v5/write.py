"""Write this folder's fixtures.

Build commit a55c4dd. Put it, its book/_ext and then tests/ on PYTHONPATH, and run this
file with the built site's folder as its argument.
"""

import json
import pickle
import pkgutil
import shutil
import sys
from pathlib import Path

from released.v3.write import names_in_chapters
from released.v4.write import key_and_verdicts, models

import leo
from leo.companion import people, sharing, sizing

HERE = Path(__file__).parent
# Each box gets its right answer, a wrong one or some text, in turn.
FILL = """() => [...document.querySelectorAll(".answer-box")].map((form, k) => {
  const { right } = JSON.parse(atob(form.dataset.rules));
  const input = form.querySelector("input");
  input.value = [right.join("; "), right.map(() => "-7,5").join("; "), "<b>?"][k % 3];
  input.dispatchEvent(new Event("input"));
  form.requestSubmit();
  return [form.dataset.label, input.value, form.dataset.state];
})"""


def records():
    """What Chapters 18 and 19 are given."""
    link = leo.Link.from_budget(
        eirp_dbw=37,
        g_over_t_db_k=9,
        frequency_hz=12e9,
        bandwidth_hz=250e6,
        losses_db=5,
        fading=leo.NoFading(),
    )
    return {
        "brief": sizing.Brief(500_000, 50, 60, 680, 25, 0.999),
        "radio": sizing.Radio(link, 8, 16, 700),
    }


def browser_storage(site, names):
    """What a student's browser keeps, with the site's own folder left out."""
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        tab, boxes = browser.new_page(), {}
        for name in names:
            tab.goto((site / f"book/problems/{name}.html").as_uri())
            boxes[name] = tab.evaluate(FILL)
        kept = tab.evaluate("({ ...localStorage })")
    answers = {k.replace(str(site), ""): v for k, v in kept.items() if "answer" in k}
    return {"storage": dict(sorted(answers.items())), "boxes": boxes}


if __name__ == "__main__":
    source = Path(leo.__file__).parent.parent
    pages = sorted(source.glob("book/problems/[sp]*.md"))
    keys = {page.stem: key_and_verdicts(page) for page in pages}
    lines = (f"{json.dumps(name)}: {json.dumps(each)}" for name, each in keys.items())
    (HERE / "keys.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
    storage = browser_storage(Path(sys.argv[1]).resolve(), keys)
    (HERE / "browser.json").write_text(json.dumps(storage) + "\n")

    stored = models() | records()
    skies, links, user = (stored[key] for key in ("skies", "links", "user"))
    stored["rates"] = [[leo.rate(sky, user, link) for link in links] for sky in skies]
    stored["timing"] = leo.timing(skies[0], leo.User(30, 15))
    stored["run"] = leo.simulate(skies[0], user, links[1], samples=50, seed=3)
    stored["design"] = sizing.design(stored["brief"], stored["radio"])
    stored["places"] = sharing.users_on_the_map("Rural", 3)
    stored["mix"] = sharing.best_mix(stored["places"], [30], 9)
    stored["thousands_by_row"] = people.thousands().sum(axis=1)
    (HERE / "objects.pickle").write_bytes(pickle.dumps(stored))

    names = {*names_in_chapters(source / "book")}
    names |= {*names_in_chapters(source / "book/problems")}
    names |= {f"leo.{name}" for name in leo.__all__}
    names |= {module.name for module in pkgutil.walk_packages(leo.__path__, "leo.")}
    for module in people, sharing, sizing:
        own = (x for x in vars(module).values() if hasattr(x, "__qualname__"))
        own = (x for x in own if x.__module__ == module.__name__)
        names |= {f"{module.__name__}.{x.__name__}" for x in own}
    (HERE / "names.txt").write_text("\n".join(sorted(names - {"leo.__main__"})) + "\n")
