export { Explainer } from "../explain/explainer.ts";
export { intendedMatch } from "../explain/intended_match.ts";
export { DUMP_HELP, USAGE, VERSION } from "./help.ts";
export { renderReport } from "./report.ts";
