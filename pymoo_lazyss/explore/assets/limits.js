// The list of limits, each of which can be edited, and the line that adds one.

const SIGNS = { "<=": "≤", ">=": "≥", "==": "=", "!=": "≠", "<": "<", ">": ">" };
const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
const NARROW_NAME = 84; // pixels for a name beside its value; a longer one gets a line of its own
const NARROW_VALUE = 7; // letters

const limitInWords = ({ column, test, value }) => `${column} ${SIGNS[test]} ${value}`;

class Limits {
  constructor(data, onChange) {
    Object.assign(this, { kinds: new Map(data.kinds), onChange, limits: [] });
    this.suggestions = new Map(data.columns.filter(({ categories }) => categories?.length).map(({ name, categories }, i) => {
      const list = add(byId("limiting"), "datalist", { id: `values-${i}` });
      for (const value of categories) add(list, "option", { value });
      return [name, list.id];
    }));
    const form = byId("new-limit");
    const column = add(form, "select", { id: "limit-column", "aria-label": "Column of a new limit" });
    for (const name of this.kinds.keys()) add(column, "option", { value: name }, name);
    const [test, value] = [add(form, "select", { id: "limit-test" }), add(form, "input", { id: "limit-value" })];
    add(form, "button", {}, "Add");
    column.onchange = () => this.fit(form, column.value, "a new limit");
    column.onchange();
    value.oninput = () => value.setCustomValidity("");
    form.onsubmit = (event) => {
      event.preventDefault();
      const limit = this.read(form, column.value);
      if (!limit) return;
      value.value = "";
      const isReplaced = (old) => old.column === limit.column && old.test === limit.test && (test.value !== "!=" || old.value === limit.value);
      onChange([...this.limits.filter((old) => !isReplaced(old)), limit]);
    };
  }

  // Gives a line the tests and the suggestions that suit its column.
  fit(line, name, what) {
    const [, test, value] = line.children;
    const kind = this.kinds.get(name);
    const tests = kind === "text" ? ["==", "!="] : Object.keys(SIGNS);
    if (test.length !== tests.length) {
      test.replaceChildren();
      for (const one of tests) add(test, "option", { value: one }, SIGNS[one]);
    }
    test.setAttribute("aria-label", `Test of ${what}`);
    value.setAttribute("aria-label", `Value of ${what}`);
    value.setAttribute("list", this.suggestions.get(name) ?? "");
    Object.assign(value, { placeholder: kind === "date" ? "2026-03-04" : "value", autocomplete: "off" });
    value.setCustomValidity("");
    line.classList.toggle("wide", kind !== "number" || widthOf(name, true) * 1.3 > NARROW_NAME || value.value.length > NARROW_VALUE);
  }

  read(line, column) {
    const [, test, field] = line.children;
    const value = field.value.trim();
    const isFaulty = this.kinds.get(column) === "number" && !NUMBER.test(value);
    field.setCustomValidity(!value ? "Type a value." : isFaulty ? "Type a number such as 1250 or 0.5, without commas." : "");
    return field.reportValidity() ? { column, test: test.value, value } : null;
  }

  // The lines are reused, so that the focus stays while a limit is edited.
  show(limits) {
    const list = byId("limits");
    this.limits = limits;
    while (list.children.length > limits.length) {
      if (list.lastChild.contains(document.activeElement)) byId("limit-column").focus();
      list.lastChild.remove();
    }
    limits.forEach((limit, place) => {
      const line = list.children[place] ?? this.addLine(place);
      const [name, test, value, remove] = line.children;
      [name.textContent, value.value] = [limit.column, limit.value];
      this.fit(line, limit.column, `the limit on ${limit.column}`);
      test.value = limit.test;
      remove.setAttribute("aria-label", `Remove the limit ${limitInWords(limit)}`);
    });
  }

  addLine(place) {
    const line = add(byId("limits"), "div", { class: "limit" });
    for (const tag of ["span", "select", "input"]) add(line, tag);
    add(line, "button", { title: "Remove this limit" }, "×").onclick = () => this.onChange(this.limits.filter((_, i) => i !== place));
    line.onchange = () => {
      const limit = this.read(line, this.limits[place].column);
      if (limit) this.onChange(this.limits.map((old, i) => (i === place ? limit : old)));
    };
    return line;
  }
}
