import { assertEquals } from "@std/assert";
import { sleep } from "../../src/process/pace.ts";
import { Pool } from "../../src/run/pool.ts";

Deno.test("a job may run again until it has had a turn alone", async () => {
  const pool = new Pool(2);
  const log = [];
  const needy = (name, milliseconds) => {
    const job = {
      async run(slot) {
        await sleep(milliseconds);
        log.push(`${name} ${pool.giveUp(slot, job)}`);
      },
    };
    return job;
  };
  await pool.run([needy("a", 1), needy("b", 50)]);
  assertEquals(log, ["a true", "b true", "b false", "a false"]);
});
