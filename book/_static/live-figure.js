// Puts controls and panels in place of each live figure's still. It only looks up the
// states that Python computed (leo/companion/live/figure.py), and counts random draws.
(() => {
  const { live } = window;
  const SAMPLE_EVERY_S = 30, DAY_S = 86400, DRAWS = 1000, DRAWS_A_FRAME = 20, FEW = 30;
  const HEADER_PX = 64, SMALLEST_PANEL_PX = 160, SIDEWAYS_PX = 8;

  function add(parent, tag, properties = {}) {
    return parent.appendChild(Object.assign(document.createElement(tag), properties));
  }

  // Text stays text, except that N_eff gets its subscript.
  function write(element, text) {
    element.replaceChildren();
    text.split(/_([\p{L}\p{N}]+)/u).forEach((part, index) =>
      index % 2 ? add(element, "sub", { textContent: part }) : element.append(part));
  }

  // Such as −3.5, 1584 or 20,000, as leo/companion/tables.py writes them.
  function written(value, maximumSignificantDigits = 15) {
    return value.toLocaleString("en", { useGrouping: Math.abs(value) >= 1e4, maximumSignificantDigits }).replace("-", "−");
  }

  // So that the controls do not jump from under the reader's finger.
  function neverShrink(element) {
    element.style.minHeight = `${element.offsetHeight}px`;
  }

  function longest(items, text) {
    return items.reduce((best, item) => text(item).length > text(best).length ? item : best);
  }

  // A browser moves a slider as soon as a finger lands on it. Hold that move back until
  // the finger taps or goes sideways, since otherwise it is scrolling the page.
  function ignoreScrolling(input) {
    let held = null;
    function release() {
      const asked = held?.asked;
      held = null;
      if (asked === undefined) return;
      input.value = asked;
      input.dispatchEvent(new Event("input", { bubbles: true }));
    }
    input.addEventListener("pointerdown", ({ pointerType, x, y }) => {
      held = pointerType === "touch" ? { x, y, before: input.value } : null;
    });
    input.addEventListener("input", (event) => {
      if (!held) return;
      event.stopImmediatePropagation();
      held.asked = input.value;
      input.value = held.before;
    });
    input.addEventListener("pointermove", ({ x, y }) => {
      if (held && Math.abs(x - held.x) > Math.max(Math.abs(y - held.y), SIDEWAYS_PX)) release();
    });
    input.addEventListener("pointerup", release); // a scroll ends in pointercancel instead
    for (const end of ["touchend", "touchcancel"]) input.addEventListener(end, () => { held = null; });
  }

  // live.css takes the theme's floating button away while a stage is on screen.
  function markOnScreen(stage) {
    new IntersectionObserver((changes) => stage.classList.toggle("on-screen", changes.at(-1).isIntersecting)).observe(stage);
  }

  // In the pool, a list inside an item is the index of another item.
  function lookUp(pool) {
    const known = [], open = (value) => Array.isArray(value) ? item(value[0]) : value;
    const item = (index) => known[index] ??= Array.isArray(pool[index])
      ? pool[index].map(open)
      : Object.fromEntries(Object.entries(pool[index]).map(([name, value]) => [name, open(value)]));
    return item;
  }

  function slider(parent, id, { name, label, texts, start }) {
    const box = add(parent, "div", { className: "live-slider" });
    write(add(box, "label", { htmlFor: id }), label);
    const shown = add(box, "span", { ariaHidden: "true" });
    const input = add(box, "input", { type: "range", id, name, max: texts.length - 1, value: start });
    ignoreScrolling(input);
    return () => {
      write(shown, texts[input.value]);
      input.setAttribute("aria-valuetext", texts[input.value]);
      return input.valueAsNumber;
    };
  }

  function choice(parent, id, { name, label, texts, start }) {
    const box = add(add(parent, "form"), "fieldset", { className: "live-choice" });
    write(add(box, "legend"), label);
    const inputs = texts.map((text, index) => {
      const option = add(box, "label");
      const input = add(option, "input", { type: "radio", name, value: text, checked: index === start });
      write(add(option, "span"), text);
      return input;
    });
    return () => inputs.findIndex((input) => input.checked);
  }

  function swatch({ kind, look }) {
    const make = (tag) => document.createElementNS("http://www.w3.org/2000/svg", tag);
    const svg = make("svg"), path = svg.appendChild(make("path"));
    const outline = { "fill": "none", "stroke": look.colour, "stroke-width": look.width };
    let attributes = { ...outline, "d": "M-12,0H12", "stroke-dasharray": look.dash?.map((x) => x * look.width) };
    if (kind === "ring") attributes = { ...outline, "d": live.MARKERS.o, "transform": "scale(5)", "stroke-width": 0.3 };
    else if (look.marker) attributes = { d: live.MARKERS[look.marker], transform: "scale(4)", fill: look.colour };
    else if (look.opacity) attributes = { d: "M-9,-6H9V6H-9Z", fill: look.colour, opacity: look.opacity };
    for (const [name, value] of Object.entries(attributes)) path.setAttribute(name, value);
    svg.setAttribute("viewBox", "-12 -7 24 14");
    svg.setAttribute("aria-hidden", "true");
    return svg;
  }

  // A histogram of the nearest distance. A sky with no satellite in view is in the total only.
  class Tally {
    constructor(edges) {
      Object.assign(this, { edges, counts: edges.slice(1).fill(0), total: 0 });
    }

    add({ nearest }) {
      const bin = nearest ? this.edges.findIndex((edge) => edge > nearest.km) - 1 : -1;
      if (bin >= 0) this.counts[bin]++;
      this.total++;
      this.last = nearest;
    }

    // The first few bars would be taller than the chart, so they grow from the axis.
    density() {
      return this.counts.map((count, k) => count / Math.max(this.total, FEW) / (this.edges[k + 1] - this.edges[k]));
    }
  }

  class Figure {
    constructor(figure, number) {
      this.data = JSON.parse(figure.querySelector(".live-data").textContent);
      this.item = lookUp(this.data.pool);
      const stage = document.createElement("div");
      stage.className = "live-stage";
      figure.prepend(stage);
      figure.classList.add("is-live");
      this.row = add(stage, "div", { className: "live-panels", role: "group", ariaLabel: figure.querySelector("img").alt });
      this.legend = add(stage, "ul", { className: "live-legend", ariaLabel: "Legend" });
      const controls = add(stage, "div", { className: "live-controls" });
      this.controls = this.data.controls.map((control, index) =>
        ({ slider, choice })[control.kind](controls, `live-${number}-${index}`, control));
      this.buttons = add(stage, "div", { className: "live-buttons" });
      this.sentence = add(stage, "p", { className: "live-sentence", role: "status" });

      const [, ...panels] = this.state();
      const kinds = { chart: live.Chart, globe: live.Globe, sky: live.SkyView };
      this.panels = panels.map((panel) => new kinds[panel.kind](this.row));
      this.scenes = this.panels.filter((panel) => panel.look);
      [this.scene] = this.scenes;
      this.addButtons(panels);
      this.alone = new live.Alone(stage, () => this.fit(stage));
      this.fit(stage);
      controls.addEventListener("input", () => this.show());
      // After Back, the browser restores the controls and sends no event of theirs.
      addEventListener("pageshow", () => this.state() === this.shown || this.show());
      this.followSize(stage);
      markOnScreen(stage);
    }

    state() {
      const index = this.controls.reduce((sum, read, k) => sum * this.data.controls[k].texts.length + read(), 0);
      return this.item(this.data.states[index]);
    }

    addButtons(panels) {
      const button = (textContent, onclick) => add(this.buttons, "button", { type: "button", textContent, onclick });
      if (this.data.speed) this.clock = new live.Clock(this.row, button("Play"), this.data.speed, () => this.draw());
      if (!panels.some(({ layers }) => layers.some(({ kind }) => kind === "tally"))) return;
      if (this.clock) {
        button("Skip a day", () => {
          this.clock.seconds += DAY_S;
          this.draw();
        });
      } else {
        button("Draw a sky", () => this.throwSkies(1));
        button(`Draw ${DRAWS}`, () => this.throwSkies(DRAWS));
      }
      this.counter = add(this.buttons, "span", { className: "live-counter" });
    }

    // Keep room for the longest sentence and legend, and give the panels what is left of the screen.
    fit(stage) {
      const states = this.data.states.map(this.item);
      const layersOf = ([, ...panels]) => panels.flatMap((panel) => panel.layers);
      const labelsOf = (state) => [...new Set(layersOf(state).map(({ look }) => look.label))].join();
      this.legend.style.minHeight = this.sentence.style.minHeight = "";
      const [, ...panels] = this.state();
      // A scene adds keys of its own to the legend.
      for (const scene of this.scenes) scene.show(panels[this.panels.indexOf(scene)]);
      this.writeLegend(layersOf(longest(states, labelsOf)));
      write(this.sentence, longest(states, ([sentence]) => sentence)[0]);
      [this.legend, this.sentence].forEach(neverShrink);

      const { gridAutoFlow, rowGap } = getComputedStyle(this.row);
      const rows = gridAutoFlow === "column" ? 1 : panels.length;
      const screen = this.alone.isOpen ? this.alone.room : document.documentElement.clientHeight - HEADER_PX;
      const room = screen - (stage.offsetHeight - this.row.offsetHeight);
      const tallest = Math.max(Math.floor(room / rows - parseFloat(rowGap)), SMALLEST_PANEL_PX);
      this.row.style.setProperty("--tallest", `${tallest}px`);
      this.show();
    }

    // Unlike innerHeight, clientHeight stays still while a phone's address bar slides away.
    followSize(stage) {
      const size = () => `${stage.clientWidth} by ${document.documentElement.clientHeight}`;
      let fitted = size();
      const follow = () => {
        if (size() === fitted || !stage.clientWidth) return;
        fitted = size();
        requestAnimationFrame(() => this.fit(stage));
      };
      new ResizeObserver(follow).observe(stage);
      addEventListener("resize", follow);
    }

    writeLegend(layers) {
      const keys = [...layers, ...this.scenes.flatMap((scene) => scene.keys())];
      this.legend.replaceChildren();
      for (const [label, key] of new Map(keys.map((each) => [each.look.label, each]))) {
        if (!label) continue;
        const entry = add(this.legend, "li");
        entry.append(swatch(key));
        write(add(entry, "span"), label);
      }
    }

    show() {
      const state = this.state(), [sentence, ...panels] = state;
      const layers = panels.flatMap((panel) => panel.layers);
      this.panels.forEach((panel, index) => panel.show(panels[index]));
      const edges = layers.find(({ kind }) => kind === "tally")?.edges;
      if (edges && state !== this.shown) {
        cancelAnimationFrame(this.throwing);
        this.tally = new Tally(edges);
        this.sampledAt = this.clock?.seconds ?? 0;
        this.tally.add(this.scene.look(this.sampledAt));
      }
      this.shown = state;

      this.writeLegend(layers);
      write(this.sentence, sentence);
      this.draw();
      [this.legend, this.sentence].forEach(neverShrink);
    }

    // A few at a time, so that the reader sees the histogram settle.
    throwSkies(count) {
      const atOnce = matchMedia("(prefers-reduced-motion: reduce)").matches;
      const now = atOnce ? count : Math.min(count, DRAWS_A_FRAME);
      for (let k = 0; k < now; k++) {
        this.scene.redraw();
        this.tally.add(this.scene.look(0));
      }
      this.draw();
      if (count > now) this.throwing = requestAnimationFrame(() => this.throwSkies(count - now));
    }

    draw() {
      const { clock, tally } = this, seconds = (clock?.seconds ?? 0) % (this.data.loop || Infinity);
      while (tally && this.sampledAt + SAMPLE_EVERY_S <= seconds) {
        this.sampledAt += SAMPLE_EVERY_S;
        tally.add(this.scene.look(this.sampledAt));
      }
      for (const panel of this.panels) panel.draw(seconds, tally);
      if (!tally) return;
      const hours = `${((tally.total - 1) * SAMPLE_EVERY_S / 3600).toFixed(1)} hours watched.`;
      const last = tally.last ? `Nearest: ${written(Math.round(tally.last.km))} km.` : "None is in view.";
      this.counter.textContent = `${clock ? hours : `Sky number ${written(tally.total)}.`} ${last}`;
    }
  }

  Object.assign(live, { ignoreScrolling, markOnScreen, written });
  document.addEventListener("DOMContentLoaded", () => {
    document.querySelectorAll("figure.live-figure").forEach((figure, number) => {
      figure.live = new Figure(figure, number);
    });
  });
})();
