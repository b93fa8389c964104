/** Keeps the names of one generator's parts inside its folder, and apart. */
export class PartNames {
  readonly #taken = new Map<string, "file" | "folder">();

  /** Records a name as taken, or says why a part cannot have it. */
  claim(name: string): string | undefined {
    const steps = name.split("/");
    if (/^\/|^[A-Za-z]:|\\/.test(name) || steps.includes("..")) return "leads out of the generator's folder";
    if (name.length > 1000 || name.includes("\0") || steps.includes("") || steps.includes(".")) {
      return "is not a plain path";
    }
    const folders = steps.map((_, i) => steps.slice(0, i).join("/"));
    if (this.#taken.has(name) || folders.some((folder) => this.#taken.get(folder) === "file")) {
      return "clashes with an earlier one";
    }
    for (const folder of folders) this.#taken.set(folder, "folder");
    this.#taken.set(name, "file");
  }
}
