// Judge what a student types in a problem's box, as the notebook's `check` would.
// The rules and all the wording come from answer_boxes.py. Nothing typed is ever run.
(() => {
  const fill = (wording, values) => wording.replace(/\{(\w+)\}/g, (_, name) => values[name]);
  const written = (list) => list.map((x) => Number(x.toPrecision(10))).join("; ");
  // A choice must not raise the question again when it is typed, so 6.043 becomes 6.0430.
  const unmistakable = (list) => written(list).replace(/\b[1-9]\d{0,2}\.\d{3}\b/g, "$&0");
  const sorted = (list) => [...list].sort((a, b) => a - b);

  /** The steps of Checker.verdict, in leo/companion/answers.py. */
  function verdict(values, { right, within: [rtol, atol], close, slips, words }) {
    if (!values.every(Number.isFinite)) return words.notFinite;
    const near = (target, given = values) =>
      given.map((x, i) => Math.abs(x - target[i]) <= atol + rtol * Math.abs(target[i]));
    const off = near(right).flatMap((isRight, i) => (isRight ? [] : [i + 1]));
    if (off.length === 0) return words.right;
    for (const [said, wrong] of slips) if (near(wrong).every(Boolean)) return said;
    if (near(sorted(right), sorted(values)).every(Boolean)) return words.wrongOrder;
    const isClose = values.every((x, i) => Math.abs(x - right[i]) <= close[i]);
    const said = isClose ? words.nearly : words.wrong;
    if (values.length === 1) return said;
    if (off.length === values.length) return `${said} ${words.everyEntry}`;
    const wording = off.length === 1 ? words.oneEntry : words.someEntries;
    return `${said} ${fill(wording, { which: off.join(" and "), size: values.length })}`;
  }

  /** What to say, the state that colours it, and how the text was read. */
  function reply(typed, rules) {
    const { words } = rules;
    if (!typed.trim()) return { said: words.empty, state: "asked" };
    // By the answer's size alone, so that being asked does not mean being right.
    const areLarge = rules.right.map((x) => Math.abs(x) >= 1000);
    const found = window.live.readings(typed, areLarge, rules.spellings);
    if (found.length === 0) return { said: rules.form, state: "asked" };
    if (found.length > 1) {
      const choices = found.map((list) => `“${unmistakable(list)}”`).join(" or ");
      return { said: fill(words.ambiguous, { readings: choices }), state: "asked" };
    }
    const [values] = found;
    const said = verdict(values, rules);
    const isPlain = typed.split(/;|, /).map(Number).join() === values.join();
    const note = isPlain ? "" : fill(words.readAs, { reading: written(values) });
    return { said, state: said === words.right ? "right" : "wrong", note };
  }

  /** A browser may refuse its storage, and then the boxes work without a memory. */
  function withStorage(use) {
    try {
      return use(localStorage);
    } catch {
      return null;
    }
  }

  function connect(form) {
    const rules = JSON.parse(atob(form.dataset.rules));
    const input = form.querySelector("input");
    const region = form.querySelector(".answer-verdict");
    const name = `leo-answer ${location.pathname} ${form.dataset.label}`;

    function show({ said = "", state = "", note = "" }) {
      form.dataset.state = state;
      region.textContent = said;
      if (!note) return;
      const small = document.createElement("small");
      small.textContent = ` ${note}`;
      region.append(small);
    }

    // Only the text is kept, so a set with new numbers never shows an old verdict.
    function recall() {
      input.value = withStorage((storage) => storage.getItem(name)) ?? input.value;
      show(input.value ? reply(input.value, rules) : {});
    }

    input.addEventListener("input", () => {
      show({});
      withStorage((storage) => storage.setItem(name, input.value));
    });
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      show(reply(input.value, rules));
    });
    addEventListener("pageshow", (event) => event.persisted && recall());
    recall();
    form.querySelector(".answer-controls").hidden = false;
  }

  document.querySelectorAll("form.answer-box").forEach(connect);
})();
