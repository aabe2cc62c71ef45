// Runs lfkit in a worker, one action at a time.

export class Stopped extends Error {}
export class NotLoaded extends Error {}

// How long a superseded action may go on. Beyond that, starting another worker is the quicker way.
const GRACE_MS = 1500;
// A load that makes no progress for so long has stalled.
const STALLED_MS = 60_000;

/** Only ending a worker can interrupt it: a shared flag needs headers that a static host may not send. */
class Process {
  #worker;
  #waiting;
  #watchdog;
  isReady = false;
  hasEnded = false;
  listener = {};
  ready = this.#reply();

  constructor(name = "") {
    this.ready.catch(() => {}); // the first action reports it
    this.#worker = new Worker("worker.js", { type: "module", name });
    this.#worker.onerror = ({ message }) => this.#fail({ message: message || "its script did not arrive" });
    this.#worker.onmessage = ({ data }) => this.#hear(data);
    this.#expectProgress();
  }

  ask(request) {
    this.#worker.postMessage(request);
    return this.#reply();
  }

  end(reason) {
    this.hasEnded = true;
    clearTimeout(this.#watchdog);
    this.#worker.terminate();
    this.#waiting.reject(reason);
  }

  #hear({ downloaded, finding, failure, result }) {
    if (this.hasEnded) return;
    if (failure) this.#fail(failure);
    else if (finding) this.listener.found?.(finding);
    else if (result) {
      this.isReady = true;
      clearTimeout(this.#watchdog);
      this.#waiting.resolve(result);
    } else {
      this.#expectProgress();
      this.listener.downloaded?.(downloaded);
    }
  }

  #fail(failure) {
    this.end(this.isReady ? Object.assign(new Error(), failure) : new NotLoaded(failure.message));
  }

  #expectProgress() {
    clearTimeout(this.#watchdog);
    this.#watchdog = setTimeout(() => this.#fail({ message: "the download has stalled" }), STALLED_MS);
  }

  #reply() {
    return new Promise((resolve, reject) => (this.#waiting = { resolve, reject }));
  }
}

export class Runner {
  #process = new Process();
  #running = null;
  #latest = null;

  /**
   * The action's outcome. The `listener` hears of bytes `downloaded`, that it has `started`, and of what it has `found`.
   * Rejects with Stopped after `stop` or another `run`, with NotLoaded, or with the worker's failure.
   */
  async run(action, text, listener) {
    const request = (this.#latest = { action, text });
    const proceed = () => {
      if (this.#latest !== request) throw new Stopped();
    };
    await this.#finishRunning();
    proceed();
    if (this.#process.hasEnded) this.#process = new Process(this.#process.isReady ? "" : "again");
    this.#process.listener = listener;
    await this.#process.ready.finally(proceed);
    listener.started();
    this.#running = this.#process.ask(request).finally(() => (this.#running = null));
    return this.#running.finally(proceed);
  }

  /** Takes no more notice of the current action, which the next `run` will end if need be. */
  abandon() {
    this.#latest = null;
    this.#process.listener = {};
  }

  stop() {
    this.abandon();
    if (this.#running) this.#replaceProcess();
  }

  async #finishRunning() {
    if (!this.#running) return;
    this.#process.listener = {};
    const impatience = setTimeout(() => this.#replaceProcess(), GRACE_MS);
    await this.#running.catch(() => {});
    clearTimeout(impatience);
  }

  #replaceProcess() {
    this.#process.end(new Stopped());
    this.#process = new Process();
  }
}
