// The live page: from a change of the controls to a new state, and from that to new picks.
// A state is a question, as question.py describes it, and the `pins`.

const DOWNLOADS = ["download", "sheet"]; // the ids of their buttons

const questionOf = ({ pins, ...question }) => question;

class Steering {
  constructor(data) {
    const others = (columns) => this.state.limits.filter(({ column }) => !columns.includes(column));
    Object.assign(this, { data, steps: new Steps(data), client: new Client(), downloads: new Set(), nAnswers: 0 });
    this.controls = new Controls(data, this);
    this.report = new Report(data, {
      togglePin: (row) => this.togglePin(row),
      viewChanged: () => this.steps.save(this.report.figures.view),
      previewLimits: (columns, limits, event) => {
        this.report.figures.drawBrushes([...others(columns), ...limits]);
        this.report.figures.tip(limits.map((limit) => [limitInWords(limit)]), event);
      },
      setLimits: (columns, limits) => {
        this.report.figures.tip(null);
        this.report.figures.drawBrushes([...others(columns), ...limits]);
        this.change({ limits: [...others(columns), ...limits] });
      },
    });
    onPress("undo", () => this.go(-1));
    onPress("redo", () => this.go(1));
    onPress("stop", () => this.stop());
    for (const id of DOWNLOADS) onPress(id, () => this.askFor(id));
    addEventListener("input", ({ target }) => (this.typedIn = target.matches("input:not([type=checkbox], [type=radio])") ? target : null));
    addEventListener("keydown", (event) => this.onKey(event));
    addEventListener("hashchange", () => this.openAddress());
    [this.answer, this.answered] = [data.answer, data.state];
    this.report.show(data.answer, data.state);
    this.openAddress();
  }

  get state() {
    return this.steps.state;
  }

  get isAnswered() {
    return isSame(questionOf(this.state), questionOf(this.answered));
  }

  openAddress() {
    let complaint;
    try {
      const { view, unused } = this.steps.restore();
      if (unused.length) complaint = `Some settings in this address were not used: ${unused.join("; ")}.`;
      if (view) {
        this.report.figures.setView(view);
        this.report.draw();
      }
    } catch {
      complaint = "The settings in this address are damaged, and were not used.";
    }
    this.update({ isChange: false, remark: complaint });
  }

  // Picks again, with all that is pinned by now.
  change(parts) {
    const state = { ...this.state, ...parts };
    if (!isSame(state, this.state)) this.step({ ...state, keep: state.pins });
  }

  // A pin on a pick, or off one that was not picked for its pin, leaves the question as it is.
  togglePin(row) {
    const { state, isAnswered } = this;
    const isPinned = state.pins.includes(row);
    const pins = isPinned ? state.pins.filter((other) => other !== row) : [...state.pins, row];
    const isLeftOut = isAnswered && this.answer.left_out.some(([other]) => other === row);
    if (isPinned ? !state.keep.includes(row) : isAnswered && this.answer.rows.includes(row)) this.step({ ...state, pins });
    else if (isPinned && isLeftOut) this.step({ ...state, pins, keep: state.keep.filter((other) => other !== row) });
    else {
      const nKept = pins.filter((one) => !this.answer.left_out.some(([other]) => other === one)).length;
      this.change({ pins, k: isPinned ? state.k : Math.max(state.k, Math.min(nKept, this.data.most_picks)) });
    }
  }

  step(state) {
    this.steps.push(state);
    this.update();
  }

  go(steps) {
    if (!this.steps.canGo(steps)) return;
    this.steps.go(steps);
    this.update();
  }

  stop() {
    if (!this.client.pending) return;
    this.steps.returnTo(this.answered);
    this.update({ remark: `Stopped. The settings are back to those of the designs shown.${this.dropDownloads()}` });
  }

  onKey(event) {
    if (event.key === "Escape") this.stop();
    const isTyping = event.target === this.typedIn; // text that is not applied yet has the field's own undo
    if (isTyping || !(event.ctrlKey || event.metaKey) || event.key.toLowerCase() !== "z") return;
    event.preventDefault();
    this.go(event.shiftKey ? 1 : -1);
  }

  async update({ isChange = true, remark } = {}) {
    const { state, steps, report } = this;
    this.typedIn = null;
    steps.save(report.figures.view);
    this.controls.show(state);
    allow("undo", steps.canGo(-1));
    allow("redo", steps.canGo(1));
    if (this.isAnswered) {
      this.client.stop();
      this.answered = state;
      report.showState(state);
      return this.settle({ remark: remark ?? this.lastChange });
    }
    for (const id of DOWNLOADS) allow(id, true);
    report.figures.drawBrushes(state.limits);
    const reply = await this.client.ask(questionOf(state));
    if (!reply) return;
    if (reply.error) {
      report.showState(state);
      return this.settle({ error: reply.error, remark });
    }
    report.show(reply, state, isChange ? this.answer : null);
    [this.answer, this.answered] = [reply, state];
    this.lastChange = isChange ? changeInWords(report.came, report.went.map(({ row }) => row)) : undefined;
    this.settle({ remark: remark ?? this.lastChange });
  }

  settle({ error, remark }) {
    keepingFocus(() => {
      const status = emptied("status");
      if (remark) add(status, "p", { class: "live" }, remark);
      if (error) {
        const words = add(status, "p", { class: "error" }, `No new picks: ${error}. The designs shown are those from before.${this.dropDownloads()}`);
        if (this.steps.canGo(-1)) add(words, "button", { class: "live", "data-focus": "undo" }, "Undo").onclick = () => this.go(-1);
      } else {
        showNotes(this.answer, this.state.pins, (row) => this.togglePin(row));
      }
    }, () => byId("undo"));
    for (const id of DOWNLOADS) allow(id, !error);
    document.body.classList.toggle("failed", Boolean(error));
    document.body.dataset.answered = ++this.nAnswers;
    this.deliver();
  }

  // A download is of the settings in the controls, so it waits for their picks.
  askFor(id) {
    if (!this.isAnswered && !this.downloads.size) add(byId("status"), "p", { class: "live" }, "The download starts when the new picks are ready.");
    this.downloads.add(id);
    if (this.isAnswered) this.deliver();
  }

  // Gives the words for it.
  dropDownloads() {
    const words = this.downloads.size ? " Nothing was downloaded." : "";
    this.downloads.clear();
    return words;
  }

  async deliver() {
    if (this.downloads.delete("download")) this.report.downloadTable();
    if (!this.downloads.has("sheet")) return;
    const reply = await this.client.ask({ ...this.state, view: this.report.figures.view, sheet: true });
    if (!reply) return; // a change came first, and the sheet is made after it
    this.downloads.delete("sheet");
    if (reply.error) this.settle({ remark: sentence(`the sheet could not be made: ${reply.error}`) });
    else download("review.html", "text/html", reply.sheet);
  }
}
