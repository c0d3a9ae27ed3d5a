// A column's values along a line of pixels. A category stands at its place in the list.

const SNAPS = 120; // a drag has at most this many round numbers to stop at
const MOST_TICKS = 7;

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
    Object.assign(this, { column, low: low - pad, high: high + pad });
  }

  along(from, to) {
    return Object.assign(this, { from, to });
  }

  at(number) {
    const share = (number - this.low) / (this.high - this.low);
    return this.from + Math.min(1.02, Math.max(-0.02, share)) * (this.to - this.from);
  }

  of(values) {
    return this.at(numberOf(this.column, values));
  }

  // A member of the population may lie beyond all candidates.
  holds(values) {
    return Math.abs((numberOf(this.column, values) - this.low) / (this.high - this.low) - 0.5) <= 0.52;
  }

  step(count, factors) {
    return Math.max(roundStep((this.high - this.low) / count, factors), this.column.whole ? 1 : 0);
  }

  // The limits between two pixels, in round numbers. Past an end of the axis there is none.
  limitsBetween(first, second) {
    const { name: column, categories } = this.column;
    const shares = [first, second].map((pixel) => (pixel - this.from) / (this.to - this.from)).sort((a, b) => a - b);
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
      const passes = (name) => own.every(({ test, value }) => (name === value) === (test === "=="));
      return this.column.categories.flatMap((name, place) => (passes(name) ? [[this.at(place - 0.5), this.at(place + 0.5)]] : []));
    }
    const ends = (tests) => own.filter(({ test }) => tests.includes(test)).map(({ value }) => Number(value));
    const [low, high] = [Math.max(...ends([">=", ">", "=="])), Math.min(...ends(["<=", "<", "=="]))];
    return low <= high ? [[this.at(low), this.at(high)]] : [];
  }

  ticks(count) {
    if (this.column.categories) return this.column.categories.map((text, value) => ({ value, text }));
    const step = this.step(count, [1, 2, 5]);
    const first = Math.ceil(this.low / step);
    const values = Array.from({ length: count + 1 }, (_, i) => tidy((first + i) * step));
    const inside = [...new Set(values)].filter((value) => value <= this.high);
    if (inside.length < 2 && count < MOST_TICKS) return this.ticks(count + 1); // one tick gives no scale
    return inside.map((value) => ({ value, text: tickText(value, step) }));
  }

  // For a level axis: labels that stand side by side between the pixels `left` and `right`.
  levelTicks(left, right) {
    const length = Math.abs(this.to - this.from);
    const widest = Math.max(0, ...this.ticks(MOST_TICKS).map(({ text }) => widthOf(text)));
    const room = this.column.categories ? length / this.column.categories.length - 4 : Infinity;
    let end = -Infinity;
    return this.ticks(Math.max(2, Math.min(MOST_TICKS, Math.floor(length / (widest + 14))))).flatMap(({ value, text }) => {
      const lines = atMost(wrapped(text, room), MOST_LABEL_LINES);
      const half = Math.max(...lines.map((line) => widthOf(line))) / 2;
      const x = Math.min(Math.max(this.at(value), left + half + 1), right - half - 1);
      if (x - half < end + 6) return [];
      end = x + half;
      return [{ at: this.at(value), x, lines }];
    });
  }
}
