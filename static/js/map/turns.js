// The one queue in which clicks, keys and commands wait behind what was typed before them.

/** @import {Typed} from "./typed.js" */
/** @typedef {{run: () => unknown, needsValues: boolean}} Turn */

export class Turns {
  /** Settles when the queue is next empty. */ drained = Promise.resolve();
  /** @type {Turn[]} */ #queue = [];
  /** @type {Turn[] | null} What the running turn has asked for. It goes before all that came later. */ #sequel = null;

  /** @param {Typed} typed @param {(waiting: boolean) => void} showWaiting */
  constructor(typed, showWaiting) {
    this.showWaiting = showWaiting;
    this.typed = typed;
  }

  /** A turn is waiting, so the page does not yet show what the user's next key is meant for. */
  get waiting() {
    return this.#queue.length > 0 && this.#sequel === null;
  }

  /** Runs a command once all that was typed before it has been read, or has failed to be. @param {() => unknown} run */
  afterTyping(run) {
    this.#add({ run, needsValues: true });
  }

  /**
   * Runs what depends on no typed value, such as selecting, once the turns before it have run.
   * @param {() => unknown} run
   */
  inOrder(run) {
    this.#add({ run, needsValues: false });
  }

  /** @param {Turn} turn */
  #add(turn) {
    if (this.#sequel) this.#sequel.push(turn);
    else if (this.#queue.push(turn) === 1) this.drained = this.#drain();
  }

  async #drain() {
    while (this.#queue.length > 0) {
      const [turn] = this.#queue;
      const reading = turn.needsValues && this.typed.commit();
      if (reading) {
        this.showWaiting(true);
        await reading.catch(reportError);
        this.showWaiting(false);
      }
      this.#sequel = [];
      try {
        turn.run();
      } catch (error) {
        reportError(error);
      }
      this.#queue.splice(0, 1, ...this.#sequel);
      this.#sequel = null;
    }
  }
}
