// The globe and the view of the sky. They know circular orbits and a turning sphere:
// every cap, speed and skyline comes from Python (leo/companion/live/globe.py).
(() => {
  const { sin, cos, atan2, hypot, min, max, PI } = Math;
  const RAD = PI / 180, TURN = 2 * PI;
  const INK = "#222222", LIT = "#D55E00", FAINT = "#8fa6b8", GOLD = "#E6AB02";
  const SEA = "#e3edf5", LAND = "#c5d6c3";
  const BEHIND = 0.3; // the opacity of what shows through the Earth

  const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  const scaled = (point, factor) => point.map((each) => factor * each);
  const place = (north, east) =>
    [cos(north * RAD) * cos(east * RAD), cos(north * RAD) * sin(east * RAD), sin(north * RAD)];
  // East, north and up, at a place on the ground.
  const axesAt = (north, east) => [place(0, east + 90), place(north + 90, east), place(north, east)];
  const steps = (from, to, count) =>
    Array.from({ length: count + 1 }, (_, index) => from + (to - from) * index / count);

  function onOrbit(tilt, node, phase, radius) {
    const along = radius * cos(phase), across = radius * sin(phase), level = across * cos(tilt);
    const c = cos(node), s = sin(node);
    return [c * along - s * level, s * along + c * level, across * sin(tilt)];
  }

  // The circle that lies so many radians from a place, anticlockwise.
  function rim([north, east], angle, radius, count = 72) {
    const [x, y, z] = axesAt(north, east), out = sin(angle), up = cos(angle);
    return steps(0, TURN, count).map((turn) =>
      z.map((_, k) => radius * (up * z[k] + out * (cos(turn) * x[k] + sin(turn) * y[k]))));
  }

  // Each satellite's inclination, node and phase at time 0, in radians.
  function anglesOf({ inclination, node, phase }) {
    const count = max(...[inclination, node, phase].map((each) => each.length ?? 1));
    return Array.from({ length: count }, (_, index) =>
      [inclination, node, phase].map((each) => RAD * (each[index] ?? each)));
  }

  class Scene {
    constructor(parent, label) {
      this.canvas = parent.appendChild(document.createElement("canvas"));
      this.canvas.setAttribute("role", "img");
      this.canvas.setAttribute("aria-label", label);
      this.pen = this.canvas.getContext("2d");
      this.seconds = 0;
    }

    show({ frame, layers }) {
      Object.assign(this, { frame, layers });
      const known = new Map(this.fleets?.map((fleet) => [fleet.orbits, fleet.angles]));
      this.fleets = layers.filter((layer) => layer.kind === "fleet")
        .map((layer) => ({ ...layer, angles: known.get(layer.orbits) ?? anglesOf(layer.orbits) }));
    }

    // Throw the random fleets again.
    redraw() {
      for (const { orbits, angles } of this.fleets.filter((fleet) => fleet.orbits.redraw)) {
        for (const each of angles) {
          if (orbits.redraw === "anywhere") each[0] = Math.acos(2 * Math.random() - 1);
          each[1] = TURN * Math.random();
          each[2] = TURN * Math.random();
        }
      }
    }

    // Where the satellites are over the turning Earth, and which the user can see.
    look(seconds) {
      const { earth, user } = this.frame, turned = earth.spin * seconds;
      const here = user && place(...user), satellites = [];
      let nearest = null;
      for (const { angles, omega, radius, cap, look } of this.fleets) {
        const least = cap === null ? Infinity : radius * cos(cap * RAD);
        for (const [tilt, node, phase] of angles) {
          const at = onOrbit(tilt, node - turned, phase + omega * seconds, radius);
          const seen = here && dot(at, here) >= least && this.isClear(at);
          satellites.push({ at, seen, look });
          if (!seen) continue;
          const km = earth.km * hypot(...at.map((each, k) => each - here[k]));
          if (!nearest || km < nearest.km) nearest = { at, km };
        }
      }
      return { satellites, nearest };
    }

    isClear() {
      return true;
    }

    // What the legend needs besides the layers' own labels.
    keys() {
      if (!this.fleets.some((fleet) => fleet.cap !== null)) return [];
      return [
        { kind: "dots", look: { label: "In view", colour: LIT, marker: "o" } },
        { kind: "ring", look: { label: this.frame.ring, colour: INK } },
      ];
    }

    // How much the canvas is magnified, which it is when the figure fills the screen.
    get zoom() {
      return Number(getComputedStyle(this.canvas).getPropertyValue("--zoom")) || 1;
    }

    // Clear the canvas, and put the origin at its centre. The unit is a CSS pixel.
    begin() {
      const { canvas, pen } = this, size = canvas.clientWidth;
      const pixels = Math.round(size * this.zoom * min(devicePixelRatio, 2));
      if (canvas.width !== pixels || canvas.height !== pixels) canvas.width = canvas.height = pixels;
      pen.resetTransform();
      pen.clearRect(0, 0, pixels, pixels);
      pen.setTransform(pixels / size, 0, 0, pixels / size, pixels / 2, pixels / 2);
      Object.assign(pen, { textAlign: "center", textBaseline: "middle", lineJoin: "round" });
      return size;
    }

    // A point that is null lifts the pen.
    trace(points) {
      points.forEach((at, index) => at && this.pen[points[index - 1] ? "lineTo" : "moveTo"](...at));
    }

    stroke(points, { colour, width = 1, dash = [] }) {
      const { pen } = this;
      pen.beginPath();
      this.trace(points);
      pen.setLineDash(dash.map((length) => length * width));
      Object.assign(pen, { strokeStyle: colour, lineWidth: width }).stroke();
      pen.setLineDash([]);
    }

    fill({ colour, opacity = 1 }, outline) {
      const { pen } = this;
      pen.beginPath();
      outline();
      Object.assign(pen, { fillStyle: colour, globalAlpha: opacity }).fill();
      pen.globalAlpha = 1;
    }

    disc(at, radius) {
      this.pen.moveTo(at[0] + radius, at[1]);
      this.pen.arc(...at, radius, 0, TURN);
    }

    write(text, at, colour, size) {
      const font = `${size}px system-ui, sans-serif`;
      Object.assign(this.pen, { font, fillStyle: colour }).fillText(text, ...at);
    }

    drawFleets({ satellites, nearest }, flat, scale) {
      for (const seen of [false, true]) {
        for (const { look } of this.fleets) {
          const some = satellites.filter((each) => each.look === look && !!each.seen === seen);
          const radius = scale * look.size * (seen ? 0.85 : 0.5);
          this.fill({ colour: seen ? LIT : look.colour }, () => some
            .map((each) => flat(each.at)).filter(Boolean).forEach((at) => this.disc(at, radius)));
        }
      }
      const centre = nearest && flat(nearest.at);
      if (!centre) return;
      const ring = steps(0, TURN, 24).map((t) => [centre[0] + 7 * cos(t), centre[1] + 7 * sin(t)]);
      this.stroke(ring, { colour: INK, width: 1.6 });
    }
  }

  class Globe extends Scene {
    constructor(parent) {
      super(parent, "A globe. Drag it, or press the arrow keys, to turn it.");
      this.coasts = window.live.coastlines.map((ring) => ring.map(([east, north]) => place(north, east)));
      this.turned = [0, 0];
      this.listen();
    }

    listen() {
      const { canvas } = this;
      const arrows = { ArrowLeft: [0, 10], ArrowRight: [0, -10], ArrowUp: [-10, 0], ArrowDown: [10, 0] };
      let last = null;
      canvas.tabIndex = 0;
      canvas.classList.add("turns");
      canvas.addEventListener("keydown", (event) => {
        if (!arrows[event.key]) return;
        event.preventDefault();
        this.turn(...arrows[event.key].map((step) => step * min(this.frame.extent, 1)));
      });
      canvas.addEventListener("pointerdown", (event) => {
        last = event;
        canvas.setPointerCapture(event.pointerId);
      });
      canvas.addEventListener("pointermove", (event) => {
        if (!last) return;
        // A finger that moves up or down is scrolling the page.
        const down = event.pointerType === "touch" ? 0 : event.clientY - last.clientY;
        const pixelsPerDegree = this.zoom * this.scale * RAD;
        this.turn(down / pixelsPerDegree, (last.clientX - event.clientX) / pixelsPerDegree);
        last = event;
      });
      canvas.addEventListener("lostpointercapture", () => { last = null; });
    }

    turn(north, east) {
      const [start] = this.frame.view;
      this.turned = [min(max(this.turned[0] + north, -90 - start), 90 - start), this.turned[1] + east];
      this.draw(this.seconds);
    }

    keys() {
      const { user, empty_cap: emptyCap } = this.frame;
      return [
        ...super.keys(),
        ...emptyCap ? [{ kind: "shape", look: { label: "Empty cap", colour: GOLD, opacity: 0.5 } }] : [],
        ...user ? [{ kind: "dots", look: { label: "You", colour: INK, marker: "^" } }] : [],
      ];
    }

    // A point's place on the canvas, were the Earth made of glass.
    through(point) {
      return [this.scale * dot(this.view[0], point), -this.scale * dot(this.view[1], point)];
    }

    // A point's place on the canvas, or null if the Earth hides it.
    flat(point) {
      const x = dot(this.view[0], point), y = dot(this.view[1], point);
      const shows = dot(this.view[2], point) > 0 || x * x + y * y > 1.002;
      return shows ? [this.scale * x, -this.scale * y] : null;
    }

    // The near part of a region of a sphere. What is behind is pushed out to the edge.
    region(ring, radius = 1) {
      const points = [];
      let before = null;
      for (const point of ring) {
        const [x, y, depth] = this.view.map((axis) => dot(axis, point));
        const angle = atan2(y, x), from = before ?? angle;
        const swing = (angle - from + 3 * PI) % TURN - PI;
        const edge = depth > 0 ? [] : steps(from, from + swing, 1 + Math.floor(10 * Math.abs(swing)));
        points.push(...edge.map((t) => [radius * cos(t), radius * sin(t)]), ...depth > 0 ? [[x, y]] : []);
        before = depth > 0 ? null : angle;
      }
      this.trace(points.map(([x, y]) => [this.scale * x, -this.scale * y]));
      // A region that holds the point behind the globe comes out inside out.
      const area = points.reduce((sum, [x, y], i) => sum + x * points.at(i - 1)[1] - y * points.at(i - 1)[0], 0);
      if (area < 0.1) return;
      this.pen.moveTo(this.scale * radius, 0);
      this.pen.arc(0, 0, this.scale * radius, 0, -TURN, true);
    }

    draw(seconds) {
      const { view, extent, drift, earth, user } = this.frame;
      const turned = earth.spin * seconds, found = this.look(seconds);
      const east = view[1] + this.turned[1] - min(turned / RAD, drift);
      this.seconds = seconds;
      this.scale = this.begin() / 2 / extent;
      this.view = axesAt(min(max(view[0] + this.turned[0], -90), 90), east);

      this.fill({ colour: SEA }, () => this.disc([0, 0], this.scale));
      this.fill({ colour: LAND }, () => this.coasts.forEach((ring) => this.region(ring)));
      const shores = this.coasts.flatMap((ring) => [...ring.map((at) => this.flat(at)), null]);
      this.stroke(shores, { colour: FAINT, width: 0.7 });
      if (found.satellites.length === 1) this.drawFaintly(found.satellites[0], turned);
      for (const layer of this.layers) this.drawLayer(layer, turned, found);
      if (this.frame.empty_cap && found.nearest) {
        const radius = hypot(...found.nearest.at);
        const angle = Math.acos(min(dot(found.nearest.at, place(...user)) / radius, 1));
        this.fill({ colour: GOLD, opacity: 0.5 }, () => this.region(rim(user, angle, radius), radius));
      }
      this.drawFleets(found, (at) => this.flat(at), 1);
      const you = user && this.flat(place(...user));
      if (you) {
        const corners = [[0, -7], [6, 4], [-6, 4], [0, -7]].map(([x, y]) => [you[0] + x, you[1] + y]);
        this.stroke(corners, { colour: "#ffffff", width: 2.5 });
        this.fill({ colour: INK }, () => this.trace(corners));
      }
      return found;
    }

    // A lone satellite and its orbit show through the Earth, so that the reader never loses it.
    drawFaintly({ at, look }, turned) {
      this.pen.globalAlpha = BEHIND;
      for (const layer of this.layers.filter(({ kind }) => kind === "orbit")) {
        this.drawOrbit(layer, turned, (point) => this.through(point));
      }
      this.fill({ colour: look.colour, opacity: BEHIND }, () => this.disc(this.through(at), look.size / 2));
    }

    drawOrbit({ nodes, phases, inclination, radius, look }, turned, flat) {
      for (const node of nodes) {
        const path = steps(...phases, 90).map((phase) =>
          onOrbit(inclination * RAD, node * RAD - turned, phase * RAD, radius));
        this.stroke(path.map(flat), look);
      }
    }

    drawLayer(layer, turned, { satellites }) {
      const { kind, look, radius } = layer, flat = (point) => this.flat(point);
      if (kind === "orbit") {
        this.drawOrbit(layer, turned, flat);
      } else if (kind === "circle") {
        this.stroke(rim(layer.centre, layer.angle * RAD, radius, 180).map(flat), look);
      } else if (kind === "cap") {
        const edge = rim(layer.centre, layer.angle * RAD, radius);
        if (edge.some(flat)) this.fill(look, () => this.region(edge, radius));
      } else if (kind === "footprints") {
        const reach = -sin(layer.angle * RAD);
        const below = satellites.map(({ at }) => scaled(at, 1 / hypot(...at)))
          .filter((at) => dot(at, this.view[2]) > reach)
          .map(([x, y, z]) => [Math.asin(z) / RAD, atan2(y, x) / RAD]);
        this.fill(look, () => below.forEach((at) => this.region(rim(at, layer.angle * RAD, 1, 24))));
      } else if (kind === "text") {
        const [tilt, node, phase] = scaled(layer.at, RAD);
        const at = flat(onOrbit(tilt, node - turned, phase, radius));
        if (at) this.write(look.text, at, look.colour, 16);
      }
    }
  }

  class SkyView extends Scene {
    constructor(parent) {
      super(parent, "The sky overhead, with the zenith in the middle and north at the top.");
    }

    show(panel) {
      super.show(panel);
      this.axes = axesAt(...panel.frame.user);
    }

    // Azimuth and elevation, in degrees.
    angles(point) {
      const [east, north, up] = this.axes.map((axis) => dot(axis, point));
      return [atan2(east, north) / RAD, atan2(up - 1, hypot(east, north)) / RAD];
    }

    skyline(azimuth) {
      const { elevation } = this.layers[0];
      return elevation[Math.round(azimuth + 360) % elevation.length];
    }

    isClear(point) {
      const [azimuth, elevation] = this.angles(point);
      return elevation >= this.skyline(azimuth);
    }

    draw(seconds) {
      const horizon = Math.max(this.begin() / 2 - 18, 0), found = this.look(seconds), turn = steps(0, 360, 360);
      const flat = (azimuth, elevation, out = horizon * (1 - elevation / 90)) =>
        elevation < 0 ? null : [out * sin(azimuth * RAD), -out * cos(azimuth * RAD)];
      this.fill({ colour: SEA, opacity: 0.6 }, () => this.disc([0, 0], horizon));
      this.fill(this.layers[0].look, () => {
        this.trace(turn.map((azimuth) => flat(azimuth, 0)));
        this.trace(turn.map((azimuth) => flat(-azimuth, this.skyline(-azimuth))));
      });
      for (const elevation of [0, 30, 60]) {
        this.stroke(turn.map((azimuth) => flat(azimuth, elevation)), { colour: FAINT, width: 0.7 });
        this.write(`${elevation}°`, flat(0, elevation + 6), INK, 12);
      }
      [..."NESW"].forEach((name, index) => this.write(name, flat(90 * index, 0, horizon + 10), INK, 13));
      this.drawFleets(found, (at) => flat(...this.angles(at)), 1.5);
      return found;
    }
  }

  // The satellites' time. It runs only on screen, and waits for a reader who dislikes motion.
  class Clock {
    constructor(stage, button, speed, tick) {
      Object.assign(this, { button, speed, tick, seconds: 0, onScreen: false });
      this.playing = !matchMedia("(prefers-reduced-motion: reduce)").matches;
      button.addEventListener("click", () => {
        this.playing = !this.playing;
        this.update();
      });
      new IntersectionObserver((changes) => {
        this.onScreen = changes.at(-1).isIntersecting;
        this.update();
      }).observe(stage);
      this.update();
    }

    update() {
      this.button.textContent = this.playing ? "Pause" : "Play";
      cancelAnimationFrame(this.request);
      if (this.playing && this.onScreen) this.request = requestAnimationFrame((now) => this.step(now, now));
    }

    step(before, now) {
      this.seconds += this.speed * min(now - before, 100) / 1000;
      this.tick(this.seconds);
      this.request = requestAnimationFrame((next) => this.step(now, next));
    }
  }

  window.live = Object.assign(window.live ?? {}, { Globe, SkyView, Clock });
})();
