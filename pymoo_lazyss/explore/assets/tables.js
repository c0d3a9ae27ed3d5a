// A table of designs that sorts. Columns that do not fit go on in another table under it.

// A field has a `key` and a `label`, `value(design)` to sort by, and `fill(cell, design, isFirstPart)`.
// One that `repeats` stands in every part of the table, and one that `leads` stays with the next.
function valueField(column, designs) {
  const value = ({ values }) => values[column.place];
  const write = writerFor(column, designs.map(value));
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
    const parts = [[]];
    fields.forEach((field, i) => {
      const isFull = widthOfAll([...parts.at(-1), ...fields.slice(i, i + (field.leads ? 2 : 1))]) > holder.clientWidth;
      if (isFull && parts.at(-1).some(({ kind, leads }) => kind !== "lead" && !leads)) parts.push(fields.filter(({ repeats }) => repeats));
      parts.at(-1).push(field);
    });
    if (parts.length === 1) return;
    holder.replaceChildren();
    parts.map((some) => this.part(holder, some, designs, footer))[0].id = this.id;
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
        for (const field of fields) field.fill(add(line, "td", { class: field.kind }), design, holder.children.length === 1);
      }
    }
    return table;
  }

  heading(line, { key, label, kind, repeats }, part) {
    const sign = this.order?.key === key ? this.order.sign : 0;
    const cell = add(line, "th", { scope: "col", class: kind, "aria-sort": ["descending", undefined, "ascending"][sign + 1] });
    const focus = `${this.id} sort ${key} ${repeats ? part : ""}`;
    const tag = document.body.classList.contains("printing") ? "span" : "button";
    withBreaks(add(cell, tag, { "data-focus": focus, title: "Sort", class: label.length > LONG_NAME ? "long" : undefined }), label).onclick = () => {
      this.order = { key, sign: sign === 1 ? -1 : 1 };
      this.redraw();
    };
  }
}
