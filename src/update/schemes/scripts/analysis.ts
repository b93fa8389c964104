// The reports of opt's analyses in the dialect of update_analyze_test_checks.py.

import { consecutiveChecks, isFiltered, outputLines, replaceText, untied } from "../lines.ts";
import type { Block, Scheme } from "../scheme.ts";
import { SourceFunctions } from "../source_functions.ts";

const HEAD = /^\S.* (?:for|in) function:? '([^']+)'.*:?\s*$/;

export const scriptAnalysis: Scheme = {
  name: "analysis",
  nameIn: (label) => /^\s*'([^']+)'/.exec(label)?.[1],
  separators: { after: () => [""] },
  blocks(output, context) {
    const lines = outputLines(output);
    const source = new SourceFunctions(context, true);
    // Early releases kept the runs of spaces within a line.
    const keepsSpaces = /-NEXT: +\S.*\S {2}\S/.test(context.written);
    // They also passed over empty lines, and so left the check after one untied.
    const skipsEmpty = !context.written.includes("-EMPTY:") &&
      /-NEXT:.*\n\S+ +(?![\w-]+-(?:NEXT|LABEL):)/.test(context.written) && !isFiltered(context);
    const heads = lines.flatMap((line, index) => HEAD.test(line) ? [index] : []);
    return heads.map((head, i): Block => {
      const name = HEAD.exec(lines[head])![1];
      let to = heads[i + 1] ?? lines.length;
      while (lines[to - 1].trim() === "") to--;
      const checks = consecutiveChecks(lines, { from: head + 1, to }, context, true, (line) => {
        if (line === "" ? skipsEmpty : line.trim() === "") return undefined;
        const text = (keepsSpaces ? line : line.replace(/(?<=\S)\s+/g, " ")).trimEnd();
        // Some analyses name an object by its address.
        const pattern = replaceText([text], /(?<=\()0x[0-9a-f]{6,}(?=\))/g, ([address]) => [
          { regex: "0x[0-9a-f]+", variable: address, text: address, name: "GRP0" },
        ]);
        return { pattern };
      });
      return {
        ...source.place(name),
        checks: [
          { kind: "LABEL", pattern: [`'${name}'`], line: head },
          ...isFiltered(context) ? untied(checks) : checks,
        ],
      };
    });
  },
};
