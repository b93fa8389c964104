import { encodeText } from "dlit";
import { dirname } from "@std/path";
import { replaceFile } from "./replace_file.ts";

/** A table in a JSON file, `{ version, [field]: table }`. It only saves time, so any trouble with the file is ignored. */
export class KeptTable<Value> {
  constructor(readonly path: string, private readonly version: number, private readonly field: string) {}

  load(): Record<string, Value> {
    try {
      const data = JSON.parse(Deno.readTextFileSync(this.path));
      return data.version === this.version ? { ...data[this.field] } : {};
    } catch {
      return {};
    }
  }

  /** Replaces the file in one step. */
  async save(table: Record<string, Value>): Promise<void> {
    try {
      await Deno.mkdir(dirname(this.path), { recursive: true });
      await replaceFile(this.path, encodeText(JSON.stringify({ version: this.version, [this.field]: table })));
    } catch { /* The next run asks again. */ }
  }
}
