// A table of designs that sorts. Columns that do not fit go on in another table under it.

const LONG_HEADING = 18; // letters, from which on a heading gets a wider column

// A field has a `key` and a `label`, `value(design)` to sort by, and `fill(cell, design)`.
// One that `repeats` stands in every part of the table.
function valueField(column, designs) {
  const value = ({ values }) => values[column.place];
  const write = writerFor(designs.map(value), column.role !== "other" || !column.whole);
  const fill = (cell, design) => add(cell, "span", {}, write(value(design)));
  return { key: `column ${column.name}`, label: column.label, kind: column.categories ? "text" : "", value, fill };
}

function compared(first, second) {
  if (typeof first === "number" && typeof second === "number") return first - second;
  return String(first).localeCompare(String(second), "en", { numeric: true });
}

class Table {
  constructor(id, redraw) {
    Object.assign(this, { id, redraw, order: null });
  }

  // Empty cells come last, either way.
  sorted(fields, designs) {
    const field = fields.find(({ key }) => key === this.order?.key);
    if (!field) return designs;
    const isEmpty = (design) => (field.value(design) ?? null) === null;
    return [...designs].sort((a, b) => isEmpty(a) - isEmpty(b) || this.order.sign * compared(field.value(a), field.value(b)));
  }

  draw(fields, designs, footer = []) {
    const holder = emptied(`${this.id}-tables`);
    const whole = this.part(holder, fields, designs, footer);
    whole.id = this.id;
    whole.classList.add("measuring");
    const widths = new Map(fields.map((field, i) => [field, whole.tHead.rows[0].cells[i].getBoundingClientRect().width]));
    whole.classList.remove("measuring");
    const widthOfAll = (some) => some.reduce((sum, field) => sum + widths.get(field), 0);
    const split = (room) => {
      const parts = [[]];
      for (const field of fields) {
        if (parts.at(-1).some(({ kind }) => kind !== "lead") && widthOfAll([...parts.at(-1), field]) > room) parts.push(fields.filter(({ repeats }) => repeats));
        parts.at(-1).push(field);
      }
      return parts;
    };
    let room = holder.clientWidth;
    const count = split(room).length;
    if (count === 1) return;
    while (room > 0 && split(room - 10).length === count) room -= 10; // so that the parts come out alike
    holder.replaceChildren();
    split(room).map((some) => this.part(holder, some, designs, footer))[0].id = this.id;
  }

  part(holder, fields, designs, footer) {
    const table = add(holder, "table");
    const top = add(add(table, "thead"), "tr");
    for (const field of fields) this.heading(top, field, holder.children.length);
    for (const [tag, some] of [["tbody", designs], ["tfoot", footer]]) {
      const section = add(table, tag);
      for (const design of some) {
        const line = add(section, "tr", { "data-row": design.row, "data-pick": design.pick });
        line.design = design;
        for (const field of fields) field.fill(add(line, "td", { class: field.kind }), design);
      }
    }
    return table;
  }

  heading(line, { key, label, kind, repeats }, part) {
    const sign = this.order?.key === key ? this.order.sign : 0;
    const cell = add(line, "th", { scope: "col", class: kind, "aria-sort": ["descending", undefined, "ascending"][sign + 1] });
    const focus = `${this.id} sort ${key} ${repeats ? part : ""}`;
    add(cell, "button", { "data-focus": focus, title: "Sort", class: label.length > LONG_HEADING ? "long" : undefined }, label).onclick = () => {
      this.order = { key, sign: sign === 1 ? -1 : 1 };
      this.redraw();
    };
  }
}
