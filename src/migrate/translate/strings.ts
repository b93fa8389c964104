// String literals, and the three ways in which Python puts values into text.

import { elementsOf, type ExprNode, type Of, PLACEHOLDER, stringOf } from "../python.ts";
import { BINDS, type Expr, expr, inBackticks, infix, method, refuse, stringLiteral, within } from "./code.ts";
import { is, isPrimitive, isText, isVague, T } from "./types.ts";
import type { Unit } from "./unit.ts";

/** A literal. In a template, its quotes must suit whatever the build fills in, just as the Python's did. */
export function textLiteral(u: Unit, value: string, quotes: string = '"'): Expr {
  const type = /b/i.test(quotes) ? T.bytes : T.str;
  if (!u.source.isTemplate || !PLACEHOLDER.test(value)) return stringLiteral(value, type);
  if (/r/i.test(quotes) && !value.includes("`")) return expr(`String.raw\`${value}\``, type);
  const isDoubleQuoted = /^\w*"$/.test(quotes) && !value.includes('"');
  return expr(isDoubleQuoted ? JSON.stringify(value) : `\`${inBackticks(value).replaceAll("\\${", "${")}\``, type);
}

/** Joins literal text and values that are fit for a template literal. */
function joined(u: Unit, pieces: readonly (string | Expr)[]): Expr {
  const parts = pieces.map((piece) =>
    typeof piece === "string" || !piece.code.startsWith('"') ? piece : piece.constant ?? piece
  )
    .filter((part) => part !== "");
  if (parts.every((part) => typeof part === "string")) return textLiteral(u, parts.join(""));
  if (parts.length === 1) return u.string(parts[0] as Expr);
  // CMake would take a `${…}` in a template for a variable of its own.
  if (u.source.isTemplate) {
    return parts.map((part) => typeof part === "string" ? textLiteral(u, part) : u.string(part))
      .reduce((left, right) => infix(left, "+", right, T.str, BINDS.sum));
  }
  const merged = parts.reduce((all: (string | Expr)[], part) => {
    const last = all.at(-1);
    return typeof last === "string" && typeof part === "string" ? all.with(-1, last + part) : [...all, part];
  }, []);
  return expr(
    `\`${merged.map((part) => typeof part === "string" ? inBackticks(part) : `\${${part.code}}`).join("")}\``,
    T.str,
  );
}

/** One value under a conversion (`r` or `s`) and a format such as `>8`, `02d` or `.1f`. */
function formatted(u: Unit, value: Expr, conversion: string | undefined, format: string): Expr {
  const match = /^(?<align>[<>]?)(?<zero>0?)(?<width>\d*)(?:\.(?<digits>\d+)(?=f))?(?<style>[sdxf]?)$/.exec(format);
  if (!match || conversion === "a") return refuse(`the format "${format}"`);
  const { align, zero, width, digits = "6", style } = match.groups!;
  const text = conversion === "r"
    ? u.call("quoted", [value], T.str)
    : style === "f"
    ? method(u.number(value), "toFixed", [digits], T.str)
    : style === "x"
    ? method(u.number(value), "toString", ["16"], T.str)
    : style === "d" && value.type.kind !== "int"
    ? expr(`Math.trunc(${u.number(value).code})`, T.int)
    : u.shown(value);
  if (!width) return text;
  if (!align && !style && (isVague(value.type) || is(value.type, "scalar", "bool"))) {
    refuse("a width for a value of unknown type");
  }
  const padsStart = align ? align === ">" : /[dxf]/.test(style) || is(value.type, "int");
  if (zero && padsStart && /[dxf]/.test(style || (is(value.type, "int") ? "d" : ""))) {
    return u.call("zeroPadded", [u.string(text), width], T.str);
  }
  return method(u.string(text), padsStart ? "padStart" : "padEnd", zero ? [width, '"0"'] : [width], T.str);
}

export function fString(u: Unit, { values }: Of<"JoinedStr">): Expr {
  return joined(
    u,
    values.map((part) => {
      if (part.nodeType !== "FormattedValue") return stringOf(part)!;
      const format = (part.format_spec as Of<"JoinedStr"> | undefined)?.values.map(stringOf) ?? [];
      if (format.includes(undefined)) refuse("a format that is not a constant");
      const conversion = part.conversion > 0 ? String.fromCharCode(part.conversion) : undefined;
      return formatted(u, u.expr(part.value), conversion, format.join(""));
    }),
  );
}

/** The text of a format string, if it is known now. In a template it may hold placeholders. */
function formatText(u: Unit, node: ExprNode): string | undefined {
  return stringOf(node) ?? u.expr(node).constant;
}

/** The values for a format that is filled in when the config runs. By then, bytes and floats cannot be told from the rest. */
function lateValue(u: Unit, value: Expr): string {
  return is(value.type, "bytes", "float", "tuple", "tool") ? u.string(value).code : value.code;
}

/** `format % values` */
export function percentFormat(u: Unit, format: ExprNode, values: ExprNode): Expr {
  if (u.globalName(values) === "lit_config.params") {
    return u.call("fillParams", [u.text(format), u.local("params")], T.str);
  }
  const text = formatText(u, format);
  if (text === undefined) {
    const given = positionalValues(u, values);
    // A list may be a tuple, whose items would be the values, and the "format" may be a number.
    if (values.nodeType !== "Tuple" && given.length === 1 && !isPrimitive(given[0].type)) {
      refuse("a format string that is not a constant");
    }
    if (isVague(u.expr(format).type) && !given.some(({ type }) => isText(type))) refuse("% on a value of unknown type");
    return u.call("fillPercents", [u.text(format), `[${given.map((value) => lateValue(u, value)).join(", ")}]`], T.str);
  }
  const pieces = text.split(/(%(?:\([^)]*\))?[-\d.]*.?)/s);
  const isNamed = pieces.some((piece, index) => index % 2 === 1 && piece[1] === "(");
  const left = isNamed ? [] : positionalValues(u, values);
  const parts = pieces.map((piece, index) => {
    if (index % 2 === 0 || piece === "%%") return index % 2 === 0 ? piece : "%";
    const [, name, minus, size, style] = /^%(?:\(([^)]*)\))?(-?)([\d.]*)([srdixf])$/.exec(piece) ??
      refuse(`the format "${piece}"`);
    const value = name === undefined
      ? left.shift() ?? refuse("a format with too few values")
      : namedValue(u, values, name);
    const format = `${minus ? "<" : ">"}${size}${style.replace("i", "d").replace("r", "s")}`;
    return formatted(u, value, style === "r" ? "r" : undefined, format);
  });
  return left.length > 0 ? refuse("a format with too many values") : joined(u, parts);
}

function positionalValues(u: Unit, values: ExprNode): Expr[] {
  if (values.nodeType === "Tuple" && elementsOf(values)) return values.elts.map((item) => u.expr(item));
  const value = u.expr(values);
  if (value.type.kind !== "tuple") return [value];
  if (value.code.includes("(")) refuse("a call that gives the values of a format");
  return value.type.items.map((item, index) => expr(`${within(value, BINDS.member)}[${index}]`, item));
}

function namedValue(u: Unit, values: ExprNode, name: string): Expr {
  const index = values.nodeType === "Dict" ? values.keys.findIndex((key) => stringOf(key ?? undefined) === name) : -1;
  if (index >= 0) return u.expr((values as Of<"Dict">).values[index]);
  const slice: ExprNode = { ...values, nodeType: "Constant", value: name };
  return u.expr({ ...values, nodeType: "Subscript", value: values, slice, ctx: { nodeType: "Load" } });
}

/** `format.format(…)` */
export function formatCall(u: Unit, format: ExprNode, { args, keywords }: Of<"Call">): Expr {
  const text = formatText(u, format);
  if (text === undefined || args.some(({ nodeType }) => nodeType === "Starred") || keywords.some(({ arg }) => !arg)) {
    if (/\{\w*[^\w{}]/.test(text?.replaceAll("{{", "") ?? "")) refuse("format(*values) with this format");
    const values = args.map((arg) =>
      arg.nodeType === "Starred" ? `...${u.iterable(arg.value).code}` : lateValue(u, u.expr(arg))
    );
    const named = keywords.map(({ arg, value }) => `${arg ? `${arg}: ` : "..."}${lateValue(u, u.expr(value))}`);
    const record = named.length > 0 ? `{ ${named.join(", ")} }` : undefined;
    return u.call("fillBraces", [u.text(format), `[${values.join(", ")}]`, record], T.str);
  }
  const used = new Set<ExprNode | undefined>();
  let next = 0;
  return joined(
    u,
    text.split(/(\{\{|\}\}|\{[^{}]*\}|[{}])/).map((piece, index) => {
      if (index % 2 === 0 || piece === "{{" || piece === "}}") return index % 2 === 0 ? piece : piece[0];
      const [, name, attributes, conversion, style = ""] = /^\{(\w*)((?:\.\w+)*)(?:!(\w))?(?::(.*))?\}$/.exec(piece) ??
        refuse(`the format "${piece}"`);
      const given = /^\d*$/.test(name)
        ? args[name ? Number(name) : next++]
        : keywords.find(({ arg }) => arg === name)?.value;
      if (given && used.has(given) && u.hasEffects(given)) refuse("a call whose value a format shows twice");
      used.add(given);
      const value = attributes.split(".").slice(1).reduce(
        (value, attr): ExprNode => ({ ...value, nodeType: "Attribute", value, attr, ctx: { nodeType: "Load" } }),
        given ?? refuse(`a format with no value for "${piece}"`),
      );
      return formatted(u, u.expr(value), conversion, style);
    }),
  );
}
