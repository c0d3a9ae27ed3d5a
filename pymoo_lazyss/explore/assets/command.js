"use strict";
// The limits as conditions, and the command that gives the same rows.

function conditionsOf(column, [low, high]) {
  if (column.categories) {
    const outside = column.categories.filter((_, place) => place < low || place > high);
    const inside = column.categories.filter((value) => !outside.includes(value));
    if (inside.length === 1) return [`${column.name} == "${inside[0]}"`];
    return outside.map((value) => `${column.name} != "${value}"`);
  }
  const ends = [[">=", low], ["<=", high]].filter(([, value]) => Number.isFinite(value));
  return ends.map(([test, value]) => `${column.name} ${test} ${value}`);
}

function shellWord(text) {
  return /^[\w@%+=:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", `'"'"'`)}'`;
}

function commandText(base, asked) {
  const where = [...base.where, ...asked.where];
  if (base.shell) {
    const words = ["-k", String(asked.k), "--indicator", asked.indicator];
    for (const condition of where) words.push("--where", condition);
    if (asked.keep.length) words.push("--keep", asked.keep.join(","));
    return [base.start, ...words.map(shellWord)].join(" ");
  }
  const parts = ["source", asked.k, JSON.stringify(asked.indicator)];
  const texts = where.map((condition) => (condition === null ? "mask" : JSON.stringify(condition)));
  if (texts.length) parts.push(`where=[${texts.join(", ")}]`);
  if (asked.keep.length) parts.push(`keep=[${asked.keep.join(", ")}]`);
  if (base.start) parts.push(base.start);
  return `select(${parts.join(", ")})`;
}
