/** An event emitter whose event names and payloads are checked by the compiler. */
export class Emitter<Events> {
  #listeners: { [Name in keyof Events]?: ((payload: Events[Name]) => void)[] } = {};

  on<Name extends keyof Events>(name: Name, listener: (payload: Events[Name]) => void): void {
    (this.#listeners[name] ??= []).push(listener);
  }

  emit<Name extends keyof Events>(name: Name, payload: Events[Name]): void {
    for (const listener of this.#listeners[name] ?? []) listener(payload);
  }
}
