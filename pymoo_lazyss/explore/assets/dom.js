"use strict";
// Making elements. Users' text is only ever set as text.

const LONG_NAME = 18; // letters

const byId = (id) => document.getElementById(id);

function add(parent, tag, attributes = {}, text = null) {
  const node = document.createElementNS(tag === "svg" ? "http://www.w3.org/2000/svg" : parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) if (value !== undefined) node.setAttribute(name, value);
  if (text !== null) node.textContent = text;
  return parent.appendChild(node);
}

const wordsOf = (text) => text.split(/(?<=[ _/])/);

// A long name may then break after an underscore, and not in the middle of a word.
function withBreaks(node, text) {
  for (const word of wordsOf(text)) node.append(word, ...(text.length > LONG_NAME && /[_/]$/.test(word) ? [document.createElement("wbr")] : []));
  return node;
}

function emptied(id) {
  byId(id).replaceChildren();
  return byId(id);
}

// Redraws, and gives the focus back to the element of the same `data-focus`, or else to `fallback`.
function keepingFocus(redraw, fallback) {
  const key = document.activeElement?.dataset.focus;
  redraw();
  if (key === undefined || document.activeElement?.dataset.focus === key) return;
  const same = [...document.querySelectorAll("[data-focus]")].find((node) => node.dataset.focus === key);
  (same ?? fallback())?.focus({ preventScroll: true });
}

// Unlike `disabled`, this leaves the focus where it is.
const allow = (id, isAllowed) => byId(id).setAttribute("aria-disabled", !isAllowed);

function onPress(id, action) {
  byId(id).onclick = () => byId(id).getAttribute("aria-disabled") !== "true" && action();
}

function download(name, type, text) {
  const href = URL.createObjectURL(new Blob([text], { type }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
}

const isSame = (first, second) => JSON.stringify(first) === JSON.stringify(second);
const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);
const sentence = (text) => `${capital(text)}${text.endsWith(".") ? "" : "."}`;
