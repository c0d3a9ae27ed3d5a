// Text in the charts, measured so that it fits.

const LINE = 13; // pixels from one line of a label to the next
const WIDEST_TICK = 96; // pixels of a category beside an upright axis
const MOST_LABEL_LINES = 4;
const ruler = document.createElement("canvas").getContext("2d");
const FONT = getComputedStyle(document.body).fontFamily;

function widthOf(text, isBold = false) {
  ruler.font = `${isBold ? 700 : 400} 11px ${FONT}`;
  return ruler.measureText(text).width;
}

// Lines of at most `width`. They break at a space or an underscore, and else within a word.
function wrapped(text, width, isBold = false) {
  const lines = [""];
  const fits = (line) => widthOf(line.trimEnd(), isBold) <= width;
  for (const word of wordsOf(text)) {
    for (const piece of fits(word) ? [word] : word) {
      if (lines.at(-1) && !fits(lines.at(-1) + piece)) lines.push(piece);
      else lines[lines.length - 1] += piece;
    }
  }
  return lines.map((line) => line.trim());
}

// Null unless the text goes on `count` lines with every word whole.
function fitted(text, width, count, isBold = false) {
  const lines = wrapped(text, width, isBold);
  return lines.length <= count && wordsOf(text).every((word) => widthOf(word.trim(), isBold) <= width) ? lines : null;
}

const atMost = (lines, count) => (lines.length > count ? [...lines.slice(0, count - 1), `${lines[count - 1].slice(0, -1)}…`] : lines);

// `y` is the baseline of the first line.
function addLabel(parent, lines, x, y, attributes = {}) {
  const label = add(parent, "text", attributes);
  lines.forEach((line, i) => add(label, "tspan", { x, y: y + LINE * i }, line));
}

const addLabelBeside = (parent, lines, x, middle, attributes) => addLabel(parent, lines, x, middle + 4 - (LINE * (lines.length - 1)) / 2, attributes);

// Places near the wanted ones, in their order, at least `room` apart and between `low` and `high`.
function spreadOut(wanted, room, low, high) {
  const order = wanted.map((_, i) => i).sort((a, b) => wanted[a] - wanted[b]);
  const places = [];
  let last = low - room;
  order.forEach((i, rank) => {
    places[i] = last = Math.min(Math.max(wanted[i], last + room), high - room * (order.length - 1 - rank));
  });
  return places;
}
