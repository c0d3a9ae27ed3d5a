// A column's values along a line of pixels. A category stands at its place in the list.

const SNAPS = 120; // a drag has at most this many round numbers to stop at
const MOST_TICKS = 7;
// Values that no axis holds. Each has a labelled place of its own, beyond the low or the high end.
const APART = [{ value: null, text: "n/a", end: 0 }, { value: "-inf", text: "-inf", end: 0 }, { value: "inf", text: "inf", end: 1 }];
const APART_ROOM = { upright: 24, level: 40 }; // pixels for one such place
const HOLDS = { "<=": (a, b) => a <= b, ">=": (a, b) => a >= b, "==": (a, b) => a === b, "!=": (a, b) => a !== b, "<": (a, b) => a < b, ">": (a, b) => a > b };

// As on the server, a time without an offset counts as UTC.
const momentOf = (text) => Date.parse(text.trim().replace(" ", "T").replace(/T[\d:.]+$/, "$&Z"));

function numberOf(column, values) {
  const value = values[column.place];
  if (value === null) return NaN;
  const number = column.categories ? column.categories.indexOf(value) : Number(value);
  return column.categories && number < 0 ? NaN : number;
}

class Scale {
  // Other limits can bring in `designs` beyond the column's first range.
  constructor(column, designs) {
    let [low, high] = column.categories ? [-0.5, column.categories.length - 0.5] : [column.low, column.high];
    for (const { values } of designs) {
      const number = numberOf(column, values);
      if (Number.isFinite(number)) [low, high] = [Math.min(low, number), Math.max(high, number)];
    }
    const pad = high - low <= 1e-13 * Math.abs(low) ? Math.abs(low) || 1 : 0;
    const apart = APART.filter(({ value }) => designs.some(({ values }) => values[column.place] === value));
    Object.assign(this, { column, low: low - pad, high: high + pad, apart });
  }

  // The ordinary values lie from `first` to `last`. Pixels count downwards, so an upright axis has `from > to`.
  along(from, to) {
    const room = from > to ? -APART_ROOM.upright : APART_ROOM.level;
    const [below, above] = [0, 1].map((side) => this.apart.filter(({ end }) => end === side));
    this.places = new Map([...below.map(({ value }, i) => [value, from + i * room]), ...above.map(({ value }) => [value, to])]);
    return Object.assign(this, { from, to, first: from + below.length * room, last: to - above.length * room });
  }

  at(number) {
    const share = (number - this.low) / (this.high - this.low);
    return this.first + Math.min(1.02, Math.max(-0.02, share)) * (this.last - this.first);
  }

  // NaN for a value that has no place.
  of(values) {
    return this.places.get(values[this.column.place]) ?? this.at(numberOf(this.column, values));
  }

  atTick({ value, isApart }) {
    return isApart ? this.places.get(value) : this.at(value);
  }

  // A member of the population may lie beyond all candidates.
  holds(values) {
    return this.places.has(values[this.column.place]) || Math.abs((numberOf(this.column, values) - this.low) / (this.high - this.low) - 0.5) <= 0.52;
  }

  step(count, factors) {
    return Math.max(roundStep((this.high - this.low) / count, factors), this.column.whole ? 1 : 0);
  }

  // The limits between two pixels, in round numbers. Past an end of the axis there is none.
  limitsBetween(first, second) {
    const { name: column, categories } = this.column;
    const shares = [first, second].map((pixel) => (pixel - this.first) / (this.last - this.first)).sort((a, b) => a - b);
    const [low, high] = shares.map((share) => this.low + share * (this.high - this.low));
    if (categories) {
      const inside = categories.filter((_, place) => place >= low && place <= high);
      if (inside.length < 2) return [{ column, test: "==", value: inside[0] ?? categories[Math.round((low + high) / 2)] ?? categories[0] }];
      return categories.filter((value) => !inside.includes(value)).map((value) => ({ column, test: "!=", value }));
    }
    const step = this.step(SNAPS, [1, 5]);
    const limit = (test, number) => ({ column, test, value: String(tidy(Math.round(number / step) * step)) });
    return [...(shares[0] > 0 ? [limit(">=", low)] : []), ...(shares[1] < 1 ? [limit("<=", high)] : [])];
  }

  // The stretches of pixels that `limits` leave, or null if none is on this column.
  allowedBy(limits) {
    const own = limits.filter(({ column }) => column === this.column.name);
    if (!own.length) return null;
    if (this.column.categories) {
      const read = this.column.kind === "date" ? momentOf : String;
      const passes = (name) => own.every(({ test, value }) => HOLDS[test]?.(read(name), read(value)));
      return this.column.categories.flatMap((name, place) => (passes(name) ? [[this.at(place - 0.5), this.at(place + 0.5)]] : []));
    }
    const ends = (tests) => own.filter(({ test }) => tests.includes(test)).map(({ value }) => Number(value));
    const [low, high] = [Math.max(...ends([">=", ">", "=="])), Math.min(...ends(["<=", "<", "=="]))];
    const reach = (end, infinite) => (Number.isFinite(end) ? null : this.places.get(infinite)) ?? this.at(end);
    return low <= high ? [[reach(low, "-inf"), reach(high, "inf")]] : [];
  }

  ticks(count) {
    const apart = (side) => this.apart.filter(({ end }) => end === side).map(({ value, text }) => ({ value, text, isApart: true }));
    return [...apart(0), ...this.ordinaryTicks(count), ...apart(1)];
  }

  ordinaryTicks(count) {
    if (this.column.categories) return this.column.categories.map((text, value) => ({ value, text }));
    const step = this.step(count, [1, 2, 5]);
    const first = Math.ceil(this.low / step);
    const values = Array.from({ length: count + 1 }, (_, i) => tidy((first + i) * step));
    const inside = [...new Set(values)].filter((value) => value <= this.high);
    if (inside.length < 2 && count < MOST_TICKS) return this.ordinaryTicks(count + 1); // one tick gives no scale
    return inside.map((value) => ({ value, text: tickText(this.column, value, step) }));
  }

  // For a level axis: labels that stand side by side between the pixels `left` and `right`.
  levelTicks(left, right) {
    const length = Math.abs(this.last - this.first);
    const widest = Math.max(0, ...this.ticks(MOST_TICKS).map(({ text }) => widthOf(text)));
    const room = this.column.categories ? length / this.column.categories.length - 4 : Infinity;
    const stop = this.places.has("inf") ? this.to - widthOf("inf") / 2 - 6 : Infinity;
    let end = -Infinity;
    return this.ticks(Math.max(2, Math.min(MOST_TICKS, Math.floor(length / (widest + 14))))).flatMap((tick) => {
      const [at, lines] = [this.atTick(tick), atMost(wrapped(tick.text, tick.isApart ? Infinity : room), MOST_LABEL_LINES)];
      const half = Math.max(...lines.map((line) => widthOf(line))) / 2;
      const x = Math.min(Math.max(at, left + half + 1), right - half - 1);
      if (!tick.isApart && (x - half < end + 6 || x + half > stop)) return [];
      end = x + half;
      return [{ at, x, lines }];
    });
  }
}
