import "../../filecheck/mod.ts";
import { type CheckJob, runJob } from "./filecheck_job.ts";

const port = self as unknown as Worker;
port.onmessage = ({ data }: MessageEvent<CheckJob>) => port.postMessage(runJob(data));
