// Each design as a line across all axes. They stand upright where their labels fit, and else lie level.

const NUMBER_ROOM = 44; // pixels beside the first axis, for the numbers of the picks
const LEAST_GAP = 62; // between upright axes
const LEVEL_GAP = 22; // between the labels of two level axes
const GRIP = 11; // half the width of an axis, for the pointer

class Parallel extends Chart {
  pickReach = 3;

  draw(scene, columns, height) {
    const scales = columns.map((column) => new Scale(column, scene.inRange));
    const width = this.element.clientWidth;
    const upright = this.planUpright(scales, width, height);
    this.isUpright = Boolean(upright);
    if (upright) this.drawUpright(scene, upright, width, height);
    else this.drawLevel(scene, scales, width);
    for (const { at, scale } of this.axes) {
      const ends = [Math.min(scale.from, scale.to) - 12, Math.max(scale.from, scale.to) + 12];
      const [[x, y], [right, bottom]] = [this.xy(at - GRIP, ends[0]), this.xy(at + GRIP, ends[1])];
      const kind = `handle${upright ? " upright" : ""}`;
      const handle = add(this.frame, "rect", { x, y, width: right - x, height: bottom - y, class: kind, "data-axis": scale.column.name });
      const along = upright ? 1 : 0;
      this.onDrag(handle, [scale], (start, end) => scale.limitsBetween(start[along], end[along]));
      add(this.frame, "path", { d: `M${this.xy(at, scale.from)}L${this.xy(at, scale.to)}`, class: "rule" });
    }
  }

  // From a place across the axes and one along them to the chart's own coordinates, or back.
  xy(across, along) {
    return this.isUpright ? [across, along] : [along, across];
  }

  // Null if some label would not fit.
  planUpright(scales, width, height) {
    const ticks = scales.map((scale) => scale.ticks(Math.floor(height / 45)));
    const tickWidths = ticks.map((own) => Math.max(0, ...own.map(({ text }) => widthOf(text))) + 12);
    const edge = Math.min(70, width / scales.length / 2);
    const halfName = (scale) => Math.min(edge, widthOf(scale.column.label, true) / 2 + 5);
    const [left, right] = [Math.max(NUMBER_ROOM, halfName(scales[0])), Math.max(tickWidths.at(-1), halfName(scales.at(-1)))];
    const gap = (width - left - right) / Math.max(1, scales.length - 1);
    const axes = scales.map((scale, i) => {
      const at = left + i * gap;
      const room = Math.min(gap - 10, 2 * at - 4, 2 * (width - at) - 4, 190);
      const isWhole = scale.column.label.split(/(?<=[ _/-])/).every((word) => widthOf(word.trim(), true) <= room);
      return { at, scale, ticks: ticks[i], lines: wrapped(scale.column.label, room, true), isWhole };
    });
    const fits = ({ lines, isWhole }, i) => isWhole && lines.length <= MOST_LABEL_LINES && tickWidths[i] <= gap;
    return gap >= LEAST_GAP && axes.every(fits) ? axes : null;
  }

  drawUpright(scene, axes, width, height) {
    const top = 16 + LINE * Math.max(...axes.map(({ lines }) => lines.length));
    this.reset(scene, width, height);
    this.axes = axes;
    for (const { at, scale, ticks, lines } of axes) {
      scale.along(height - 14, top);
      addLabel(this.frame, lines, at, top - 2 - LINE * lines.length, { class: "name", "text-anchor": "middle" });
      for (const { value, text } of ticks) {
        add(this.frame, "path", { d: `M${at},${scale.at(value)}h4`, class: "rule" });
        add(this.frame, "text", { x: at + 6, y: scale.at(value) + 4 }, text);
      }
    }
  }

  drawLevel(scene, scales, width) {
    const gap = Math.max(scene.isSheet ? 6 : LEVEL_GAP / 2, 200 / scales.length - LEVEL_GAP);
    let bottom = -gap;
    this.axes = scales.map((scale) => {
      const [lines, ticks] = [wrapped(scale.column.label, width - 4, true), scale.along(14, width - 14).levelTicks(width)];
      const at = bottom + gap + LINE * lines.length + 6;
      bottom = at + 4 + LINE * Math.max(1, ...ticks.map((tick) => tick.lines.length));
      return { at, scale, ticks, lines };
    });
    this.reset(scene, width, bottom + 28);
    for (const { at, ticks, lines } of this.axes) {
      addLabel(this.frame, lines, 2, at + 6 - LINE * lines.length, { class: "name" });
      for (const tick of ticks) {
        add(this.frame, "path", { d: `M${tick.at},${at}v4`, class: "rule" });
        addLabel(this.frame, tick.lines, tick.x, at + 15, { "text-anchor": "middle" });
      }
    }
  }

  pointsOf({ values }) {
    return this.axes.map(({ at, scale }) => this.xy(at, scale.of(values))).filter(([x, y]) => !Number.isNaN(x + y));
  }

  paint(designs, colour, style) {
    Object.assign(this.pen, { strokeStyle: colour, lineWidth: style === "plain" ? 0.4 : 0.9 });
    this.pen.setLineDash(style === "population" ? [4, 4] : []);
    for (const design of designs) {
      this.pen.beginPath();
      for (const [x, y] of this.pointsOf(design)) this.pen.lineTo(x, y);
      this.pen.stroke();
    }
  }

  outline(parent, design, kind) {
    add(parent, "polyline", { class: kind, points: this.pointsOf(design).join(" ") });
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
    const starts = picks.map(({ values }) => scale.of(values) || scale.from);
    const [room, low, high] = this.isUpright ? [14, scale.to, this.height - 8] : [17, 9, this.width - 9];
    const isNumbered = picks.length <= MOST_NUMBERED && room * (picks.length - 1) <= high - low;
    const places = spreadOut(starts, room, low, high);
    this.picks.replaceChildren();
    for (const design of picks) {
      const [group, points, place] = [this.group(design), this.pointsOf(design), places[design.pick]];
      add(group, "polyline", { points: points.join(" "), class: "casing" });
      add(group, "polyline", { points: points.join(" "), class: "line", "stroke-dasharray": dashOf(design.pick, picks.length) });
      if (pins.includes(design.row)) for (const point of points) this.mark(group, point, true, 4);
      if (!isNumbered) continue;
      const end = this.isUpright ? at - 22 : this.height - 17;
      add(group, "path", { d: `M${this.xy(end, place)}L${this.xy(at, starts[design.pick])}`, class: "leader" });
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
