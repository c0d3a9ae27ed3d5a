// The two charts. The many grey rows go on a canvas, and the few picks are SVG over it.

const HEIGHT = 420;
const COLOURS = ["#1f5fa8", "#c0392b", "#1e8449", "#7d3c98", "#117a8b", "#8c564b", "#d4378f", "#222"];
const MOST_NUMBERED = 24;

function add(parent, tag, attributes = {}, text = null) {
  const node = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  if (text !== null) node.textContent = text;
  return parent.appendChild(node);
}

function shown(value, digits = 5) {
  if (typeof value !== "number") return value ?? "";
  const size = Math.abs(value);
  if (size && (size < 1e-4 || size >= (digits > 5 ? 1e12 : 1e6))) return value.toExponential(Math.min(digits, 4) - 1);
  const whole = size >= 10 ** digits ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: digits };
  return (value + 0).toLocaleString("en-US", whole);
}

const colourOf = (pick, count) => COLOURS[count > MOST_NUMBERED ? 0 : pick % COLOURS.length];
const cut = (text, most) => (text.length > most ? `${text.slice(0, most - 1)}…` : text);

// At most `count` lines of `most` letters. The end, with the unit and direction, is never cut.
function wrapped(text, most, count) {
  const lines = [];
  for (const word of text.split(" ")) {
    if (lines.length && lines.at(-1).length + word.length < most) lines.push(`${lines.pop()} ${word}`);
    else lines.push(word);
  }
  if (lines.length > count) lines.splice(count - 2, lines.length - count + 1, `${lines[count - 2].slice(0, most - 1)}…`);
  return lines.map((line) => cut(line, most));
}

// A column's values along a line of pixels. A category stands at its place in the list.
class Scale {
  constructor(column, from, to) {
    const [low, high] = column.categories ? [-0.5, column.categories.length - 0.5] : [column.low, column.high];
    const pad = low === high ? Math.abs(low) || 1 : 0;
    Object.assign(this, { column, from, to, low: low - pad, high: high + pad });
  }

  at(number) {
    const share = (number - this.low) / (this.high - this.low);
    return this.from + Math.min(1.02, Math.max(-0.02, share)) * (this.to - this.from);
  }

  of(row) {
    return this.at(numberOf(this.column, row));
  }

  // A member of the population may lie beyond all candidates.
  holds(row) {
    return Math.abs((numberOf(this.column, row) - this.low) / (this.high - this.low) - 0.5) <= 0.52;
  }

  // The limits between two pixels, in round numbers. Past an end of the axis there is none.
  between(first, second) {
    const share = (pixel) => (pixel - this.from) / (this.to - this.from);
    const [low, high] = [first, second].map(share).sort((a, b) => a - b);
    const step = 10 ** Math.floor(Math.log10((this.high - this.low) / 200));
    const round = (part) => +(Math.round((this.low + part * (this.high - this.low)) / step) * step).toPrecision(15);
    return [low <= 0 ? -Infinity : round(low), high >= 1 ? Infinity : round(high)];
  }

  ticks(count) {
    if (this.column.categories) return this.column.categories.map((name, place) => [place, cut(name, 12)]);
    const rough = (this.high - this.low) / count;
    const step = [1, 2, 5, 10].map((s) => s * 10 ** Math.floor(Math.log10(rough))).find((s) => s >= rough);
    const first = Math.ceil(this.low / step);
    const values = Array.from({ length: count + 1 }, (_, i) => +((first + i) * step).toPrecision(15));
    const digits = Math.ceil(Math.log10(Math.max(-this.low, this.high) / step)) + 1;
    return values.filter((v) => v <= this.high).map((v) => [v, shown(v, Math.min(12, Math.max(2, digits)))]);
  }
}

function numberOf(column, row) {
  const value = row[column.place];
  if (value === null) return NaN;
  const place = column.categories ? column.categories.indexOf(value) : value;
  return column.categories && place < 0 ? NaN : place;
}

class Chart {
  constructor(element, page) {
    Object.assign(this, { element, page, svg: element.querySelector("svg"), canvas: element.querySelector("canvas") });
  }

  reset(width) {
    const density = devicePixelRatio;
    Object.assign(this.canvas, { width: width * density, height: HEIGHT * density });
    Object.assign(this.canvas.style, { width: `${width}px`, height: `${HEIGHT}px` });
    this.pen = this.canvas.getContext("2d");
    this.pen.scale(density, density);
    this.svg.replaceChildren();
    this.svg.setAttribute("width", width);
    this.svg.setAttribute("height", HEIGHT);
    [this.picks, this.frame, this.brushes] = [0, 1, 2].map(() => add(this.svg, "g"));
  }

  drawRows() {
    const { archive, population } = this.page.data;
    const inside = archive.filter((row) => this.page.isInside(row));
    this.pen.clearRect(0, 0, this.canvas.width, this.canvas.height);
    this.paint(archive.filter((row) => !this.page.isInside(row)), "#f0f0f0", false);
    this.paint(inside, inside.length > 400 ? "#c9c9c9" : "#aaa", false);
    this.paint(population.filter((row) => this.page.isInside(row)), "rgba(224, 130, 20, .6)", true);
  }

  group(pick, count) {
    const turn = count > MOST_NUMBERED ? 0 : Math.floor(pick / COLOURS.length);
    return add(this.picks, "g", { class: `pick turn${turn}`, "data-pick": pick, color: colourOf(pick, count) });
  }

  // Calls `change` with a drag's start and end while it lasts. A click gives null.
  onDrag(handle, change) {
    const where = (event) => {
      const box = this.svg.getBoundingClientRect();
      return [event.clientX - box.left, event.clientY - box.top];
    };
    handle.onpointerdown = (down) => {
      const start = where(down);
      const span = (event) => {
        const end = where(event);
        return Math.hypot(end[0] - start[0], end[1] - start[1]) < 4 ? null : [start, end];
      };
      handle.setPointerCapture(down.pointerId);
      handle.onpointermove = (event) => span(event) && (change(span(event)), this.page.showLimits());
      handle.onpointerup = handle.onpointercancel = (event) => {
        handle.onpointermove = handle.onpointerup = handle.onpointercancel = null;
        change(span(event));
        this.page.limitsChanged();
      };
    };
  }
}

class Parallel extends Chart {
  draw(columns) {
    const [left, right, bottom] = [58, columns.at(-1).categories ? 92 : 52, HEIGHT - 14];
    const width = Math.max(this.element.clientWidth, left + right + 80 * (columns.length - 1));
    const gap = (width - left - right) / Math.max(1, columns.length - 1);
    const names = columns.map((column) => wrapped(column.label, Math.floor(Math.min(gap, 104) / 7.2), 4));
    const top = 18 + 14 * Math.max(...names.map((lines) => lines.length));
    this.reset(width);
    this.axes = columns.map((column, i) => ({ x: left + i * gap, scale: new Scale(column, bottom, top), lines: names[i] }));
    for (const { x, scale, lines } of this.axes) {
      const { column } = scale;
      const name = add(this.frame, "text", { class: "name", "text-anchor": "middle" });
      lines.forEach((line, i) => add(name, "tspan", { x, y: top - 2 - 14 * (lines.length - i) }, line));
      add(name, "title", {}, column.label);
      add(this.frame, "path", { d: `M${x},${top}V${bottom}`, class: "rule" });
      for (const [value, text] of scale.ticks(8)) {
        add(this.frame, "path", { d: `M${x},${scale.at(value)}h4`, class: "rule" });
        add(this.frame, "text", { x: x + 6, y: scale.at(value) + 4 }, text);
      }
      const handle = add(this.frame, "rect", { x: x - 11, y: top - 12, width: 22, height: bottom - top + 24, class: "handle", "data-axis": column.name });
      this.onDrag(handle, (span) => this.page.setLimit(column, span && scale.between(span[0][1], span[1][1])));
    }
  }

  pointsOf(row) {
    return this.axes.map(({ x, scale }) => [x, scale.of(row)]).filter(([, y]) => !Number.isNaN(y));
  }

  paint(rows, colour) {
    Object.assign(this.pen, { strokeStyle: colour, lineWidth: 0.6 });
    for (const row of rows) {
      this.pen.beginPath();
      for (const [x, y] of this.pointsOf(row)) this.pen.lineTo(x, y);
      this.pen.stroke();
    }
  }

  drawPicks(rows) {
    this.picks.replaceChildren();
    const starts = rows.map((row, pick) => [this.axes[0].scale.of(row), pick]).sort((a, b) => a[0] - b[0]);
    let above = -Infinity;
    starts.forEach(([y, pick], rank) => {
      const [group, points] = [this.group(pick, rows.length), this.pointsOf(rows[pick]).join(" ")];
      for (const kind of ["line", "grip"]) add(group, "polyline", { points, class: kind });
      if (rows.length > MOST_NUMBERED) return;
      above = Math.min(Math.max(y, above + 13), HEIGHT - 8 - 13 * (rows.length - 1 - rank));
      add(group, "path", { d: `M28,${above}L${this.axes[0].x},${y}`, class: "leader" });
      add(group, "text", { x: 25, y: above + 4, "text-anchor": "end" }, pick + 1);
    });
  }

  drawBrushes() {
    this.brushes.replaceChildren();
    for (const { x, scale } of this.axes) {
      const limit = this.page.limits.get(scale.column);
      if (!limit) continue;
      const [bottom, top] = limit.map((value) => scale.at(value));
      add(this.brushes, "rect", { x: x - 9, y: top, width: 18, height: bottom - top, class: "brush" });
    }
  }
}

class Scatter extends Chart {
  draw(across, up) {
    const [width, left, top, bottom] = [Math.max(280, this.element.clientWidth), 78, 36, HEIGHT - 48];
    const right = width - 24;
    this.reset(width);
    [this.across, this.up] = [new Scale(across, left, right), new Scale(up, bottom, top)];
    this.svg.prepend(this.frame);
    add(this.frame, "path", { d: `M${left - 8},${top - 8}V${bottom + 8}H${right + 8}`, class: "rule" });
    for (const [value, text] of this.across.ticks(Math.floor(width / 65))) {
      add(this.frame, "path", { d: `M${this.across.at(value)},${bottom + 8}v4`, class: "rule" });
      add(this.frame, "text", { x: this.across.at(value), y: bottom + 24, "text-anchor": "middle" }, text);
    }
    for (const [value, text] of this.up.ticks(8)) {
      add(this.frame, "path", { d: `M${left - 8},${this.up.at(value)}h-4`, class: "rule" });
      add(this.frame, "text", { x: left - 14, y: this.up.at(value) + 4, "text-anchor": "end" }, text);
    }
    const middle = { class: "name", "text-anchor": "middle" };
    add(this.frame, "text", { ...middle, x: (left + right) / 2, y: HEIGHT - 6 }, cut(across.label, width / 9));
    add(this.frame, "text", { ...middle, transform: `translate(12,${(top + bottom) / 2}) rotate(-90)` }, cut(up.label, 48));
    const handle = add(this.frame, "rect", { x: left - 8, y: top - 12, width: right - left + 24, height: bottom - top + 20, class: "handle" });
    this.onDrag(handle, (span) => [this.across, this.up].forEach((scale, i) =>
      this.page.setLimit(scale.column, span && scale.between(span[0][i], span[1][i]))));
  }

  paint(rows, colour, large) {
    const size = large ? 4 : 3;
    this.pen.fillStyle = colour;
    for (const row of rows.filter((row) => this.across.holds(row) && this.up.holds(row))) {
      this.pen.fillRect(this.across.of(row) - size / 2, this.up.of(row) - size / 2, size, size);
    }
  }

  drawPicks(rows) {
    this.picks.replaceChildren();
    const used = rows.map((row) => [this.across.of(row), this.up.of(row)]);
    const spots = [13, 25, 38, 52, 66].flatMap((r) => [-1, 1, -2, 2, 0, 3].map((a) => [r * Math.cos(a * 1.05), r * Math.sin(a * 1.05)]));
    used.slice().forEach(([x, y], pick) => {
      if (Number.isNaN(x + y)) return;
      const group = this.group(pick, rows.length);
      add(group, "circle", { cx: x, cy: y, r: rows.length > MOST_NUMBERED ? 4 : 5.5 });
      if (rows.length > MOST_NUMBERED) return;
      const isFree = ([dx, dy]) => y + dy > 6 && used.every(([u, v]) => !(Math.abs(x + dx - u) < 15 && Math.abs(y + dy - v) < 11));
      const [dx, dy] = spots.find(isFree) ?? spots[0];
      used.push([x + dx, y + dy]);
      add(group, "path", { d: `M${x},${y}l${0.7 * dx},${0.7 * dy}`, class: "leader" });
      add(group, "text", { x: x + dx, y: y + dy + 4, "text-anchor": "middle" }, pick + 1);
    });
  }

  drawBrushes() {
    this.brushes.replaceChildren();
    const limits = [this.across, this.up].map((scale) => this.page.limits.get(scale.column));
    if (!limits[0] && !limits[1]) return;
    const [[left, right], [bottom, top]] = [this.across, this.up].map((scale, i) =>
      (limits[i] ?? [-Infinity, Infinity]).map((value) => scale.at(value)));
    add(this.brushes, "rect", { x: left, y: top, width: right - left, height: bottom - top, class: "brush" });
  }
}
