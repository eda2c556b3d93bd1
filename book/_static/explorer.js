// The explorer page: leo's three random skies on Table I's link, in the browser.
// tests/test_explorer.py holds the plotted values to the Python module.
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
  function metrics(model, setting, latitude) {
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

  function plot(title, quantity, results, latitude) {
    const x = (degrees) => 48 + degrees * 3.1, y = (p) => 170 - 160 * p;
    const ticks = [0, 30, 60, 90].map((d) =>
      `<path class="grid" d="M${x(d)} 10V170"/><text x="${x(d)}" y="187" text-anchor="middle">${d}</text>`);
    const levels = [0, 0.5, 1].map((p) =>
      `<path class="grid" d="M48 ${y(p)}H327"/><text x="42" y="${y(p) + 4}" text-anchor="end">${p}</text>`);
    const curves = MODELS.map((model) => {
      const points = results[model].map((each, d) => `${x(d).toFixed(1)},${y(each[quantity]).toFixed(4)}`);
      return `<polyline class="curve ${model}" points="${points.join(" ")}"/>`;
    });
    return ticks.join("") + levels.join("") + `<path class="cursor" d="M${x(latitude)} 10V170"/>`
      + curves.reverse().join("")
      + `<text x="187" y="205" text-anchor="middle">User latitude (°)</text>`
      + `<text transform="translate(12 90) rotate(-90)" text-anchor="middle">${title}</text>`;
  }

  function globe(setting) {
    const { satellites, altitude, inclination, latitude } = setting;
    const shell = 130, earth = shell * EARTH / (EARTH + altitude);
    const view = 0.6 * latitude * RAD, tilt = inclination * RAD, phi = latitude * RAD;
    const project = (x, y, z, radius) => ({
      at: `${(radius * y).toFixed(1)} ${(radius * (x * sin(view) - z * cos(view))).toFixed(1)}`,
      front: x * cos(view) + z * sin(view) > 0,
    });
    let seed = 1, dots = "";
    const random = () => 2 * PI * (seed = (seed * 48271) % 2147483647) / 2147483647;
    for (let n = 0; n < satellites; n++) {
      const node = random(), u = random(), level = sin(u) * cos(tilt);
      const { at, front } = project(cos(node) * cos(u) - sin(node) * level,
        sin(node) * cos(u) + cos(node) * level, sin(u) * sin(tilt), shell);
      if (front) dots += `M${at}h0`;
    }
    const cap = capAngle(capFraction(altitude, maxRange(setting)));
    const rim = Array.from({ length: 60 }, (_, j) => {
      const north = sin(cap) * cos(j * PI / 30), east = sin(cap) * sin(j * PI / 30);
      return project(cos(cap) * cos(phi) - north * sin(phi), east,
        cos(cap) * sin(phi) + north * cos(phi), shell).at;
    });
    const equator = `M${-earth} 0A${earth} ${earth * sin(view)} 0 0 0 ${earth} 0`;
    return `<circle class="grid" r="${shell}"/><circle class="earth" r="${earth}"/>`
      + `<path class="grid" d="${equator}"/><path class="cap" d="M${rim.join("L")}Z"/>`
      + `<path class="dots" d="${dots}"/>`
      + `<circle class="user" r="3" transform="translate(${project(cos(phi), 0, sin(phi), earth).at})"/>`;
  }

  const python = (s) => `import leo

sky = leo.Inclined(${s.satellites}, altitude_km=${s.altitude}, inclination_deg=${s.inclination})
user = leo.User(latitude_deg=${s.latitude}, min_elevation_deg=${s.mask})
print(leo.visibility(sky, user))
print(leo.coverage(sky, user, leo.Link(), threshold_db=${s.threshold}))`;

  function draw(root) {
    const part = (id) => root.querySelector(`#${id}`), setting = {};
    for (const slider of root.querySelectorAll("input")) {
      setting[slider.name] = slider.valueAsNumber;
      root.querySelector(`output[for=${slider.id}]`).value = slider.value + slider.dataset.unit;
    }
    const results = Object.fromEntries(MODELS.map((model) =>
      [model, LATITUDES.map((latitude) => metrics(model, setting, latitude))]));
    part("visibility").innerHTML = plot("Visibility", "visibility", results, setting.latitude);
    part("coverage").innerHTML = plot("Coverage", "coverage", results, setting.latitude);
    part("globe").innerHTML = globe(setting);
    part("call").textContent = python(setting);
    for (const cell of root.querySelectorAll("td[data-model]")) {
      cell.textContent = results[cell.dataset.model][setting.latitude][cell.dataset.metric].toFixed(3);
    }
  }

  document.addEventListener("DOMContentLoaded", () => {
    const root = document.querySelector("div#explorer");
    root.addEventListener("input", () => draw(root));
    draw(root);
  });
})();
