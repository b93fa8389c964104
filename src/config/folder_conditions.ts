// The REQUIRES, UNSUPPORTED and XFAIL expressions that configs add to every test in their folders.

import type { ConfigLayer } from "../model/config.ts";
import type { Condition, Conditions } from "../model/script.ts";
import { parseExpression } from "../script/boolean_expression.ts";
import { describeError } from "../text/errors.ts";
import { listOf, type Shape, text } from "./shapes.ts";

/** Text as it would stand after the directive's colon, or a list of such texts. */
export function expressions({ allowStar }: { allowStar: boolean }): Shape {
  const directive: Shape = (value, name) => {
    if (typeof value !== "string") return text(value, name);
    try {
      for (const item of itemsOf(value)) if (item !== "*" || !allowStar) parseExpression(item);
    } catch (error) {
      return `"${name}": ${describeError(error)}`;
    }
  };
  return (value, name) => (Array.isArray(value) ? listOf(directive) : directive)(value, name);
}

/** Folds the layers' `requires`, `unsupported` and `xfail`. Expressions add up, and `false` lifts those above. */
export function folderConditions(layers: readonly ConfigLayer[]): Conditions {
  const fold = (field: keyof Conditions): readonly Condition[] => {
    let conditions: Condition[] = [];
    for (const { file, settings: { [field]: given } } of layers) {
      if (given === false) conditions = [];
      // Only a list is expressions in `unsupported`, where a string is a reason.
      else if (given !== undefined && (field !== "unsupported" || Array.isArray(given))) {
        const items = given === true ? ["*"] : [given].flat().flatMap(itemsOf);
        conditions.push(...items.map((value) => Object.freeze({ value, line: 0, column: 0, config: file })));
      }
    }
    return Object.freeze(conditions);
  };
  return Object.freeze({ requires: fold("requires"), unsupported: fold("unsupported"), xfail: fold("xfail") });
}

function itemsOf(directive: string): string[] {
  return directive.split(",").map((item) => item.trim()).filter(Boolean);
}
