// The work of builtins that may take without end, and so runs on a thread that a timeout can stop.

import { type CheckJob, runJob } from "./filecheck_job.ts";

export const TASKS = {
  fileCheck: (job: CheckJob) => runJob(job),
  dropLines: ({ lines, matching }: { lines: string[]; matching: RegExp }) =>
    lines.filter((line) => !matching.test(line)),
};

const port = self as unknown as Worker;
port.onmessage = ({ data: { task, input } }: MessageEvent<{ task: keyof typeof TASKS; input: never }>) =>
  port.postMessage(TASKS[task](input));
