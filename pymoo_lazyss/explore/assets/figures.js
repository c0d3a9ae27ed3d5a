// The two charts together: their axes, their key, and what the pointer is on.

const FIRST_AXES = 6; // variables fill up the objectives to this many
const FIRST_LABELS = 2; // columns of free text, such as a name, that lead the table
const FRAME_MS = 16;
const HEIGHTS = { live: 330, sheet: 270 };

class Figures {
  // `view` is what the charts show: it changes no picks, and is no step to undo.
  constructor(columns, actions, onView) {
    this.drawable = columns.filter((column) => column.drawn);
    this.undrawable = columns.filter((column) => !column.drawn);
    const pointing = { ...actions, point: (design, event) => this.point(design, event) };
    this.charts = [new Parallel(byId("parallel"), pointing), new Scatter(byId("scatter"), pointing)];
    this.canPin = Boolean(actions.togglePin);
    const change = (part) => {
      Object.assign(this.view, part);
      onView();
    };
    for (const id of ["across", "up"]) {
      for (const { name } of this.drawable) add(byId(id), "option", { value: name }, name);
      byId(id).onchange = () => change({ [id]: byId(id).value });
    }
    const others = columns.filter((column) => column.role !== "objective");
    byId("more").hidden = !others.length;
    for (const { name, drawn } of others) {
      const label = add(byId("axes"), "label");
      add(label, "input", { type: "checkbox", value: name });
      label.append(` ${name}${drawn ? "" : " (table only)"}`);
    }
    byId("axes").onchange = () => change({ axes: [...byId("axes").querySelectorAll(":checked")].map((box) => box.value) });
    byId("population").onchange = () => change({ population: byId("population").checked });
  }

  setView(wanted) {
    const names = this.drawable.map(({ name }) => name);
    const withRole = (role) => this.drawable.filter((column) => column.role === role);
    const plain = withRole("variable").length ? withRole("variable") : withRole("other").filter((column) => !column.whole);
    const labels = this.undrawable.filter(({ categories }) => categories).slice(0, FIRST_LABELS);
    const firstAxes = [...labels, ...plain.slice(0, Math.max(0, FIRST_AXES - withRole("objective").length))].map(({ name }) => name);
    this.view = {
      axes: Array.isArray(wanted?.axes) ? wanted.axes : firstAxes,
      across: names.includes(wanted?.across) ? wanted.across : names[0],
      up: names.includes(wanted?.up) ? wanted.up : (names[1] ?? names[0]),
      population: Boolean(wanted?.population),
    };
    for (const id of ["across", "up"]) byId(id).value = this.view[id];
    for (const box of byId("axes").querySelectorAll("input")) box.checked = this.view.axes.includes(box.value);
    byId("population").checked = this.view.population;
  }

  get axes() {
    return this.drawable.filter(({ name, role }) => role === "objective" || this.view.axes.includes(name));
  }

  // The chosen columns that only the table can show.
  get labels() {
    return this.undrawable.filter(({ name }) => this.view.axes.includes(name));
  }

  draw(whole, chosen) {
    const scene = (this.scene = { ...whole, population: this.view.population ? whole.population : [] });
    const height = HEIGHTS[scene.isSheet ? "sheet" : "live"];
    byId("population").parentNode.hidden = !whole.population.length;
    byId("charts").classList.toggle("even", this.axes.length <= 3);
    this.charts[0].draw(scene, this.axes, height);
    const plane = ["across", "up"].map((id) => this.drawable.find(({ name }) => name === this.view[id]));
    this.charts[1].draw(scene, plane, scene.isSheet ? height : height - 26);
    this.chosen = chosen;
    // Thousands of grey lines take longer than all the rest, so new picks do not wait for them.
    if (scene.isSheet || this.charts.some((chart) => chart.isBlank)) this.drawRows(chosen);
    else requestAnimationFrame(() => setTimeout(() => this.scene === scene && this.drawRows(this.chosen), FRAME_MS));
  }

  drawRows(chosen) {
    this.chosen = chosen;
    for (const chart of this.charts) chart.drawRows(chosen);
  }

  drawPicks(pins) {
    this.pins = pins;
    for (const chart of this.charts) chart.drawPicks(pins);
    const { candidates, nCandidates, outside, picks, gone, population } = this.scene;
    const sample = candidates.length < nCandidates ? `a sample of ${grouped(String(candidates.length))} of ` : "";
    const entries = [
      [true, "●", COLOURS[0], picks.length > MOST_NUMBERED ? "picks" : "picks, by number"],
      [picks.some(({ row }) => pins.includes(row)), "■", COLOURS[0], "pinned"],
      [gone.length, "◌", "inherit", "went with the last change"],
      [true, "▪", INKS.few, `${sample}${counted(nCandidates, "candidate")}${sample && "; the picks come from all"}`],
      [outside.length, "▫", INKS.few, "faint: set aside"],
      [population.length, "+", INKS.population, `final population (${population.length}), dashed`],
    ];
    const key = emptied("key");
    for (const [, sign, colour, text] of entries.filter(([isShown]) => isShown)) {
      const entry = add(key, "span");
      add(entry, "i", { "aria-hidden": true }, sign).style.color = colour;
      entry.append(text);
    }
  }

  drawBrushes(limits) {
    for (const chart of this.charts) chart.drawBrushes(limits);
  }

  // Shows a design in both charts, and with an `event` its values beside the pointer.
  point(design, event) {
    for (const chart of this.charts) chart.showPointed(design?.pick === undefined ? design : null);
    this.onPoint(design?.pick);
    if (!design || !event) return this.tip(null);
    const role = design.pick !== undefined ? `pick ${design.pick + 1}` : design.owner !== undefined ? `pick ${design.owner + 1} stands for it` : "a former pick";
    const written = (column) => writerFor(column, [design, ...this.scene.picks].map(({ values }) => values[column.place]))(design.values[column.place]);
    const lines = this.axes.map((column) => [column.name, written(column) || "n/a"]);
    const hint = this.canPin ? [[this.pins.includes(design.row) ? "Click to unpin" : "Click to pin"]] : [];
    this.tip([[`Row ${design.row}`, role], ...lines, ...hint], event);
  }

  tip(lines, event) {
    const tip = emptied("tip");
    tip.hidden = !lines?.length;
    if (tip.hidden) return;
    for (const parts of lines) {
      const line = add(tip, "div");
      for (const part of parts) add(line, "span", {}, part);
    }
    tip.style.left = "0";
    const beside = (at, size, room) => `${Math.max(4, at + 16 + size < room ? at + 16 : at - 16 - size)}px`;
    Object.assign(tip.style, { left: beside(event.clientX, tip.offsetWidth, innerWidth - 16), top: beside(event.clientY, tip.offsetHeight, innerHeight) });
  }
}
