// The states that the page has been in, for undo and redo, and the present one in its address.

const MOST_STEPS = 200;

class Steps {
  constructor(first) {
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
    history.replaceState(null, "", `#${encodeURIComponent(JSON.stringify({ ...this.state, view }))}`);
    try {
      sessionStorage.setItem(this.key, JSON.stringify([this.states, this.place]));
    } catch {
      // Storage is off or full: a reload then keeps the state, but not the way back.
    }
  }

  // Goes to the state in the address, and gives its view. It throws if the address is damaged.
  restore() {
    if (!location.hash) return undefined;
    const found = JSON.parse(decodeURIComponent(location.hash.slice(1)));
    const state = Object.fromEntries(Object.keys(this.first).map((name) => [name, found[name] ?? null]));
    const isLimit = (limit) => ["column", "test", "value"].every((part) => typeof limit[part] === "string");
    const areRows = [...state.pins, ...state.keep].every(Number.isInteger);
    if (!areRows || !state.limits.every(isLimit) || state.weights.length !== this.first.weights.length) throw new TypeError("not a state");
    const [states, place] = this.stored();
    if (isSame(states[place], state)) Object.assign(this, { states, place });
    else if (!isSame(state, this.state)) this.push(state);
    return found.view;
  }

  stored() {
    try {
      return JSON.parse(sessionStorage.getItem(this.key)) ?? [[], 0];
    } catch {
      return [[], 0];
    }
  }
}
