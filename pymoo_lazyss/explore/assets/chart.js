// What the two charts share. The many grey rows go on a canvas, and the few picks are SVG over it.

const COLOURS = ["#1b5aa0", "#c2401f", "#1a7f4b", "#7a3e9d", "#946200", "#0e7686", "#c22f80", "#222222"];
const DASHES = [undefined, "9 3", "2 2.5", "9 3 2 3", "5 5", "14 3", "5 2 2 2 2 2", "2 6", "14 3 5 3"]; // so colour is not the only cue
const MOST_NUMBERED = 24; // more picks than this share one colour, and have no numbers in the charts
const INKS = { outside: "#eceef1", many: "#c8cdd4", few: "#9aa3ae", population: "#d9822b" };
const MANY = 400; // candidates, from which on they are drawn lighter
const REACH = 9; // pixels between the pointer and a design that it means
const LEAST_DRAG = 4; // pixels; less is a click

const colourOf = (pick, count) => COLOURS[count > MOST_NUMBERED ? 0 : pick % COLOURS.length];
const dashOf = (pick, count) => DASHES[count > MOST_NUMBERED ? 0 : pick % DASHES.length];

class Chart {
  // `actions` has `point(design, event)`, and on a live page `togglePin(row)` and `setLimits(columns, limits)`.
  constructor(element, actions) {
    Object.assign(this, { element, actions, svg: element.querySelector("svg"), canvas: element.querySelector("canvas") });
    this.svg.onpointermove = (event) => {
      const design = event.buttons ? null : this.designAt(event);
      this.svg.style.cursor = design && actions.togglePin ? "pointer" : "";
      actions.point(design, event);
    };
    this.svg.onpointerleave = () => actions.point(null);
    this.svg.addEventListener("pointerdown", () => (this.wasDragged = false));
    this.svg.onclick = (event) => {
      const design = !this.wasDragged && this.designAt(event);
      if (design) actions.togglePin?.(design.row);
    };
  }

  reset(scene, width, height) {
    const density = Math.max(devicePixelRatio, scene.isSheet ? 2.5 : 1); // paper is finer than a screen
    Object.assign(this, { scene, width, height });
    this.isBlank = !isSame(this.size, [width, height, density]); // a new size clears the canvas
    if (this.isBlank) {
      this.size = [width, height, density];
      Object.assign(this.canvas, { width: width * density, height: height * density });
      Object.assign(this.canvas.style, { width: `${width}px`, height: `${height}px` });
      this.pen = this.canvas.getContext("2d");
      this.pen.scale(density, density);
    }
    this.svg.replaceChildren();
    this.svg.setAttribute("width", width);
    this.svg.setAttribute("height", height);
    [this.brushes, this.picks, this.pointed, this.frame] = [0, 1, 2, 3].map(() => add(this.svg, "g"));
  }

  // With `chosen`, the designs that this pick stands for are drawn over the rest, and heavier.
  drawRows(chosen) {
    const { outside, candidates, population, picks } = this.scene;
    this.pen.clearRect(0, 0, this.width, this.height);
    this.paint(outside, INKS.outside, "plain");
    this.paint(candidates, candidates.length > MANY || chosen !== null ? INKS.many : INKS.few, "plain");
    this.paint(population, INKS.population, "population");
    if (chosen !== null) this.paint(candidates.filter(({ owner }) => owner === chosen), `color-mix(in srgb, ${colourOf(chosen, picks.length)} 55%, white)`, "heavy");
  }

  group({ pick }) {
    return add(this.picks, "g", { class: "pick", "data-pick": pick, color: colourOf(pick, this.scene.picks.length) });
  }

  // A pinned pick is a square, and the others are round.
  mark(group, [x, y], isPinned, size) {
    if (isPinned) add(group, "rect", { class: "mark", x: x - size, y: y - size, width: 2 * size, height: 2 * size });
    else add(group, "circle", { class: "mark", cx: x, cy: y, r: size });
  }

  showPointed(design) {
    this.pointed.replaceChildren();
    if (design) this.outline(this.pointed, design, "pointed");
  }

  spot(event) {
    const box = this.svg.getBoundingClientRect();
    return [event.clientX - box.left, event.clientY - box.top];
  }

  // A pick wins over the many candidates that lie under it.
  designAt(event) {
    const spot = this.spot(event);
    const nearest = (designs, reach) => {
      let found = null;
      for (const design of designs) {
        const distance = this.distance(design, spot);
        if (distance < reach) [found, reach] = [design, distance];
      }
      return found;
    };
    const { picks, gone, candidates } = this.scene;
    return nearest(picks, this.pickReach) ?? nearest([...gone, ...candidates], REACH);
  }

  // `limitsOf` gives the limits on `scales` for a drag's start and end.
  onDrag(handle, scales, limitsOf) {
    if (!this.actions.setLimits) return;
    const columns = scales.map(({ column }) => column.name);
    handle.onpointerdown = (down) => {
      const start = this.spot(down);
      const follow = (event) => {
        const end = this.spot(event);
        if (!this.wasDragged && Math.hypot(end[0] - start[0], end[1] - start[1]) < LEAST_DRAG) return null;
        this.wasDragged = true;
        return limitsOf(start, end);
      };
      const listening = new AbortController();
      // Not on the handle, which is replaced if an answer comes in the middle of a drag.
      const on = (name, listener) => document.addEventListener(name, listener, { signal: listening.signal });
      on("pointermove", (event) => {
        const limits = follow(event);
        if (limits) this.actions.previewLimits(columns, limits, event);
      });
      on("pointerup", (event) => {
        listening.abort();
        const limits = follow(event);
        if (limits) this.actions.setLimits(columns, limits);
      });
      on("pointercancel", () => {
        listening.abort();
        this.actions.previewLimits([], []);
      });
    };
  }

  brush([left, right], [top, bottom]) {
    const [x, y] = [Math.min(left, right), Math.min(top, bottom)];
    add(this.brushes, "rect", { class: "brush", x, y, width: Math.abs(right - left) || 1, height: Math.abs(bottom - top) || 1 });
  }
}
