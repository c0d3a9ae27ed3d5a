// Each design as a point in two columns.

// Where the number of a pick may stand, nearest first: six directions at each distance.
const NUMBER_SPOTS = [14, 26, 38, 52, 66, 82, 100].flatMap((radius) =>
  [-1, 1, -2, 2, 0, 3].map((sixth) => [radius * Math.cos(sixth * 1.05), radius * Math.sin(sixth * 1.05)]));

class Scatter extends Chart {
  pickReach = 7;

  draw(scene, columns, height) {
    const width = this.element.clientWidth;
    const [across, up] = ([this.across, this.up] = columns.map((column) => new Scale(column, scene.inRange)));
    const upTicks = up.ticks(Math.floor(height / 50));
    const tickLines = upTicks.map(({ text }) => atMost(wrapped(text, WIDEST_TICK), upTicks.length > 7 ? 1 : 2));
    const [left, right] = [Math.max(0, ...tickLines.flat().map((line) => widthOf(line))) + 18, width - 14];
    const [acrossName, upName] = columns.map(({ label }, i) => wrapped(`${i ? "↑ " : ""}${label}${i ? "" : " →"}`, width - 6, true));
    const acrossTicks = across.along(left, right).levelTicks(0, width);
    const tickHeight = LINE * Math.max(1, ...acrossTicks.map(({ lines }) => lines.length));
    const [top, bottom] = [LINE * upName.length + 18, height - LINE * acrossName.length - tickHeight - 20];
    up.along(bottom, top);
    this.reset(scene, width, height);
    add(this.frame, "path", { d: `M${left - 8},${up.last - 8}V${up.first + 8}M${across.first - 8},${bottom + 8}H${across.last + 8}`, class: "rule" });
    for (const { at, x, lines } of acrossTicks) {
      add(this.frame, "path", { d: `M${at},${bottom + 8}v4`, class: "rule" });
      addLabel(this.frame, lines, x, bottom + 23, { "text-anchor": "middle" });
    }
    upTicks.forEach((tick, i) => {
      add(this.frame, "path", { d: `M${left - 8},${up.atTick(tick)}h-4`, class: "rule" });
      addLabelBeside(this.frame, tickLines[i], left - 15, up.atTick(tick), { "text-anchor": "end" });
    });
    addLabel(this.frame, upName, 2, LINE + 1, { class: "name" });
    addLabel(this.frame, acrossName, width - 2, bottom + tickHeight + 28, { class: "name", "text-anchor": "end" });
    const handle = add(this.frame, "rect", { x: left - 8, y: top - 12, width: right - left + 20, height: bottom - top + 20, class: "handle" });
    const scales = columns[0] === columns[1] ? [across] : [across, up];
    this.onDrag(handle, scales, (start, end) => scales.flatMap((scale, i) => scale.limitsBetween(start[i], end[i])));
  }

  pointOf({ values }) {
    return [this.across.of(values), this.up.of(values)];
  }

  paint(designs, colour, style) {
    const boxes = { plain: [[3, 3]], heavy: [[5, 5]], population: [[7, 1.2], [1.2, 7]] }[style];
    this.pen.fillStyle = colour;
    for (const design of designs.filter(({ values }) => this.across.holds(values) && this.up.holds(values))) {
      const [x, y] = this.pointOf(design);
      for (const [width, height] of boxes) this.pen.fillRect(x - width / 2, y - height / 2, width, height);
    }
  }

  outline(parent, design, kind) {
    const [cx, cy] = this.pointOf(design);
    if (!Number.isNaN(cx + cy)) add(parent, "circle", { class: kind, cx, cy, r: 6 });
  }

  distance(design, [x, y]) {
    const point = this.pointOf(design);
    return Math.hypot(point[0] - x, point[1] - y);
  }

  drawPicks(pins) {
    const { picks, gone } = this.scene;
    const [isNumbered, taken] = [picks.length <= MOST_NUMBERED, picks.map((design) => this.pointOf(design))];
    const isFree = ([x, y]) =>
      x > this.across.from + 1 && x < this.width - 9 && y > this.up.to - 5 && y < this.up.from + 1 &&
      taken.every(([u, v]) => !(Math.abs(x - u) < 17 && Math.abs(y - v) < 12));
    this.picks.replaceChildren();
    for (const design of gone) this.outline(this.picks, design, "gone");
    for (const design of picks) {
      const [x, y] = this.pointOf(design);
      if (Number.isNaN(x + y)) continue;
      const group = this.group(design);
      this.mark(group, [x, y], pins.includes(design.row), isNumbered ? 5.5 : 4);
      const spot = isNumbered && NUMBER_SPOTS.map(([dx, dy]) => [x + dx, y + dy]).find(isFree);
      if (!spot) continue;
      taken.push([spot[0], spot[1] - 3], [spot[0], spot[1] + 3]); // a number is taller than a mark
      add(group, "path", { d: `M${x},${y}l${0.7 * (spot[0] - x)},${0.7 * (spot[1] - y)}`, class: "leader" });
      add(group, "text", { x: spot[0], y: spot[1] + 4, "text-anchor": "middle" }, design.pick + 1);
    }
  }

  drawBrushes(limits) {
    this.brushes.replaceChildren();
    const scales = [this.across, this.up];
    const allowed = scales.map((scale) => scale.allowedBy(limits));
    if (!allowed[0] && !allowed[1]) return;
    const [widths, heights] = scales.map((scale, i) => allowed[i] ?? [[scale.places.get(null) ?? scale.places.get("-inf") ?? scale.at(-Infinity), scale.places.get("inf") ?? scale.at(Infinity)]]);
    for (const width of widths) for (const height of heights) this.brush(width, height);
  }
}
