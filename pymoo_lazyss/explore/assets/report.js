// Shows an answer: on the live page, and as the review sheet.

const MEMBERS_AT_ONCE = 15;
const MOST_GONE = 10; // former picks under the table
const MOST_SHEET_VARIABLES = 12; // a sheet lists every variable, if there are no more than this
const TWO_PAGES = 1750; // pixels of Letter paper, less what a break before the charts can waste

const designsOf = ({ rows, values }) => rows.map((row, i) => ({ row, values: values[i] }));

class Report {
  // `actions` is empty on a sheet. On a live page it has those of a chart, and `viewChanged`.
  constructor(data, actions) {
    data.columns.forEach((column, place) => (column.place = place));
    Object.assign(this, { data, actions, backdrop: designsOf(data.backdrop), chosen: null, isSheet: !data.live });
    this.figures = new Figures(data.columns, actions, () => {
      actions.viewChanged?.();
      this.draw();
    });
    this.figures.onPoint = (pick) => this.highlight(pick);
    this.figures.setView(data.state.view);
    [this.picksTable, this.membersTable] = ["picks", "members-list"].map((id) => new Table(id, () => this.drawTables()));
    for (const holder of [byId("designs"), byId("members")]) {
      holder.onpointerover = (event) => this.figures.point(event.target.closest("tr")?.design);
      holder.onpointerleave = () => this.figures.point(null);
      holder.addEventListener("focusin", (event) => this.figures.point(event.target.matches(":focus-visible") ? event.target.closest("tr")?.design : null));
      holder.addEventListener("focusout", () => this.figures.point(null));
    }
    onPress("download", () => this.downloadTable());
    onPress("print", () => print());
    onPress("members-more", () => {
      this.nMembers += 4 * MEMBERS_AT_ONCE;
      this.drawTables();
    });
    addEventListener("beforeprint", () => this.setPrinting(true));
    addEventListener("afterprint", () => this.setPrinting(false));
    document.body.classList.toggle("sheet", this.isSheet);
    new ResizeObserver(() => requestAnimationFrame(() => this.answer && this.width !== byId("figures").clientWidth && this.draw())).observe(byId("figures"));
  }

  downloadTable() {
    download("picks.csv", "text/csv", this.answer.csv);
  }

  // The live page prints as its sheet.
  setPrinting(isPrinting) {
    this.chosen = null;
    this.isSheet = isPrinting || !this.data.live;
    document.body.classList.toggle("printing", isPrinting);
    document.body.classList.toggle("sheet", this.isSheet);
    this.setDense(false);
    if (isPrinting && document.body.offsetHeight > TWO_PAGES) this.setDense(true);
  }

  // In smaller type, and without the variables.
  setDense(isDense) {
    this.isDense = isDense;
    document.body.classList.toggle("dense", isDense);
    this.draw();
  }

  // `before` is the answer that this one replaces, if a change led from that to this.
  show(answer, state, before = null) {
    const known = new Map([...this.backdrop, ...designsOf(answer.beyond_backdrop)].map(({ row, values }) => [row, values]));
    const outside = new Set(answer.outside);
    const picks = designsOf(answer).map((design, pick) => ({ ...design, pick }));
    const candidates = answer.drawn.map((row, i) => ({ row, values: known.get(row), owner: answer.owners[i] }));
    this.went = before ? designsOf(before).filter(({ row }) => !answer.rows.includes(row)) : [];
    this.came = before ? answer.rows.filter((row) => !before.rows.includes(row)) : [];
    this.scene = {
      picks,
      candidates,
      nCandidates: answer.n_candidates,
      outside: this.backdrop.filter(({ row }) => outside.has(row)),
      population: answer.population.map((values) => ({ values })),
      inRange: [...picks, ...candidates],
    };
    Object.assign(this, { answer, state, chosen: null });
    showTitle(this.data, answer);
    showGuarantee(answer);
    this.draw();
  }

  get gone() {
    return this.isSheet ? [] : this.went.slice(0, MOST_GONE);
  }

  draw() {
    // On paper the designs come first. On a screen the charts do, as they stay in place.
    const first = this.isSheet ? "designs" : "figures";
    if (byId("status").nextElementSibling.id !== first) byId("status").after(...(this.isSheet ? [byId(first), byId("members")] : [byId(first)]));
    this.width = byId("figures").clientWidth;
    this.figures.draw({ ...this.scene, gone: this.gone, isSheet: this.isSheet }, this.chosen);
    this.showState(this.state);
  }

  // What can change while the picks stay: the pins, and the limits that are not answered yet.
  showState(state) {
    this.state = state;
    this.figures.drawPicks(state.pins);
    this.figures.drawBrushes(state.limits);
    this.drawTables();
    showRecord(this.data, this.answer, state.pins);
  }

  highlight(pointed) {
    const pick = String(pointed ?? this.chosen);
    document.body.classList.toggle("focused", pick !== "null");
    for (const node of document.querySelectorAll("[data-pick]")) node.classList.toggle("hot", node.dataset.pick === pick);
  }

  choose(pick) {
    Object.assign(this, { chosen: pick === this.chosen ? null : pick, nMembers: MEMBERS_AT_ONCE });
    this.figures.drawRows(this.chosen);
    this.drawTables();
  }

  get tableColumns() {
    const { columns } = this.data;
    const hasRoles = columns.some(({ role }) => role === "variable");
    const variables = columns.filter(({ role }) => role === (hasRoles ? "variable" : "other"));
    const listsAll = this.isSheet && variables.length <= MOST_SHEET_VARIABLES;
    const labels = this.figures.labels.slice(0, this.isDense ? FIRST_LABELS : undefined);
    const isLimited = ({ name }) => this.state.limits.some(({ column }) => column === name);
    const wanted = this.isDense ? columns.filter(({ role }) => role === "objective") : [...this.figures.axes, ...(listsAll ? variables : [])];
    return [...new Set([...labels, ...wanted, ...columns.filter(isLimited)])];
  }

  drawTables() {
    keepingFocus(() => {
      const { picks } = this.scene;
      const values = this.tableColumns.map((column) => valueField(column, [...picks, ...this.gone]));
      const fields = [...this.pinField("picks"), this.pickField(), this.rowField(false), ...values, this.standsForField(), this.whyField()];
      this.picksTable.draw(fields, this.picksTable.sorted(fields, picks), this.gone);
      this.drawMembers();
    }, () => byId("picks").querySelector("input, button"));
    const isPart = this.tableColumns.length < this.data.columns.length;
    const more = !this.isSheet ? " Press the number to see them." : isPart ? " The CSV file has further columns." : "";
    byId("table-key").textContent = `Rows count from 0. Lowest and highest are among these designs. A pick stands for the candidates that it comes closest to.${more}`;
    this.highlight();
  }

  drawMembers() {
    byId("members").hidden = this.chosen === null;
    if (this.chosen === null) return emptied("members-list-tables");
    const { row } = this.scene.picks[this.chosen];
    const [members, count] = [this.scene.candidates.filter(({ owner }) => owner === this.chosen), this.answer.stands_for[this.chosen]];
    const fieldsFor = (designs) => [...this.pinField("members"), this.rowField(true), ...this.tableColumns.map((column) => valueField(column, designs))];
    const shown = this.membersTable.sorted(fieldsFor([]), members).slice(0, this.nMembers);
    const part = members.length < count ? `. Here are ${shown.length} of the ${grouped(String(members.length))} in the sample` : shown.length < count ? `. Here are ${shown.length}` : "";
    byId("members-title").textContent = `Pick ${this.chosen + 1} (row ${row}) stands for ${counted(count, "candidate")}${part}`;
    this.membersTable.draw(fieldsFor(shown), shown);
    allow("members-more", shown.length < members.length);
  }

  isPinned({ row }) {
    return this.state.pins.includes(row);
  }

  pinField(table) {
    const fill = (cell, design) => {
      const box = add(cell, "input", { type: "checkbox", "aria-label": `Pin row ${design.row}`, "data-focus": `${table} pin ${design.row}` });
      Object.assign(box, { checked: this.isPinned(design), onchange: () => this.actions.togglePin(design.row) });
    };
    return this.isSheet ? [] : [{ key: "pin", label: "pin", kind: "lead", value: (design) => -this.isPinned(design), fill }];
  }

  pickField() {
    const count = this.scene.picks.length;
    const fill = (cell, { pick, row }, isFirstPart) => {
      if (pick === undefined) return cell.append(isFirstPart ? "went" : `row ${row}`);
      add(cell, "b", {}, pick + 1).style.color = colourOf(pick, count);
      if (count <= MOST_NUMBERED) {
        const sample = add(cell, "svg", { width: 22, height: 4, "aria-hidden": true });
        add(sample, "path", { d: "M0,2h22", stroke: colourOf(pick, count), "stroke-width": 2, "stroke-dasharray": dashOf(pick, count) });
      }
      if (isFirstPart && !this.isSheet && this.came.includes(row)) add(cell, "small", {}, "new");
    };
    return { key: "pick", label: "pick", kind: "lead", repeats: true, value: ({ pick }) => pick, fill };
  }

  rowField(repeats) {
    return { key: "row", label: "row", kind: "lead", repeats, value: ({ row }) => row, fill: (cell, { row }) => cell.append(row) };
  }

  standsForField() {
    const value = ({ pick }) => this.answer.stands_for[pick];
    const fill = (cell, design) => {
      if (design.pick === undefined) return;
      const label = `Show the ${counted(value(design), "candidate")} that pick ${design.pick + 1} stands for`;
      const attributes = { "aria-label": label, "aria-expanded": design.pick === this.chosen, "data-focus": `members ${design.row}` };
      add(cell, "button", attributes, grouped(String(value(design)))).onclick = () => this.choose(design.pick);
    };
    return { key: "stands for", label: "stands for", kind: "count", leads: true, value, fill };
  }

  whyField() {
    const value = (design) => capital([this.isPinned(design) && "pinned", this.answer.reasons[design.pick] ?? "no longer a pick"].filter(Boolean).join("; "));
    return { key: "why", label: "why it is here", kind: "text why", value, fill: (cell, design) => withBreaks(cell, value(design)) };
  }
}
