// The answers that are kept, since every request carries the whole file. Those used longest ago make room.

const MOST_BYTES = 128 * 2 ** 20;

/** @template Value */
export class Kept {
  /** @type {Map<string, {value: Value, bytes: number}>} In the order of their last use. */
  #entries = new Map();
  #bytes = 0;

  /** @param {string} key */
  get(key) {
    const entry = this.#entries.get(key);
    if (entry && this.#entries.delete(key)) this.#entries.set(key, entry);
    return entry?.value;
  }

  /**
   * The newest stays however large it is.
   * @type {(key: string, value: Value, bytes: number) => void}
   */
  set(key, value, bytes) {
    this.#drop(key);
    for (const oldest of this.#entries.keys()) {
      if (this.#bytes + bytes <= MOST_BYTES) break;
      this.#drop(oldest);
    }
    this.#entries.set(key, { value, bytes });
    this.#bytes += bytes;
  }

  /** @param {string} key */
  #drop(key) {
    this.#bytes -= this.#entries.get(key)?.bytes ?? 0;
    this.#entries.delete(key);
  }
}
