/** A cache that forgets everything once its entries weigh too much, which costs less than tracking their use. */
export class BoundedCache<Value> {
  readonly #entries = new Map<string, Value>();
  #weight = 0;

  constructor(private readonly capacity: number) {}

  get(key: string): Value | undefined {
    return this.#entries.get(key);
  }

  set(key: string, value: Value, weight: number = 1): Value {
    if (weight > this.capacity) return value;
    this.#weight += weight;
    if (this.#weight > this.capacity) {
      this.#entries.clear();
      this.#weight = weight;
    }
    this.#entries.set(key, value);
    return value;
  }
}
