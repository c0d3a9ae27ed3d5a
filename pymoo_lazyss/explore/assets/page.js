// The page's state, its controls and its table. Users' text is only ever set as text.

const byId = (id) => document.getElementById(id);

class Page {
  constructor(data) {
    data.columns.forEach((column, place) => (column.place = place));
    Object.assign(this, { data, answer: data.answer, limits: new Map(), pins: new Set(data.asked.keep) });
    this.id = String(Math.random());
    this.nRequests = 0;
    this.drawable = data.columns.filter((column) => column.drawn);
    const objectives = data.columns.filter((column) => column.role === "objective");
    const variables = this.drawable.filter((column) => column.role === "variable");
    this.chosen = new Set([...objectives, ...variables.slice(0, Math.max(0, 6 - objectives.length))]);
    this.charts = [new Parallel(byId("parallel"), this), new Scatter(byId("scatter"), this)];
    this.setUpControls();
    this.drawAll();
  }

  setUpControls() {
    const { data } = this;
    Object.assign(byId("k"), { value: data.asked.k, max: data.most_picks, onchange: () => this.ask() });
    for (const name of data.indicators) add(byId("indicator"), "option", {}, name);
    Object.assign(byId("indicator"), { value: data.asked.indicator, onchange: () => this.ask() });
    ["across", "up"].forEach((id, place) => {
      for (const column of this.drawable) add(byId(id), "option", {}, column.name);
      Object.assign(byId(id), { selectedIndex: Math.min(place, this.drawable.length - 1), onchange: () => this.drawAll() });
    });
    const others = this.drawable.filter((column) => column.role !== "objective");
    byId("more").hidden = !others.length;
    for (const column of others) {
      const label = add(byId("axes"), "label");
      const box = Object.assign(add(label, "input", { type: "checkbox" }), { checked: this.chosen.has(column) });
      label.append(` ${column.name}`);
      box.onchange = () => {
        this.chosen[box.checked ? "add" : "delete"](column);
        this.drawAll();
      };
    }
    const sampled = data.archive.length < data.n_candidates ? `a sample of ${shown(data.archive.length)} of ` : "";
    const keys = [["#c9c9c9", `archive: ${sampled}${shown(data.n_candidates, 9)} candidates${sampled && "; picks come from all"}`]];
    if (data.population.length) keys.push(["#e08214", `final population (${data.population.length})`]);
    for (const [colour, text] of keys) {
      const item = add(byId("key"), "span");
      add(item, "i").style.background = colour;
      item.append(text);
    }
    add(byId("key"), "span", {}, "Drag along an axis, or over the scatter, to set a limit.");
    byId("clear").onclick = () => {
      this.limits.clear();
      this.limitsChanged();
    };
    byId("download").onclick = () => {
      const href = URL.createObjectURL(new Blob([this.answer.csv], { type: "text/csv" }));
      Object.assign(document.createElement("a"), { href, download: "picks.csv" }).click();
    };
    document.body.onpointerover = (event) => this.hover(event.target.closest("[data-pick]")?.dataset.pick);
    addEventListener("resize", () => this.drawAll());
  }

  get asked() {
    const where = [...this.limits].flatMap(([column, limit]) => conditionsOf(column, limit));
    return { k: Number(byId("k").value), indicator: byId("indicator").value, where, keep: [...this.pins] };
  }

  isInside(row) {
    for (const [column, [low, high]] of this.limits) {
      const number = numberOf(column, row);
      // A cell with no value differs from every category, as it does for the command.
      if (column.categories && Number.isNaN(number) && Math.floor(high) !== Math.ceil(low)) continue;
      if (!(number >= low && number <= high)) return false;
    }
    return true;
  }

  setLimit(column, limit) {
    if (limit && conditionsOf(column, limit).length) this.limits.set(column, limit);
    else this.limits.delete(column);
  }

  limitsChanged() {
    this.showLimits();
    this.ask();
    for (const chart of this.charts) chart.drawRows();
  }

  async ask() {
    const [number, asked] = [++this.nRequests, this.asked];
    if (!this.data.live) return this.showAnswer(asked);
    document.body.classList.add("busy");
    let reply;
    try {
      const body = JSON.stringify({ ...asked, page: this.id });
      reply = await (await fetch(`select${location.search}`, { method: "POST", body })).json();
    } catch {
      reply = { error: "the server does not answer: start it again" };
    }
    if (number !== this.nRequests) return; // a newer request has gone out
    if (reply.stale) return this.ask(); // it was overtaken by an older one
    document.body.classList.remove("busy");
    this.error = reply.error;
    if (!reply.error) this.answer = reply;
    this.showAnswer(asked);
  }

  drawAll() {
    this.charts[0].draw(this.drawable.filter((column) => this.chosen.has(column)));
    this.charts[1].draw(...["across", "up"].map((id) => this.drawable[byId(id).selectedIndex]));
    for (const chart of this.charts) chart.drawRows();
    this.showAnswer(this.answered ?? this.asked);
  }

  showLimits() {
    for (const chart of this.charts) chart.drawBrushes();
    for (const node of document.querySelectorAll("[data-pick]")) {
      node.classList.toggle("outside", !this.error && !this.isInside(this.answer.values[node.dataset.pick]));
    }
    byId("clear").disabled = !this.limits.size;
    const fixed = this.data.command.where.map((text) => text ?? "a mask").join(" and ");
    byId("limits").replaceChildren(fixed && `Fixed limits: ${fixed}. `);
    for (const [column, limit] of this.limits) {
      const text = `${conditionsOf(column, limit).join(", ")} ×`;
      add(byId("limits"), "button", { title: "Remove this limit" }, text).onclick = () => {
        this.limits.delete(column);
        this.limitsChanged();
      };
    }
  }

  showAnswer(asked) {
    const { answer, data, error } = this;
    const { guarantee, rows, warnings } = answer;
    this.answered = asked;
    for (const chart of this.charts) chart.drawPicks(answer.values);
    this.drawTable();
    this.showLimits();
    let status = [`${guarantee[0].toUpperCase()}${guarantee.slice(1)}.`, ...warnings].join(" Note: ");
    const changed = asked.where.length || ["k", "indicator", "keep"].some((name) => `${asked[name]}` !== `${data.asked[name]}`);
    if (!data.live && changed) {
      const count = (values) => `${shown(values.filter((row) => this.isInside(row)).length)} of ${shown(values.length)}`;
      status = `Inside the limits: ${count(answer.values)} saved picks, and ${count(data.archive)} rows drawn.`;
    }
    byId("title").textContent = `${rows.length} ${rows.length === 1 ? "pick" : "picks"}`;
    byId("status").textContent = error ? `No new picks: ${error}.` : status;
    byId("status").className = error ? "error" : "";
    byId("download").disabled = Boolean(error);
    byId("how").textContent = !data.live && changed ? "This saved page cannot select. To pick again as set here, run:" : "The same rows come from:";
    byId("command").textContent = commandText(data.command, asked);
    document.body.classList.toggle("failed", Boolean(error));
    document.body.dataset.answered = this.nRequests;
  }

  drawTable() {
    const { answer } = this;
    const labels = this.data.columns.filter((column) => !column.drawn).slice(0, 2);
    const columns = [...labels, ...this.drawable.filter((column) => this.chosen.has(column))];
    const kind = (column) => ({ class: column.categories ? "text" : "" });
    const [head, body] = byId("picks").children;
    const focused = document.activeElement.closest("[data-row]")?.dataset.row;
    for (const part of [head, body]) part.replaceChildren();
    const top = add(head, "tr");
    for (const text of ["pin", "pick", "row"]) add(top, "th", {}, text);
    for (const column of columns) add(top, "th", kind(column), column.label);
    add(top, "th", { title: "The candidates that this pick serves best" }, "stands for");
    add(top, "th", { class: "text" }, "best at");
    answer.rows.forEach((row, pick) => {
      const line = add(body, "tr", { "data-pick": pick, "data-row": row });
      const pin = add(add(line, "td"), "input", { type: "checkbox", "aria-label": `Pin pick ${pick + 1}` });
      pin.checked = this.pins.has(row);
      if (String(row) === focused) pin.focus({ preventScroll: true });
      pin.onchange = () => {
        this.pins[pin.checked ? "add" : "delete"](row);
        this.ask();
      };
      add(line, "td", { class: "number" }, pick + 1).style.color = colourOf(pick, answer.rows.length);
      add(line, "td", {}, row);
      for (const column of columns) add(line, "td", kind(column), shown(answer.values[pick][column.place]));
      add(line, "td", {}, shown(answer.stands_for[pick], 9));
      add(line, "td", { class: "text" }, answer.best_at[pick]);
    });
  }

  hover(pick) {
    document.body.classList.toggle("hovering", pick !== undefined);
    for (const node of document.querySelectorAll("[data-pick]")) node.classList.toggle("hot", node.dataset.pick === pick);
  }
}

new Page(JSON.parse(byId("data").textContent));
