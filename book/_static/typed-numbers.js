// Read numbers as people type them, for the answer boxes and the closing page's tools.
(() => {
  // Each way to write digits, and the mark that only groups them.
  const DECIMAL = [/^(\d+\.?\d*|\.\d+|\d+,\d+)$/, ""];
  const SPACES = [/^(\d+|[1-9]\d{0,2}( \d{3})+)([.,](\d+|(\d{3} )+\d{1,3}))?$/, " "];
  const COMMAS = [/^[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/, ","];
  const POINTS = [/^[1-9]\d{0,2}(\.\d{3})+(,\d+)?$/, "."];
  const STYLES = [DECIMAL, SPACES, COMMAS, POINTS];
  const NUMBER = /^([+-]?)([\d., ]*[\d.])(?:(?:e| ?[x×*·] ?10(?:\^|\*\*))([+-]?\d+))?$/i;
  const RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻";

  /** A decimal's value, or NaN. "1,000" and "1.000" fit two styles, so one is favoured. */
  function decimal(text, favoured) {
    const [, sign, digits = "", power] = text.trim().match(NUMBER) ?? [];
    // Nobody groups thousands before a power of ten, so 6,043e3 has one meaning.
    const style = [power ? DECIMAL : favoured, ...STYLES].find(([form]) => form.test(digits));
    if (!style) return NaN;
    return Number(`${sign}${digits.replaceAll(style[1], "").replace(",", ".")}e${power ?? 0}`);
  }

  /** A list of the one value, or an empty one. It may be a fraction, or have a unit. */
  function number(text, favoured, units) {
    const unit = Object.keys(units).find((each) => text.endsWith(each) && /[\d.] ?$/.test(text.slice(0, -each.length)));
    const parts = text.slice(0, unit && -unit.length).split("/").map((part) => decimal(part, favoured));
    if (parts.length > 2 || parts.some(Number.isNaN)) return [];
    return [parts[0] / (parts[1] ?? 1) / (units[unit] ?? 1)];
  }

  /** Every way to cut the text at its separators into a number for each of the styles. */
  function lists(text, [favoured, ...later], separator, units) {
    if (later.length === 0) return number(text, favoured, units).map((x) => [x]);
    return [...text.matchAll(separator)].flatMap((cut) => {
      const rest = text.slice(cut.index + cut[0].length);
      return number(text.slice(0, cut.index), favoured, units).flatMap((first) =>
        lists(rest, later, separator, units).map((others) => [first, ...others]),
      );
    });
  }

  /**
   * Every list that the reader could mean. `areLarge` says of each entry whether it runs
   * to thousands, since only then may "6.043" be 6043. `spellings` are those of the one
   * unit allowed. Without a unit, a number may be a percentage.
   */
  function readings(typed, areLarge, spellings = []) {
    const lowered = (raised) => [...raised].map((c) => "0123456789-"[RAISED.indexOf(c)]).join("");
    const text = typed
      .replace(/[\uff01-\uff5e]/g, (fullWidth) => fullWidth.normalize("NFKC"))
      .replace(/[\p{Pd}−]/gu, "-")
      .replace(new RegExp(`[${RAISED}]+`, "g"), (raised) => `^${lowered(raised)}`)
      .replace(/\s+/g, " ")
      .replace(/^ ?[[(](.*)[\])] ?$/, "$1")
      .replace(/[,;] ?$/, "")
      .trim();
    const separator = text.includes(";") ? / ?; ?/g : /,? and | ?, ?| /g;
    const units = spellings.length ? Object.fromEntries(spellings.map((each) => [each, 1])) : { "%": 100 };
    // A person keeps one habit throughout a list, so one plain decimal point settles it.
    const points = /\.(?!\d{3}(?!\d))/.test(text) ? DECIMAL : POINTS;
    const habits = [areLarge.map((isLarge) => (isLarge ? points : DECIMAL)), areLarge.map(() => COMMAS)];
    const found = habits.flatMap((styles) => lists(text, styles, separator, units));
    return [...new Map(found.map((list) => [String(list), list])).values()].sort(([a], [b]) => a - b);
  }

  window.live = Object.assign(window.live ?? {}, { readings });
})();
