// Each design as a line across all axes. They stand upright where their labels fit, and else lie level.

const NUMBER_ROOM = 44; // pixels beside the first axis, for the numbers of the picks
const NUMBER_SIZE = { height: 14, oneDigit: 12, twoDigits: 17 }; // pixels that such a number needs
const LEAST_GAP = 62; // between upright axes
const LEVEL_GAP = 20; // from the ticks of a level axis to the next axis
const WIDEST_NAME = 210; // beside a level axis
const GRIP = 11; // half the width of an axis, for the pointer

const numberedIn = ({ picks }) => (picks.length > MOST_NUMBERED ? 0 : picks.length);

class Parallel extends Chart {
  pickReach = 3;

  draw(scene, columns, height) {
    const scales = columns.map((column) => new Scale(column, scene.inRange));
    const width = this.element.clientWidth;
    const upright = this.planUpright(scales, width, height);
    this.isUpright = Boolean(upright);
    if (upright) this.drawUpright(scene, upright, width, height);
    else this.drawLevel(scene, scales, width, height);
    for (const { at, scale } of this.axes) {
      const ends = [Math.min(scale.from, scale.to) - 12, Math.max(scale.from, scale.to) + 12];
      const [[x, y], [right, bottom]] = [this.xy(at - GRIP, ends[0]), this.xy(at + GRIP, ends[1])];
      const kind = `handle${upright ? " upright" : ""}`;
      const handle = add(this.frame, "rect", { x, y, width: right - x, height: bottom - y, class: kind, "data-axis": scale.column.name });
      const along = upright ? 1 : 0;
      this.onDrag(handle, [scale], (start, end) => scale.limitsBetween(start[along], end[along]));
      add(this.frame, "path", { d: `M${this.xy(at, scale.first)}L${this.xy(at, scale.last)}`, class: "rule" });
    }
  }

  // From a place across the axes and one along them to the chart's own coordinates, or back.
  xy(across, along) {
    return this.isUpright ? [across, along] : [along, across];
  }

  // Null if some label would not fit.
  planUpright(scales, width, height) {
    const edge = Math.min(70, width / scales.length / 2);
    const halfName = (scale) => Math.min(edge, widthOf(scale.column.label, true) / 2 + 5);
    const ticks = scales.map((scale) => scale.ticks(Math.floor(height / 45)));
    const lastTick = Math.min(WIDEST_TICK, Math.max(0, ...ticks.at(-1).map(({ text }) => widthOf(text))) + 1);
    const [left, right] = [Math.max(NUMBER_ROOM, halfName(scales[0])), Math.max(lastTick + 8, halfName(scales.at(-1)))];
    const gap = (width - left - right) / Math.max(1, scales.length - 1);
    const axes = scales.map((scale, i) => {
      const at = left + i * gap;
      const tickLines = scale.column.categories ? Math.floor((height - 80) / ticks[i].length / LINE) : 1;
      const own = ticks[i].map((tick) => ({ ...tick, lines: fitted(tick.text, Math.min(gap - 12, width - at - 8), tickLines) }));
      const room = Math.min(gap - 10, 2 * at - 4, 2 * (width - at) - 4, 190);
      return { at, scale, ticks: own, lines: fitted(scale.column.label, room, MOST_LABEL_LINES, true) };
    });
    return gap >= LEAST_GAP && axes.every((axis) => axis.lines && axis.ticks.every(({ lines }) => lines)) ? axes : null;
  }

  drawUpright(scene, axes, width, leastHeight) {
    const top = 18 + LINE * Math.max(...axes.map(({ lines }) => lines.length));
    const height = Math.max(leastHeight, top + NUMBER_SIZE.height * (numberedIn(scene) - 1) + 8);
    this.numbers = { room: NUMBER_SIZE.height, lanes: 1, low: top, high: height - 8 };
    this.reset(scene, width, height);
    this.axes = axes;
    for (const { at, scale, ticks, lines } of axes) {
      scale.along(height - 14, top);
      addLabel(this.frame, lines, at, top - 3 - LINE * lines.length, { class: "name", "text-anchor": "middle" });
      for (const tick of ticks) {
        add(this.frame, "path", { d: `M${at},${scale.atTick(tick)}h4`, class: "rule" });
        addLabelBeside(this.frame, tick.lines, at + 6, scale.atTick(tick));
      }
    }
  }

  // The names stand in a margin on the left, clear of the lines.
  drawLevel(scene, scales, width, height) {
    const names = scales.map(({ column }) => wrapped(column.label, Math.min(WIDEST_NAME, 0.32 * width), true));
    const left = Math.max(...names.flat().map((line) => widthOf(line, true))) + 16;
    const gap = Math.max(LEVEL_GAP, (height - 60) / Math.max(1, scales.length - 1) - 20);
    let [ticksEnd, nameEnd] = [12 - gap, 0];
    this.axes = scales.map((scale, i) => {
      const [lines, ticks] = [names[i], scale.along(left, width - 14).levelTicks(left - 8, width)];
      const at = Math.max(ticksEnd + gap, nameEnd + 5 + (LINE * lines.length) / 2);
      [ticksEnd, nameEnd] = [at + 7 + LINE * Math.max(1, ...ticks.map((tick) => tick.lines.length)), at + (LINE * lines.length) / 2];
      return { at, scale, ticks, lines };
    });
    // Numbers that do not fit side by side take turns on several lines.
    const [count, high] = [numberedIn(scene), width - 9];
    const room = count > 9 ? NUMBER_SIZE.twoDigits : NUMBER_SIZE.oneDigit;
    const lanes = Math.max(1, Math.ceil((room * (count - 1)) / Math.max(room, high - left)));
    this.numbers = { room: room / lanes, lanes, low: left, high };
    this.reset(scene, width, Math.max(ticksEnd + 24, nameEnd + 4) + NUMBER_SIZE.height * (lanes - 1));
    for (const { at, ticks, lines } of this.axes) {
      addLabelBeside(this.frame, lines, left - 14, at, { class: "name", "text-anchor": "end" });
      for (const tick of ticks) {
        add(this.frame, "path", { d: `M${tick.at},${at}v4`, class: "rule" });
        addLabel(this.frame, tick.lines, tick.x, at + 15, { "text-anchor": "middle" });
      }
    }
  }

  pointsOf({ values }) {
    return this.axes.map(({ at, scale }) => this.xy(at, scale.of(values)));
  }

  // A line breaks at an axis that has no place for its value, as it must not seem to have one there.
  stepsOf(design) {
    const points = this.pointsOf(design);
    const isPlaced = points.map(([x, y]) => !Number.isNaN(x + y));
    return points.map(([x, y], i) => ({ x, y, isStart: !isPlaced[i - 1] })).filter((_, i) => isPlaced[i]);
  }

  pathOf(design) {
    return this.stepsOf(design).map(({ x, y, isStart }) => `${isStart ? "M" : "L"}${x},${y}`).join("");
  }

  paint(designs, colour, style) {
    Object.assign(this.pen, { strokeStyle: colour, lineWidth: style !== "plain" ? 0.9 : designs.length > MANY ? 0.25 : 0.5 });
    this.pen.setLineDash(style === "population" ? [4, 4] : []);
    for (const design of designs) {
      this.pen.beginPath();
      for (const { x, y, isStart } of this.stepsOf(design)) this.pen[isStart ? "moveTo" : "lineTo"](x, y);
      this.pen.stroke();
    }
  }

  outline(parent, design, kind) {
    add(parent, "path", { class: kind, d: this.pathOf(design) });
  }

  distance({ values }, spot) {
    const [across, along] = this.xy(...spot);
    const next = this.axes.findIndex(({ at }) => at >= across);
    if (next < 1) return Infinity;
    const [before, after] = [this.axes[next - 1], this.axes[next]];
    const [start, slope] = [before.scale.of(values), (after.scale.of(values) - before.scale.of(values)) / (after.at - before.at)];
    return Math.abs(start + slope * (across - before.at) - along) / Math.hypot(1, slope);
  }

  // The numbers stand left of the first upright axis, or under the last level one.
  drawPicks(pins) {
    const { picks } = this.scene;
    const { at, scale } = this.axes.at(this.isUpright ? 0 : -1);
    const starts = picks.map(({ values }) => scale.of(values));
    const { room, lanes, low, high } = this.numbers;
    const places = spreadOut(starts, room, low, high);
    this.picks.replaceChildren();
    this.picks.classList.toggle("many", picks.length > MOST_NUMBERED);
    for (const design of picks) {
      const [group, points, place] = [this.group(design), this.pointsOf(design), places[design.pick]];
      add(group, "path", { d: this.pathOf(design), class: "casing" });
      add(group, "path", { d: this.pathOf(design), class: "line", "stroke-dasharray": dashOf(design.pick, picks.length) });
      if (pins.includes(design.row)) for (const point of points) this.mark(group, point, true, 4);
      if (!numberedIn(this.scene)) continue;
      const bend = this.isUpright ? at - 22 : this.height - 17 - NUMBER_SIZE.height * (lanes - 1);
      const end = bend + NUMBER_SIZE.height * (places.filter((other) => other < place).length % lanes);
      add(group, "path", { d: `M${this.xy(end, place)}L${this.xy(bend, place)}L${this.xy(at, starts[design.pick])}`, class: "leader" });
      const label = this.isUpright ? { x: end - 3, y: place + 4, "text-anchor": "end" } : { x: place, y: end + 12, "text-anchor": "middle" };
      add(group, "text", label, design.pick + 1);
    }
  }

  drawBrushes(limits) {
    this.brushes.replaceChildren();
    for (const { at, scale } of this.axes) {
      for (const stretch of scale.allowedBy(limits) ?? []) this.brush(...this.xy([at - 7, at + 7], stretch));
    }
  }
}
