// A chart or a diagram (leo/companion/live/flat.py). Vega draws its axes and marks.
(() => {
  const INK = "#222222", FONT = "system-ui, sans-serif";
  // Each marker's outline, in a square from -1 to 1.
  const MARKERS = {
    "o": "M1,0A1,1 0 1,1 -1,0A1,1 0 1,1 1,0Z",
    "s": "M-.9,-.9H.9V.9H-.9Z",
    "D": "M0,-1.2L1.2,0L0,1.2L-1.2,0Z",
    "^": "M0,-1.2L1.1,.8H-1.1Z",
    "v": "M0,1.2L1.1,-.8H-1.1Z",
    "x": "M-1,-.7L-.7,-1L0,-.3L.7,-1L1,-.7L.3,0L1,.7L.7,1L0,.3L-.7,1L-1,.7L-.3,0Z",
    "*": "M0,-1.3L.3,-.4H1.25L.5,.15L.75,1.05L0,.5L-.75,1.05L-.5,.15L-1.25,-.4H-.3Z",
  };

  const own = (name) => ({ signal: `parent.${name}` });
  const at = { x: { scale: "x", field: "x" }, y: { scale: "y", field: "y" } };
  // Every layer is a group with one mark of each type, of which only one has any data.
  const MARKS = {
    line: {
      ...at, defined: { field: "defined" }, strokeJoin: { value: "round" },
      stroke: own("colour"), strokeWidth: own("width"), strokeDash: own("dash"),
      fill: own("fill"), fillOpacity: own("opacity"),
    },
    symbol: { ...at, fill: own("colour"), shape: own("shape"), size: own("area") },
    text: {
      ...at, fill: own("colour"), text: own("text"), align: own("align"),
      baseline: { value: "middle" }, fontSize: { value: 13 }, font: { value: FONT },
    },
    image: {
      width: { signal: "width" }, height: { signal: "height" }, url: own("url"),
      aspect: { value: false },
    },
  };
  const MARK_OF = { dots: "symbol", text: "text", image: "image" };

  // Such as 0.25, 1500, 20,000 or 10⁻⁶.
  function tickText(value, log) {
    const power = Math.round(Math.log10(value));
    if (log && (power < -2 || power > 4) && Math.abs(value / 10 ** power - 1) < 1e-6) {
      return `10${[...String(power)].map((digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[digit] ?? "⁻").join("")}`;
    }
    return window.live.written(value, 5);
  }

  function axis(name, { title, limits, log, ticks }) {
    const [low, high] = limits.map(Math.log10), first = Math.ceil(low - 1e-6);
    const decades = log && Array.from({ length: Math.floor(high + 1e-6) - first + 1 }, (_, k) => 10 ** (first + k));
    const values = ticks ?? decades;
    return {
      scale: name, orient: name === "x" ? "bottom" : "left", title, tickCount: 5, grid: true,
      encode: { labels: { update: { text: { signal: `tickText(datum.value, ${log})` } } } },
      ...values && { values, tickCount: undefined },
      ...name === "y" && { minExtent: 34, maxExtent: 45 },
    };
  }

  function specOf(frame, outer, tallest, alone) {
    const padding = frame.axes ? { left: 63, right: 18, top: 8, bottom: 42 } : { left: 0, right: 0, top: 0, bottom: 0 };
    const span = ({ limits: [low, high] }) => Math.abs(high - low);
    const widest = outer - padding.left - padding.right, shape = span(frame.y) / span(frame.x);
    const onThePage = Math.min((innerWidth < 600 ? 0.5 : 0.72) * outer, 250);
    const wanted = frame.equal ? widest * shape : alone ? outer : onThePage;
    const height = Math.min(wanted, tallest - padding.top - padding.bottom);
    const width = frame.equal ? height / shape : widest;
    return {
      width, height, padding, autosize: "none",
      config: {
        aria: false,
        axis: {
          labelFont: FONT, titleFont: FONT, labelFontSize: 12, titleFontSize: 13, titleFontWeight: 400,
          labelColor: INK, titleColor: INK, gridColor: "#e2e2e2", labelOverlap: true,
        },
      },
      scales: ["x", "y"].map((name) => ({
        name, type: frame[name].log ? "log" : "linear", domain: frame[name].limits, zero: false,
        range: name === "x" ? "width" : "height",
      })),
      axes: frame.axes ? ["x", "y"].map((name) => axis(name, frame[name])) : [],
      data: [{ name: "fixed" }, { name: "moving" }],
      marks: ["fixed", "moving"].map((data) => ({
        type: "group", from: { data }, clip: true,
        encode: { update: { width: { signal: "width" }, height: { signal: "height" } } },
        data: Object.keys(MARKS).map((type) => ({ name: type, values: { signal: `parent.points.${type} || []` } })),
        marks: Object.entries(MARKS).map(([type, update]) => ({ type, from: { data: type }, encode: { update } })),
      })),
    };
  }

  function rowOf({ kind, look, x = [0], y = [0], png }) {
    const points = x.map((each, k) => ({ x: each, y: y[k], defined: each !== null && y[k] !== null }));
    const mark = MARK_OF[kind] ?? "line", filled = look.opacity !== undefined;
    return {
      ...look,
      points: { [mark]: mark === "line" ? points : points.filter((point) => point.defined) },
      width: filled ? 0 : look.width,
      dash: look.dash?.map((length) => length * look.width),
      fill: filled ? look.colour : null,
      shape: MARKERS[look.marker],
      area: look.size ** 2,
      url: png && `data:image/png;base64,${png}`,
    };
  }

  class Chart {
    constructor(parent) {
      this.element = parent.appendChild(document.createElement("div"));
      this.element.setAttribute("aria-hidden", "true"); // the figure has a text alternative
    }

    show({ frame, layers }) {
      const outer = this.element.clientWidth;
      const tallest = parseFloat(getComputedStyle(this.element).getPropertyValue("--tallest"));
      if (frame !== this.frame || outer !== this.outer || tallest !== this.tallest) {
        const spec = specOf(frame, outer, tallest, this.element.closest(".live-alone") !== null);
        const options = { mode: "vega", renderer: "svg", actions: false, tooltip: false, hover: false, expressionFunctions: { tickText } };
        this.ready = Promise.resolve(this.ready).then((old) => {
          old?.finalize();
          return window.vegaEmbed(this.element, spec, options);
        });
        this.element.style.height = `${spec.height + spec.padding.top + spec.padding.bottom}px`;
      }
      Object.assign(this, { frame, outer, tallest, layers });
      this.update("fixed", layers.filter(({ kind }) => kind !== "clock" && kind !== "tally").map(rowOf));
    }

    update(name, rows) {
      this.ready = this.ready.then(async (chart) => {
        await chart.view.data(name, rows).runAsync();
        return chart;
      });
    }

    draw(seconds, tally) {
      const rows = this.layers.flatMap((layer) => {
        if (layer.kind === "clock") return rowOf({ ...layer, x: [seconds / 60, seconds / 60] });
        if (layer.kind !== "tally") return [];
        return rowOf({ ...layer, y: [0, ...tally.density().flatMap((each) => [each, each]), 0] });
      });
      if (rows.length) this.update("moving", rows);
    }
  }

  window.live = Object.assign(window.live ?? {}, { Chart, MARKERS });
})();
