export { readDefines } from "./defines.ts";
export { PatternParser } from "./parser.ts";
export { PatternSearch } from "./search.ts";
