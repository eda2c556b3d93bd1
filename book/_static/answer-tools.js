// The closing page's two tools. Python computed their curves (answer_tools.py), and
// tests/site/test_answer_tools.py holds what they say to it.
(() => {
  const { answers, readings, Address } = window.live;
  const MAPS = {
    Urban: "Where people live (urban)",
    Rural: "Over inhabited land (rural)",
    Even: "Over land and sea (even)",
  };
  const CHOICES = {
    latitude: answers.latitudes.map((degrees) => [degrees, `${degrees}°`]),
    map: Object.entries(MAPS),
    country: Object.entries(answers.countries).map(([code, { name }]) => [code, name]),
    fleet: Object.keys(answers.limits).map((name) => [name, name]),
  };
  const NUMBERS = {
    users: { least: 1, most: 1e10, isCount: true },
    demand: { least: 1e-6, most: 1e6, unit: /(Mbit\/s|Mb\/s|Mbps)$/i },
    capacity: { least: 1e-3, most: 1e5, unit: /(Gbit\/s|Gb\/s|Gbps)$/i },
    oversubscription: { least: 1, most: 1e4, unit: /: ?1$/ },
  };
  Object.assign(NUMBERS, { satellite: NUMBERS.capacity, plan: NUMBERS.demand });

  class Refusal extends Error {}

  const written = (value, digits = 10) =>
    value.toLocaleString("en", { maximumSignificantDigits: digits, useGrouping: value >= 1e4 });
  const percent = (share) => `${written(100 * share, 2)}%`;
  const sum = (values) => values.reduce((total, each) => total + each, 0);
  const labelOf = (control) => control.parentNode.firstChild.textContent.trim();

  /** As `rounded` in leo/companion/plans.py, but a small value keeps its digits. */
  function rounded(value) {
    const most = value / 50, power = 10 ** Math.floor(Math.log10(most));
    const step = 5 * power <= most ? 5 * power : power;
    return written(step * Math.round(value / step));
  }

  function numberIn(box) {
    const { least, most, unit, isCount } = NUMBERS[box.name];
    const text = box.value.trim().replace(unit ?? "", "");
    let found = readings(text, [isCount]).flat();
    // A count has no decimals, so its comma groups thousands, and its point may.
    if (isCount && /[,，]/.test(text)) found = found.slice(-1);
    if (found.length > 1) {
      throw new Refusal(`${labelOf(box)}: do you mean ${found.join(" or ")}? Please type it in that form.`);
    }
    if (found[0] >= least && found[0] <= most) return found[0];
    const got = box.value.trim() ? `, and not “${box.value}”` : "";
    throw new Refusal(`${labelOf(box)}: please type one number from ${written(least)} to ${written(most)}${got}.`);
  }

  /** The piece of a rising list that holds x, and how far along it x is. */
  function piece(stops, x) {
    const k = Math.min(Math.max(stops.findLastIndex((stop) => stop <= x), 0), stops.length - 2);
    return [k, (x - stops[k]) / (stops[k + 1] - stops[k])];
  }

  /** The inequalities are linear, so a blend of two fleets serves the blended traffic. */
  function shellsFor({ full_satellites: stops, shells }, full) {
    if (full > stops.at(-1)) return shells.at(-1).map((size) => size * full / stops.at(-1));
    const [k, along] = piece(stops, full);
    return shells[k].map((size, j) => size + along * (shells[k + 1][j] - size));
  }

  function beyondSpectrum({ beyond_spectrum: shares }, gbps) {
    const [k, along] = piece(answers.trafficGbps, gbps);
    return shares[k] + Math.min(Math.max(along, 0), 1) * (shares[k + 1] - shares[k]);
  }

  function fleetForUsers({ users, demand, capacity, latitude, map }) {
    if (demand >= answers.beamMbps) {
      throw new Refusal(`No fleet can do it: a user gets at most one beam, and ours carries ${Math.floor(answers.beamMbps)} Mbit/s.`);
    }
    if (demand > 1000 * capacity) throw new Refusal("No fleet can do it: one user asks for more than a whole satellite carries.");
    const curve = answers.sizes[`${map} ${latitude}`], gbps = users * demand / 1000;
    const shells = shellsFor(curve, gbps / capacity), size = sum(shells);
    const forCoverage = curve.for_coverage, forTraffic = curve.for_traffic * gbps / capacity;
    const tilts = shells.flatMap((each, j) => (each < size / 20 ? [] : [`${Math.round(100 * each / size)}% at ${curve.tilts_deg[j]}°`]));

    const traffic = map === "Even" ? "Traffic" : "Traffic in the busiest region";
    const alone = `coverage alone would need ${rounded(forCoverage)}`;
    const byTraffic = `the traffic alone would need ${rounded(Math.ceil(forTraffic))}`;
    let decider = forCoverage > forTraffic ? `Coverage decides; ${byTraffic}.` : `${traffic} decides; ${alone}.`;
    if (Math.max(forCoverage, forTraffic) < 0.95 * size) decider = `Coverage and traffic decide together: ${alone}, and ${byTraffic}.`;
    const beyond = beyondSpectrum(curve, gbps);
    return [
      `About ${rounded(size)} satellites`,
      `That is for ${written(users)} active ${users === 1 ? "user" : "users"} at ${written(demand)} Mbit/s. ${decider}`,
      `The larger shells: ${tilts.join(", ")}.`,
      beyond >= 0.005 && `But about ${percent(beyond)} of the traffic is in places that ask for more than their spectrum can carry, whatever the fleet.`,
    ];
  }

  function usersForFleet({ country, fleet, satellite, plan, oversubscription }) {
    if (plan > 1000 * satellite) throw new Refusal("No fleet can do it: the plan is faster than a whole satellite.");
    const { name, population } = answers.countries[country], terms = answers.limits[fleet][country];
    const bounds = terms.map(([helpers, km2]) => satellite * helpers + answers.gbpsPerKm2 * km2); // Eq. (19.8)
    const gbps = Math.min(...bounds), [helpers, km2] = terms[bounds.indexOf(gbps)];
    const active = 1000 * gbps / plan, subscribers = active * oversubscription;

    const seen = `The satellites decide: on average ${written(helpers, 3)} can see`;
    let decider = km2 ? `${seen} its main part. The spectrum limits its far-off parts.` : `${seen} some part of it.`;
    if (!helpers) decider = `The spectrum decides: its ${written(km2)} km² have room for no more beams.`;
    const share = subscribers > population ? "more than its whole population" : `${percent(subscribers / population)} of its population`;
    const people = (count) => (count < 50 ? written(Math.floor(count)) : rounded(count));
    return [
      `At most ${rounded(gbps)} Gbit/s, or ${people(subscribers)} subscribers`,
      `${name}: that is ${share}. Of them, ${people(active)} can be active at ${written(plan)} Mbit/s.`,
      decider,
      !helpers && km2 < 4 * answers.beamKm2 && "But a land this small can get several times as much, since a beam spills over its borders.",
    ];
  }

  const TOOLS = { "fleet-tool": fleetForUsers, "users-tool": usersForFleet };
  const forms = Object.keys(TOOLS).map((id) => document.getElementById(id));
  const controls = forms.flatMap((form) => [...form.elements]);

  /** The first line is the answer, in bold. Typed text is only ever shown as text. */
  function show(form, note = "") {
    let lines;
    try {
      const values = [...form.elements].map((each) => [each.name, each.name in NUMBERS ? numberIn(each) : each.value]);
      lines = TOOLS[form.id](Object.fromEntries(values));
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      lines = ["", error.message];
    }
    const result = form.querySelector(".result");
    result.classList.toggle("refused", !lines[0]);
    result.replaceChildren(...[...lines, note].filter(Boolean).map((textContent) => Object.assign(document.createElement("p"), { textContent })));
  }

  /** Set a control from the address. If that names no choice of ours, say so. */
  function take(control, text) {
    control.value = control.dataset.start ?? control.defaultValue;
    if (text === null) return "";
    if (!control.options) {
      control.value = text;
      return "";
    }
    const isMeant = (option) => [option.value, option.text].some((each) => each.toLowerCase() === text.toLowerCase());
    const chosen = [...control.options].find(isMeant);
    if (!chosen) return `${labelOf(control)}: there is no choice “${text}”, so you see ${control.selectedOptions[0].text}.`;
    control.value = chosen.value;
    return "";
  }

  function open(query) {
    const given = new URLSearchParams(query);
    for (const form of forms) {
      show(form, [...form.elements].map((each) => take(each, given.get(each.name))).filter(Boolean).join(" "));
    }
  }

  for (const control of controls) {
    control.setAttribute("autocomplete", "off"); // after Back, the address says what to show
    control.spellcheck = false;
    for (const [value, text] of CHOICES[control.name] ?? []) control.add(new Option(text, value));
  }
  const address = new Address(open, () => controls.map(({ name, value }) => [name, value]));
  address.read();
  for (const form of forms) {
    form.addEventListener("input", () => {
      show(form);
      address.changed(form === forms[0] ? "" : "#users-for-this-fleet");
    });
    form.addEventListener("submit", (event) => event.preventDefault());
    form.hidden = false;
  }
})();
