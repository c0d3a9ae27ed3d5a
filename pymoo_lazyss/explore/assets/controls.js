// The controls beside the charts. They show a state, and report the parts of it that are changed.

const FEWEST = "epsilon"; // the one indicator that searches for the fewest designs

class Controls {
  constructor(data, steering) {
    this.steering = steering;
    this.limits = new Limits(data, (limits) => steering.change({ limits }));
    byId("fixed").hidden = !data.n_fixed;
    const names = objectivesOf(data.columns);
    this.weights = names.map((name) => this.addField("weights", name, { "aria-label": `Weight of ${name}`, required: "" }));
    this.amounts = names.map((name) => this.addField("amounts", name, { "aria-label": `Tolerance in ${name}`, placeholder: "any" }));
    this.weights.forEach((field, place) => {
      field.oninput = () => field.setCustomValidity(field.valueAsNumber <= 0 ? "A weight must be more than 0." : "");
      this.onValid(field, (weight) => steering.change({ weights: this.state.weights.map((old, i) => (i === place ? weight : old)) }));
    });
    this.setUpSize(data);
    for (const [name, aim] of data.aims) add(byId("indicator"), "option", { value: name }, `${aim} (${name})`);
    byId("indicator").onchange = () => steering.change({ indicator: byId("indicator").value });
    byId("pin-row").max = data.n_rows - 1;
    byId("pinning").onsubmit = (event) => {
      event.preventDefault();
      const row = byId("pin-row").valueAsNumber;
      byId("pin-row").value = "";
      if (!this.state.pins.includes(row)) steering.togglePin(row);
    };
  }

  addField(id, name, attributes) {
    const label = add(byId(id), "label", { class: id === "amounts" ? "line inset" : "line" });
    withBreaks(add(label, "span"), name);
    return add(label, "input", { type: "number", min: 0, step: "any", ...attributes });
  }

  // An empty field gives null.
  onValid(field, action) {
    field.onchange = () => field.reportValidity() && action(field.value === "" ? null : field.valueAsNumber);
  }

  setUpSize(data) {
    const { steering } = this;
    const share = () => byId("share").reportValidity() && this.setSize({ within: tidy(byId("share").valueAsNumber / 100) });
    byId("k").max = byId("cap").max = byId("cap").placeholder = data.most_picks;
    this.onValid(byId("k"), (k) => this.setSize({ k, within: null }));
    this.onValid(byId("cap"), (cap) => steering.change({ cap }));
    byId("share").onchange = byId("by-share").onchange = share;
    // Enter chooses a field's way of counting, also when its number is as it was.
    for (const id of ["k", "share"]) byId(id).addEventListener("keydown", (event) => event.key === "Enter" && byId(id).onchange());
    byId("by-k").onchange = () => this.setSize({ within: null });
    byId("by-amounts").onchange = () => this.setSize({ within: steering.answer.guarantee.map(({ value }) => value) });
    this.amounts.forEach((field, place) =>
      this.onValid(field, (amount) => steering.change({ within: this.state.within.map((old, i) => (i === place ? amount : old)) })));
  }

  // Asking for the fewest turns to the indicator that finds them, and asking for k turns back.
  setSize(size) {
    const { within, indicator } = this.state;
    if (within === null && size.within !== null) [this.indicatorForK, size.indicator] = [indicator, FEWEST];
    if (within !== null && size.within === null && indicator === FEWEST) size.indicator = this.indicatorForK ?? FEWEST;
    this.steering.change(size);
  }

  show(state) {
    const { within } = (this.state = state);
    const way = within === null ? "k" : Array.isArray(within) ? "amounts" : "share";
    this.limits.show(state.limits);
    byId(`by-${way}`).checked = true;
    for (const id of ["k", "share"]) byId(id).classList.toggle("idle", way !== id);
    for (const id of ["k", "cap", "indicator"]) byId(id).value = state[id] ?? "";
    if (way === "share") byId("share").value = tidy(within * 100);
    [byId("amounts").hidden, byId("capping").hidden] = [way !== "amounts", way === "k"];
    this.amounts.forEach((field, place) => (field.value = within?.[place] ?? ""));
    this.weights.forEach((field, place) => {
      field.value = state.weights[place];
      field.setCustomValidity("");
    });
    keepingFocus(() => {
      const list = emptied("pins");
      for (const row of state.pins) {
        add(list, "button", { "aria-label": `Unpin row ${row}`, "data-focus": `chip ${row}` }, `row ${row} ×`).onclick = () => this.steering.togglePin(row);
      }
    }, () => byId("pin-row"));
  }
}
