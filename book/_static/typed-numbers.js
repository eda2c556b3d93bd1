// Read numbers as people type them, for the answer boxes and the closing page's tools.
(() => {
  // Each way to write digits, and how to make it plain. "1,000" fits two of them.
  const STYLES = [
    [/^(\d+\.?\d*|\.\d+)$/, (text) => text],
    [/^\d+,\d+$/, (text) => text.replace(",", ".")],
    [/^[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/, (text) => text.replaceAll(",", "")],
    [/^[1-9]\d{0,2}( \d{3})+([.,]\d+)?$/, (text) => text.replaceAll(" ", "").replace(",", ".")],
  ];
  const NUMBER = /^([+-]?)([\d., ]*[\d.])(?:(?:e| ?[x×*·] ?10(?:\^|\*\*))([+-]?\d+))?$/i;
  const RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻";

  /** Every value that a decimal, with or without a power of ten, could have. */
  function decimals(text) {
    const [, sign, digits, power] = text.match(NUMBER) ?? [];
    if (!digits) return [];
    const fitting = STYLES.filter(([pattern]) => pattern.test(digits));
    // Nobody groups thousands before a power of ten, so 6,043e3 has one meaning.
    const meant = power ? fitting.slice(0, 1) : fitting;
    return meant.map(([, plain]) => Number(`${sign}${plain(digits)}e${power ?? 0}`));
  }

  /** The same, for one that may be a percentage or a fraction. */
  function numbers(text) {
    if (text.endsWith("%")) return decimals(text.slice(0, -1).trim()).map((x) => x / 100);
    const parts = text.split("/").map((part) => decimals(part.trim()));
    if (parts.length === 1) return parts[0];
    if (parts.length > 2) return [];
    return parts[0].flatMap((above) => parts[1].map((below) => above / below));
  }

  /** Every way to cut the text at its separators into this many numbers. */
  function lists(text, size, separator) {
    if (size === 1) return numbers(text).map((x) => [x]);
    return [...text.matchAll(separator)].flatMap((cut) => {
      const rest = text.slice(cut.index + cut[0].length);
      return numbers(text.slice(0, cut.index)).flatMap((first) =>
        lists(rest, size - 1, separator).map((others) => [first, ...others]),
      );
    });
  }

  /** Every list of this size that the reader could mean. */
  function readings(typed, size) {
    const lowered = (raised) => [...raised].map((c) => "0123456789-"[RAISED.indexOf(c)]).join("");
    const text = typed
      .replace(/[−–]/g, "-")
      .replace(new RegExp(`[${RAISED}]+`, "g"), (raised) => `^${lowered(raised)}`)
      .replace(/\s+/g, " ")
      .replace(/^ ?[[(](.*)[\])] ?$/, "$1")
      .replace(/[,;] ?$/, "")
      .trim();
    const separator = text.includes(";") ? / ?; ?/g : /,? and | ?, ?| /g;
    const found = lists(text, size, separator);
    return [...new Map(found.map((list) => [String(list), list])).values()];
  }

  window.live = Object.assign(window.live ?? {}, { readings });
})();
