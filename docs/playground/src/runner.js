// Runs lfkit in a worker, one command at a time.

export class Stopped extends Error {}

// How long a superseded command may go on. Beyond that, starting another worker is the quicker way.
const GRACE_MS = 1500;

/** Only ending a worker can interrupt it: a shared flag needs headers that a static host may not send. */
class Process {
  #worker = new Worker("worker.js", { type: "module" });
  #waiting;
  hasEnded = false;
  ready = this.#reply();

  constructor() {
    this.ready.catch(() => {}); // the first command reports it
    this.#worker.onerror = () => this.end(new Error("the checker could not be loaded"));
    this.#worker.onmessage = ({ data }) =>
      "failure" in data ? this.end(new Error(data.failure)) : this.#waiting.resolve(data.result);
  }

  ask(request) {
    this.#worker.postMessage(request);
    return this.#reply();
  }

  end(reason) {
    this.hasEnded = true;
    this.#worker.terminate();
    this.#waiting.reject(reason);
  }

  #reply() {
    return new Promise((resolve, reject) => (this.#waiting = { resolve, reject }));
  }
}

export class Runner {
  #process = new Process();
  #running = null;
  #latest = null;

  /** The command's {code, stdout, stderr, text}. Rejects with Stopped after `stop` or another `run`. */
  async run(args, text, onStart) {
    const request = (this.#latest = { args, text });
    const proceed = () => {
      if (this.#latest !== request) throw new Stopped();
    };
    await this.#finishRunning();
    proceed();
    if (this.#process.hasEnded) this.#process = new Process();
    await this.#process.ready.finally(proceed);
    onStart();
    this.#running = this.#process.ask(request).finally(() => (this.#running = null));
    return this.#running.finally(proceed);
  }

  stop() {
    this.#latest = null;
    if (this.#running) this.#replaceProcess();
  }

  async #finishRunning() {
    if (!this.#running) return;
    const impatience = setTimeout(() => this.#replaceProcess(), GRACE_MS);
    await this.#running.catch(() => {});
    clearTimeout(impatience);
  }

  #replaceProcess() {
    this.#process.end(new Stopped());
    this.#process = new Process();
  }
}
