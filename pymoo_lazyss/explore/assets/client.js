// Requests to the server. Each one ends the one before it, here and there.

const PATIENCE_MS = 400; // quicker work shows no progress, which would only flicker

class Client {
  constructor() {
    Object.assign(this, { page: String(Math.random()), number: 0, pending: null });
  }

  // The reply, or null if a newer request has taken this one's place.
  async ask(request) {
    this.end();
    const own = (this.pending = new AbortController());
    const start = performance.now();
    byId("progress").removeAttribute("value");
    document.body.classList.add("busy");
    this.clock = setInterval(() => this.showWork(performance.now() - start), PATIENCE_MS);
    let reply;
    try {
      reply = await this.read(await this.send(request, own.signal), own);
    } catch {
      reply = { error: "the server does not answer. Start it again, and open its new address with this one's part after #" };
    }
    if (own !== this.pending) return null;
    this.pending = null;
    this.end();
    return reply;
  }

  stop() {
    if (!this.pending) return;
    this.end();
    this.send({ stop: true }).catch(() => {}); // a server that is gone has stopped too
  }

  send(request, signal) {
    const body = JSON.stringify({ ...request, page: this.page, number: ++this.number });
    return fetch(`select${location.search}`, { method: "POST", body, signal });
  }

  // A line of JSON for each piece of news, and last the reply.
  async read(response, own) {
    if (response.status === 413) return { error: "this is more than the server takes: use fewer limits or pins" };
    const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
    let [rest, news] = ["", null];
    for (let part; !(part = await reader.read()).done; ) {
      const lines = (rest + part.value).split("\n");
      rest = lines.pop();
      if (lines.length) news = JSON.parse(lines.at(-1));
      if (news?.progress && own === this.pending) byId("progress").value = news.progress;
    }
    if (!news || "progress" in news || news.stopped) throw new Error("the server has ended");
    return news;
  }

  showWork(milliseconds) {
    byId("working").hidden = false;
    byId("elapsed").textContent = `${Math.round(milliseconds / 1000)} s`;
    document.body.classList.add("slow");
  }

  end() {
    this.pending?.abort();
    this.pending = null;
    clearInterval(this.clock);
    if (byId("working").contains(document.activeElement)) byId("undo").focus({ preventScroll: true });
    byId("working").hidden = true;
    document.body.classList.remove("busy", "slow");
  }
}
