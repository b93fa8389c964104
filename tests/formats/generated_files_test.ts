import { assertEquals } from "@std/assert";
import { syncFolder } from "../../plugins/generate/files.ts";

const filesOf = (texts) => new Map(Object.entries(texts).map(([name, text]) => [name, new TextEncoder().encode(text)]));

Deno.test("generated parts stay readable while another shard writes them, and stale ones go", async () => {
  const root = await Deno.makeTempDir();
  const folder = `${root}/parts`;
  try {
    await syncFolder(folder, filesOf({ "kept": "1", "a/stale": "", "a/changed": "old", "b/c": "", "d": "" }));
    using kept = await Deno.open(`${folder}/kept`);
    const next = filesOf({ "kept": "1", "a/changed": "new", "b": "file", "d/e": "inside" });
    await syncFolder(folder, next);
    await Promise.all([1, 2, 3].map(() => syncFolder(folder, next)));
    assertEquals(Deno.statSync(`${folder}/kept`).ino, kept.statSync().ino);
    for (const [name, bytes] of next) assertEquals(Deno.readFileSync(`${folder}/${name}`), bytes);
    assertEquals([...Deno.readDirSync(`${folder}/a`)].map(({ name }) => name), ["changed"]);
    assertEquals([...Deno.readDirSync(root)].map(({ name }) => name), ["parts"]);
  } finally {
    await Deno.remove(root, { recursive: true });
  }
});
