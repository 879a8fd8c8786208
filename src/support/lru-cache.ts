/** Keeps the values that were used last. */
export class LruCache<Value> {
  readonly #values = new Map<unknown, Value>();
  readonly #size: number;

  constructor(size: number) {
    this.#size = size;
  }

  /** A promise that rejects is not kept. */
  get(key: unknown, make: () => Value): Value {
    let value = this.#values.get(key);
    if (value === undefined && (value = make()) instanceof Promise)
      value.catch(() => this.#values.get(key) === value && this.forget(key));
    // A Map keeps its order, so the first is the one unused for longest.
    this.#values.delete(key);
    this.#values.set(key, value);
    if (this.#values.size > this.#size) this.#values.delete(this.#values.keys().next().value);
    return value;
  }

  forget(key: unknown): void {
    this.#values.delete(key);
  }
}
