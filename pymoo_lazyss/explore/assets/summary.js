// The words around the charts: the title, the guarantee, and how the designs were chosen.

const MOST_LISTED = 8; // rows or files in one sentence

function listed(items, noun) {
  if (items.length > MOST_LISTED) return counted(items.length, noun);
  return items.length > 1 ? `${noun}s ${items.slice(0, -1).join(", ")} and ${items.at(-1)}` : `${noun} ${items[0]}`;
}

function showTitle({ files }, { rows, n_candidates }) {
  const source = files.length > 3 ? counted(files.length, "file") : files.join(", ") || counted(n_candidates, "candidate");
  document.title = byId("title").textContent = `${counted(rows.length, "design")} from ${source}`;
}

function showGuarantee({ guarantee, rows, n_candidates, tolerance }) {
  const box = emptied("guarantee");
  if (rows.length >= n_candidates && guarantee.every(({ value }) => value === 0)) {
    add(box, "p", {}, `Nothing is given up: ${n_candidates === 1 ? "the one candidate is" : `all ${counted(n_candidates, "candidate")} are`} here.`);
    return;
  }
  const who = rows.length === 1 ? "this design" : `one of these ${grouped(String(rows.length))}`;
  add(box, "p", {}, `Whichever of the ${counted(n_candidates, "candidate")} you prefer, ${who} is at least this close in every objective:`);
  const list = add(box, "ul");
  const widest = Math.max(...guarantee.flatMap(({ name, amount }) => [...wordsOf(name).map((word) => widthOf(word)), widthOf(`at most ${amount} higher`, true) * 1.2]));
  list.style.setProperty("--widest", `${widest / 11}em`); // it was measured at 11 pixels
  for (const { name, value, amount, direction } of guarantee) {
    const item = add(list, "li");
    withBreaks(add(item, "span"), name);
    const words = add(item, "span", {}, value ? "at most " : "");
    add(words, "b", {}, value ? amount : value === 0 ? "no" : "any");
    words.append(value === null ? " value" : ` ${direction}`);
  }
  if (tolerance) add(box, "p", { id: "tolerance" }, tolerance);
}

function showRecord({ version }, { settings, reading_notes, command, rows }, pins) {
  const list = emptied("settings");
  const pinned = pins.filter((row) => rows.includes(row));
  const facts = { ...settings, Pinned: pinned.length ? listed(pinned, "row") : "", Notes: reading_notes.join("; ") };
  for (const [term, text] of Object.entries(facts).filter(([, text]) => text)) {
    add(list, "dt", {}, term);
    add(list, "dd", {}, text);
  }
  byId("how").textContent = `${command.hint}, this gives the same rows:`;
  const line = emptied("command"); // a line must not end between the dashes of a flag
  for (const part of command.text.split(/((?<= )--[\w-]+)/)) line.appendChild(part.startsWith("--") ? add(line, "span", {}, part) : new Text(part));
  byId("made").textContent = `Made with pymoo_lazyss ${version}.`;
}

// Adds to the status what the answer leaves to be said. `unpin` is absent on a sheet.
function showNotes({ notes, left_out }, pins, unpin) {
  for (const [row, why] of left_out.filter(([row]) => pins.includes(row))) {
    const note = add(byId("status"), "p", { class: "note" }, `Pinned row ${row} ${why}.`);
    if (unpin) add(note, "button", { class: "live", "data-focus": `unpin ${row}`, "aria-label": `Unpin row ${row}` }, "Unpin").onclick = () => unpin(row);
  }
  for (const note of notes) add(byId("status"), "p", { class: "note" }, `Note: ${note}.`);
}

function changeInWords(came, went) {
  if (!came.length && !went.length) return "The last change left the same designs.";
  const parts = [[came, "came"], [went, "went"]].filter(([rows]) => rows.length).map(([rows, verb]) => `${listed(rows, "row")} ${verb}`);
  return `With the last change, ${parts.join("; ")}.`;
}
