// The states that the page has been in, for undo and redo, and the present one in its address.

const MOST_STEPS = 200;

const objectivesOf = (columns) => columns.filter(({ role }) => role === "objective").map(({ name }) => name);

class Steps {
  // The address says which objectives and how many rows its state is about, as another server may open it.
  constructor({ state: first, columns, n_rows }) {
    this.about = { objectives: objectivesOf(columns), n_rows };
    Object.assign(this, { first, states: [first], place: 0, key: `steps${location.search}` });
  }

  get state() {
    return this.states[this.place];
  }

  push(state) {
    this.states = [...this.states.slice(0, this.place + 1), state].slice(-MOST_STEPS);
    this.place = this.states.length - 1;
  }

  canGo(steps) {
    return this.place + steps in this.states;
  }

  go(steps) {
    this.place += steps;
  }

  // After a stop. What was stopped can be had again by redo.
  returnTo(state) {
    if (this.states.includes(state)) this.place = this.states.lastIndexOf(state);
    else this.push(state);
  }

  // The part of an address after # is never sent to a server.
  save(view) {
    history.replaceState(null, "", `#${encodeURIComponent(JSON.stringify({ ...this.state, ...this.about, view }))}`);
    try {
      sessionStorage.setItem(this.key, JSON.stringify([this.states, this.place]));
    } catch {
      // Storage is off or full: a reload then keeps the state, but not the way back.
    }
  }

  // Goes to the state in the address, and gives its view and what does not apply here. It throws if the address is damaged.
  restore() {
    if (!location.hash) return { unused: [] };
    const found = JSON.parse(decodeURIComponent(location.hash.slice(1)));
    const state = Object.fromEntries(Object.keys(this.first).map((name) => [name, found[name] ?? null]));
    const isLimit = (limit) => ["column", "test", "value"].every((part) => typeof limit[part] === "string");
    const areRows = [...state.pins, ...state.keep].every(Number.isInteger);
    const fits = (values) => values.length === found.objectives.length;
    const hasAmounts = Array.isArray(state.within);
    if (!areRows || !state.limits.every(isLimit) || !fits(state.weights) || (hasAmounts && !fits(state.within))) throw new TypeError("not a state");
    const unused = [];
    const byName = (values, neutral, what) => {
      const lost = found.objectives.filter((name, i) => values[i] !== neutral && !this.about.objectives.includes(name));
      unused.push(...lost.map((name) => `the ${what} of ${name}, which is no objective here`));
      return this.about.objectives.map((name) => values[found.objectives.indexOf(name)] ?? neutral);
    };
    state.weights = byName(state.weights, 1, "weight");
    if (hasAmounts) state.within = byName(state.within, null, "tolerance");
    if (found.n_rows !== this.about.n_rows && state.pins.length) {
      unused.push("the pins, which are rows of a table of another length");
      Object.assign(state, { pins: [], keep: [] });
    }
    const [states, place] = this.stored();
    if (isSame(states[place], state)) Object.assign(this, { states, place });
    else if (!isSame(state, this.state)) this.push(state);
    return { view: found.view, unused };
  }

  stored() {
    try {
      return JSON.parse(sessionStorage.getItem(this.key)) ?? [[], 0];
    } catch {
      return [[], 0];
    }
  }
}
