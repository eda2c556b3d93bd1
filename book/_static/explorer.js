// The explorer page: leo's three random skies on Table I's link, in the browser.
// tests/site/test_explorer.py holds the plotted values to the Python module.
(() => {
  const EARTH = 6371, SNR_AT_1_KM = 10 ** 7.3, K = 100, RAD = Math.PI / 180;
  const { sin, cos, sqrt, min, max, PI } = Math;
  const LATITUDES = Array.from({ length: 91 }, (_, degree) => degree);
  const MODELS = ["Uniform", "Effective", "Inclined"];

  const clamp = (x, low, high) => min(max(x, low), high);
  const capFraction = (h, r) => (r * r - h * h) / (4 * EARTH * (EARTH + h));
  const capAngle = (fraction) => 2 * Math.asin(sqrt(fraction));
  function maxRange({ altitude: h, mask }) {
    const rise = EARTH * sin(mask * RAD);
    return sqrt(h * (h + 2 * EARTH) + rise * rise) - rise;
  }

  // Midpoint rule on [0, 1], crowded towards both ends: pairs of node and weight.
  const rule = (count) => Array.from({ length: count }, (_, j) => {
    const t = PI * (j + 0.5) / count;
    return [(1 - cos(t)) / 2, sin(t) * sin(PI / (2 * count))];
  });
  const NODE_RULE = rule(24), GAIN_RULE = rule(72);

  // P(one satellite is in the cap): its orbit's arc there, averaged over the node.
  function inCap(cap, latitude, tilt) {
    const mean = sin(latitude) * cos(tilt), swing = max(cos(latitude) * sin(tilt), 1e-12);
    const rim = sin(cap), base = cos(cap);
    const from = Math.acos(clamp((mean + rim) / swing, -1, 1));
    const to = Math.acos(clamp((mean - rim) / swing, -1, 1));
    if (to <= from) return 0;
    let sum = 0;
    for (const [node, weight] of NODE_RULE) {
      const offset = mean - swing * cos(from + (to - from) * node);
      sum += weight * Math.atan(sqrt(max(rim * rim - offset * offset, 0)) / base);
    }
    return sum * (to - from) / (PI * PI);
  }

  function distanceCdf(model, { satellites, altitude, inclination }, latitude) {
    const turning = min(inclination, 180 - inclination);
    let count = satellites, share = (fraction) => fraction;
    if (model === "Effective") {
      const spread = sin((turning - latitude) * RAD) * sin((turning + latitude) * RAD);
      count = latitude > turning ? 0 : satellites * 2 / PI / sqrt(spread);
    } else if (model === "Inclined") {
      share = (fraction) => inCap(capAngle(fraction), latitude * RAD, turning * RAD);
    }
    return (r) => r <= altitude ? 0 : 1 - (1 - share(capFraction(altitude, r))) ** count;
  }

  // The Rician amplitude lies within 6 of its peak, where I0 has an asymptotic series.
  const PEAK = sqrt(2 * K), WEAKEST = PEAK - 6, STRONGEST = PEAK + 6;
  const amplitudeDensity = (b) =>
    sqrt(b / (2 * PI * PEAK)) * Math.exp(-((b - PEAK) ** 2) / 2) * (1 + 1 / (8 * b * PEAK));
  function overAmplitude(from, to, value) {
    [from, to] = [from, to].map((b) => clamp(b, WEAKEST, STRONGEST));
    if (to <= from) return 0;
    return GAIN_RULE.reduce((sum, [node, weight]) => {
      const b = from + (to - from) * node;
      return sum + weight * (to - from) * amplitudeDensity(b) * value(b);
    }, 0);
  }

  // Coverage is the distance CDF at the range that the gain can reach, averaged.
  function metrics(model, setting, northOrSouth) {
    const latitude = Math.abs(northOrSouth);
    const cdf = distanceCdf(model, setting, latitude), far = maxRange(setting);
    const { altitude: h, inclination, threshold } = setting;
    const kmPerAmplitude = sqrt(SNR_AT_1_KM / 10 ** (threshold / 10) / (2 * K + 2));
    const gap = (latitude - min(inclination, 180 - inclination)) * RAD;
    const corner = min(sqrt(h * h + 4 * EARTH * (EARTH + h) * sin(gap / 2) ** 2), far);
    const [first, middle, last] = [h, corner, far].map((r) => r / kmPerAmplitude);
    const visibility = cdf(far), reached = (b) => cdf(b * kmPerAmplitude);
    const coverage = overAmplitude(first, middle, reached) + overAmplitude(middle, last, reached)
      + visibility * overAmplitude(last, Infinity, () => 1);
    return { visibility, coverage: min(coverage, visibility) };
  }

  const MOST_SATELLITES = 20000, MOST_DRAWN = 5000; // more would make the globe stutter
  const evenly = (least, most, step) =>
    Array.from({ length: (most - least) / step + 1 }, (_, k) => Number((least + k * step).toFixed(1)));
  const ROUND_SIZES = [1, 10, 100, 1000]
    .flatMap((scale) => [...evenly(10, 18, 2), ...evenly(20, 45, 5), ...evenly(50, 90, 10)].map((size) => scale * size))
    .filter((size) => size <= MOST_SATELLITES);
  // By their names in the address. A slider has stops, and its box takes any value between them.
  const CONTROLS = {
    satellites: { label: "Satellites", unit: "", stops: [...evenly(1, 9, 1), ...ROUND_SIZES], whole: true },
    altitude: { label: "Altitude", unit: " km", stops: evenly(200, 2000, 10) },
    inclination: { label: "Inclination", unit: "°", stops: evenly(0, 180, 1) },
    mask: { label: "Mask", unit: "°", stops: evenly(0, 60, 1) },
    threshold: { label: "Threshold", unit: " dB", stops: evenly(-10, 30, 0.5) },
    latitude: { label: "Latitude", unit: "°", stops: evenly(-90, 90, 1) },
  };
  const withUnit = (name, value) => window.live.written(value) + CONTROLS[name].unit;
  // Other sites add keys to a shared address, such as utm_source. One that is meant for us
  // starts like a setting, or has the same letters but for one.
  function resembles(key, name) {
    const unshared = [...new Set(key + name)].filter((letter) => key.includes(letter) !== name.includes(letter));
    return key.startsWith(name.slice(0, 3)) || unshared.length <= 1;
  }
  const NAMES = { Uniform: "Uniform", Effective: "<i>N</i><sub>eff</sub>", Inclined: "Inclined" };
  const METRICS = { visibility: "Visibility", coverage: "Coverage" };
  const SPIN_RAD_S = 7.292115e-5, GM_KM3_S2 = 398600.4418, TIMES_LIFE = 60, YOUR_LONGITUDE = 20;

  const each = (items, write) => items.map(write).join("");
  const key = (mark, name) => `<li><svg viewBox="-12 -7 24 14" aria-hidden="true">${mark}</svg><span>${name}</span></li>`;
  const STAGE = `<div class="live-stage">
    <p class="instead" role="alert"></p>
    <div class="live-panels" role="group">
      ${each(Object.entries(METRICS), ([metric, title]) =>
        `<svg class="${metric}" role="img" aria-label="${title} against latitude, for the three models in the table"></svg>`)}
    </div>
    <ul class="live-legend" aria-label="Legend">
      ${key('<path d="M0-5L5 4H-5Z"/>', "You")}
      ${key('<circle class="lit" r="4"/>', "In view")}
      ${key('<circle class="ring" r="5"/>', "Nearest")}
      ${each(MODELS, (model) => key(`<path class="curve ${model}" d="M-12 0H12"/>`, NAMES[model]))}
    </ul>
    <div class="live-controls">
      ${each(Object.entries(CONTROLS), ([name, { label, unit, stops }]) => `<div class="live-slider">
        <label for="type-${name}">${label}</label>
        <span><input type="number" id="type-${name}" name="${name}" step="any" autocomplete="off">${unit}</span>
        <input type="range" name="${name}" aria-label="${label}" max="${stops.length - 1}" autocomplete="off">
      </div>`)}
    </div>
    <div class="live-buttons"><button type="button" class="pause"></button></div>
    <div role="status"><p class="live-sentence"></p><p class="note"></p></div>
    <table class="table">
      <thead><tr><th class="where"></th>${each(Object.values(METRICS), (title) => `<th>${title}</th>`)}</tr></thead>
      <tbody>${each(MODELS, (model) => `<tr><td>${NAMES[model]}</td>
        ${each(Object.keys(METRICS), (metric) => `<td data-model="${model}" data-metric="${metric}"></td>`)}</tr>`)}
      </tbody>
    </table>
    <details><summary>The last row, in Python</summary><pre></pre></details>
  </div>`;

  function plot(svg, metric, results, latitude, yours) {
    const right = svg.clientWidth - 9, top = 22, bottom = svg.clientHeight - 34, left = 26;
    const x = (degrees) => left + (right - left) * degrees / 90, y = (p) => bottom - (bottom - top) * p;
    const text = (across, down, words, anchor = "middle") =>
      `<text x="${across}" y="${down}" text-anchor="${anchor}">${words}</text>`;
    const points = (model) => results[model].map((at, d) => `${x(d).toFixed(1)},${y(at[metric]).toFixed(4)}`);
    svg.innerHTML = [
      each([0, 30, 60, 90], (d) => `<path class="grid" d="M${x(d)} ${top}V${bottom}"/>${text(x(d), bottom + 15, d)}`),
      each([0, 0.5, 1], (p) => `<path class="grid" d="M${left} ${y(p)}H${right}"/>${text(left - 5, y(p) + 4, p, "end")}`),
      `<path class="cursor" d="M${x(latitude)} ${top}V${bottom}"/>`,
      each(MODELS.toReversed(), (model) => `<polyline class="curve ${model}" points="${points(model).join(" ")}"/>`),
      `<path d="M${x(latitude)} ${y(yours[metric]) - 6}l6 10h-12Z"/>`,
      text(x(45), bottom + 30, "Latitude (° N or S)"),
      text(x(45), 12, METRICS[metric]),
    ].join("");
  }

  // The same random angles for every fleet, so that a slider changes only its own thing.
  let seed = 1;
  const randomAngle = () => 360 * (seed = (seed * 48271) % 2147483647) / 2147483647;
  const [NODES, PHASES] = [0, 1].map(() => Array.from({ length: MOST_DRAWN }, randomAngle));

  // A panel for the shared globe, as leo/companion/live/globe.py would describe it.
  function globePanel(setting) {
    const { satellites, altitude, inclination, latitude } = setting;
    const user = [latitude, YOUR_LONGITUDE], radius = 1 + altitude / EARTH;
    const cap = capAngle(capFraction(altitude, maxRange(setting))) / RAD;
    const orbits = { inclination, node: NODES.slice(0, satellites), phase: PHASES.slice(0, satellites) };
    const omega = sqrt(GM_KM3_S2 / (EARTH + altitude) ** 3);
    const earth = { km: EARTH, spin: SPIN_RAD_S };
    return {
      frame: { earth, user, view: [0.7 * latitude, YOUR_LONGITUDE], extent: 1.33, drift: 0 },
      layers: [
        { kind: "cap", centre: user, angle: cap, radius, look: { colour: "#E6AB02", opacity: 0.35 } },
        { kind: "fleet", orbits, radius, omega, cap, look: { colour: "#0072B2", size: satellites > 1500 ? 2.2 : 3.5 } },
      ],
    };
  }

  function sentence({ inclination, latitude }, { visibility, coverage }) {
    const percent = (chance) => `${(100 * chance).toFixed(1)}%`;
    const beyond = Math.abs(latitude) > min(inclination, 180 - inclination);
    return `On random orbits, a satellite is in view ${percent(visibility)} of the time at ${withUnit("latitude", latitude)}, and you are covered ${percent(coverage)} of the time.`
      + (beyond ? ` None passes straight overhead so far ${latitude < 0 ? "south" : "north"}, which is why ${NAMES.Effective} gives zero.` : "");
  }

  const python = (s) => `import leo

sky = leo.Inclined(${s.satellites}, altitude_km=${s.altitude}, inclination_deg=${s.inclination})
user = leo.User(latitude_deg=${s.latitude}, min_elevation_deg=${s.mask})
print(leo.visibility(sky, user))
print(leo.coverage(sky, user, leo.Link(), threshold_db=${s.threshold}))`;

  // It takes the place of the page's still, and its presets from the page's list.
  class Explorer {
    constructor(root, figure, list) {
      root.innerHTML = STAGE;
      figure.prepend(root);
      this.part = (selector) => root.querySelector(selector);
      this.setting = {};
      this.cells = root.querySelectorAll("td[data-model]");
      const panels = this.part(".live-panels");
      panels.ariaLabel = figure.querySelector("img").alt;
      this.globe = new window.live.Globe(panels);
      this.clock = new window.live.Clock(panels, this.part(".pause"), TIMES_LIFE, (seconds) => this.globe.draw(seconds));
      this.presets = [...list.children].map((item) => this.addPreset(item));
      list.classList.add("has-buttons");

      this.opening = list.dataset.opening;
      this.address = new window.live.Address((query) => this.open(query), () => this.setting);
      this.address.read();
      for (const name in CONTROLS) this.listen(name);
      this.alone = new window.live.Alone(this.part(".live-stage"), () => this.show());
      window.live.markOnScreen(this.part(".live-stage"));
      new ResizeObserver(() => panels.clientWidth && this.show()).observe(panels);
    }

    inputs(name) {
      return ["range", "number"].map((type) => this.part(`[type=${type}][name=${name}]`));
    }

    listen(name) {
      const [slider, box] = this.inputs(name);
      window.live.ignoreScrolling(slider);
      slider.addEventListener("input", () => this.change({ [name]: CONTROLS[name].stops[slider.value] }));
      box.addEventListener("change", () => this.change({ [name]: box.value }));
    }

    addPreset(item) {
      const button = Object.assign(document.createElement("button"), { type: "button" });
      button.textContent = item.dataset.name;
      button.addEventListener("click", () => this.change(item.dataset.setting));
      this.part(".pause").before(button);
      return { button, note: item.textContent, values: [...new URLSearchParams(item.dataset.setting)] };
    }

    // Take one value, or the nearest that can be shown. If they differ, return the reason.
    take(name, text) {
      const names = Object.keys(CONTROLS);
      if (!names.includes(name)) {
        const isMisspelt = names.some((own) => resembles(name.toLowerCase(), own));
        return isMisspelt ? `There is no setting “${name}”, only ${names.join(", ")}.` : "";
      }
      const { label, stops, whole } = CONTROLS[name], least = stops[0], most = stops.at(-1);
      const digits = whole ? text.replace(/,(?=\d{3}$)/, "") : text; // as we write 20,000
      const asked = text.trim() ? Number(digits.replace("−", "-")) : NaN;
      if (!Number.isNaN(asked)) this.setting[name] = clamp(whole ? Math.round(asked) : asked, least, most);
      if (this.setting[name] === asked) return "";
      const allowed = `a ${whole ? "whole " : ""}number from ${withUnit(name, least)} to ${withUnit(name, most)}`;
      return `${label} must be ${allowed}, so you see ${withUnit(name, this.setting[name])}${text && ` instead of “${text}”`}.`;
    }

    set(query) {
      const reasons = [...new URLSearchParams(query)].map(([name, text]) => this.take(name, text));
      this.part(".instead").textContent = reasons.filter(Boolean).join(" ");
    }

    change(query) {
      this.set(query);
      this.showControls();
      this.show();
      this.address.changed();
    }

    open(query) {
      this.set(this.opening);
      this.set(query);
      this.showControls();
      this.show();
    }

    showControls() {
      for (const [name, value] of Object.entries(this.setting)) {
        const [slider, box] = this.inputs(name);
        slider.value = CONTROLS[name].stops.findIndex((stop) => stop >= value);
        slider.ariaValueText = withUnit(name, value);
        box.value = value;
      }
    }

    // Each model at each latitude. Moving only the user needs no new curves.
    curves(setting) {
      const fleet = { ...setting, latitude: null };
      if (JSON.stringify(fleet) !== this.computedFor) {
        this.computedFor = JSON.stringify(fleet);
        this.results = Object.fromEntries(MODELS.map((model) =>
          [model, LATITUDES.map((degrees) => metrics(model, fleet, degrees))]));
      }
      return this.results;
    }

    show() {
      const { setting } = this, { latitude } = setting, results = this.curves(setting);
      const yours = Object.fromEntries(MODELS.map((model) => [model, metrics(model, setting, latitude)]));
      for (const metric in METRICS) plot(this.part(`.${metric}`), metric, results, Math.abs(latitude), yours.Inclined);
      this.globe.show(globePanel(setting));
      this.globe.draw(this.clock.seconds);
      this.part(".where").textContent = `At ${withUnit("latitude", latitude)}`;
      for (const cell of this.cells) {
        cell.textContent = yours[cell.dataset.model][cell.dataset.metric].toFixed(3);
      }
      const chosen = this.presets.find(({ values }) => values.every(([name, value]) => setting[name] === Number(value)));
      for (const preset of this.presets) preset.button.ariaPressed = preset === chosen;
      const undrawn = `The globe draws only ${MOST_DRAWN} of the satellites, but the charts and numbers count them all.`;
      this.part(".note").textContent = chosen?.note ?? (setting.satellites > MOST_DRAWN ? undrawn : "");
      this.part(".live-sentence").innerHTML = sentence(setting, yours.Inclined);
      this.part("pre").textContent = python(setting);
    }
  }

  document.addEventListener("DOMContentLoaded", () => {
    const [root, figure, list] = ["explorer", "three-models", "presets"].map((id) => document.getElementById(id));
    root.live = new Explorer(root, figure, list);
  });
})();
