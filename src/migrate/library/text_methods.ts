// The methods of strings.

import { BINDS, effect, expr, method, refuse } from "../translate/code.ts";
import { isSequence, isVague, listOf, T, tupleOf } from "../translate/types.ts";
import type { Methods } from "./methods.ts";
import { isGiven } from "./signatures.ts";

const renamed = (name: string): Methods[string] => ["", (_, text) => method(text, name, [], text.type)];
const matching = (regex: string): Methods[string] => ["", (_, text) => expr(`${regex}.test(${text.code})`, T.bool)];

function trimming(plain: string, side?: string): Methods[string] {
  return [
    "chars?",
    (u, text, { chars }) =>
      isGiven(chars) ? u.call("strip", [text, u.text(chars), side], text.type) : method(text, plain, [], text.type),
  ];
}

function affixTest(name: string): Methods[string] {
  return ["affix", (u, text, args) => {
    const affix = u.present(args.affix);
    if (!isSequence(affix.type) && !isVague(affix.type)) return method(text, name, [u.text(affix)], T.bool);
    const [all, one] = [isVague(affix.type) ? expr(`[${affix.code}].flat()`, T.unknown) : affix, u.freshName("affix")];
    return method(all, "some", [`(${one}: string) => ${method(text, name, [one], T.bool).code}`], T.bool);
  }];
}

function splitting(side?: string): Methods[string] {
  return ["sep? maxsplit?", (u, text, { sep, maxsplit }) => {
    const type = listOf(text.type);
    if (!isGiven(sep)) {
      return u.call("words", [text, maxsplit && (side ? refuse("rsplit at blanks") : u.number(maxsplit))], type);
    }
    return maxsplit
      ? u.call("splitSome", [text, u.text(sep), u.number(maxsplit), side], type)
      : method(text, "split", [u.text(sep)], type);
  }];
}

const padding = (name: string): Methods[string] => [
  "width fill?",
  (u, text, { width, fill }) => method(text, name, [u.number(width), ...fill ? [u.text(fill)] : []], text.type),
];

const partitioning = (side?: string): Methods[string] => [
  "sep",
  (u, text, { sep }) => u.call("partition", [text, u.text(sep), side], tupleOf(T.str, T.str, T.str)),
];

export const TEXT_METHODS: Methods = {
  lower: renamed("toLowerCase"),
  upper: renamed("toUpperCase"),
  casefold: renamed("toLowerCase"),
  strip: trimming("trim"),
  lstrip: trimming("trimStart", '"start"'),
  rstrip: trimming("trimEnd", '"end"'),
  startswith: affixTest("startsWith"),
  endswith: affixTest("endsWith"),
  split: splitting(),
  rsplit: splitting('"last"'),
  partition: partitioning(),
  rpartition: partitioning('"last"'),
  isdigit: matching("/^\\d+$/"),
  isnumeric: matching("/^\\d+$/"),
  isalpha: matching("/^\\p{L}+$/u"),
  zfill: ["width", (u, text, { width }) => u.call("zeroPadded", [text, u.number(width)], text.type)],
  ljust: padding("padEnd"),
  rjust: padding("padStart"),
  isalnum: matching("/^[\\p{L}\\p{N}]+$/u"),
  isdecimal: matching("/^\\d+$/"),
  isupper: matching("/^\\P{Ll}*\\p{Lu}\\P{Ll}*$/u"),
  islower: matching("/^\\P{Lu}*\\p{Ll}\\P{Lu}*$/u"),
  capitalize: [
    "",
    (_, text) =>
      method(
        method(text, "toLowerCase", [], T.str),
        "replace",
        ["/^./", "(first: string) => first.toUpperCase()"],
        T.str,
      ),
  ],
  isspace: matching("/^\\s+$/"),
  splitlines: ["", (u, text) => u.call("lines", [text], listOf(text.type))],
  find: ["part", (u, text, { part }) => method(text, "indexOf", [u.text(part)], T.int)],
  rfind: ["part", (u, text, { part }) => method(text, "lastIndexOf", [u.text(part)], T.int)],
  count: [
    "part",
    (u, text, { part }) => expr(`${method(text, "split", [u.text(part)], T.int).code}.length - 1`, T.int, BINDS.sum),
  ],
  removeprefix: ["part", (u, text, { part }) => u.call("withoutAffix", [text, u.text(part), '"start"'], text.type)],
  removesuffix: ["part", (u, text, { part }) => u.call("withoutAffix", [text, u.text(part), '"end"'], text.type)],
  join: ["items", (u, text, { items }) => method(u.array(items), "join", [text], text.type)],
  decode: ["encoding? errors?", (_, text) => ({ ...text, type: T.str })],
  encode: ["encoding? errors?", (_, text) => ({ ...text, type: T.bytes })],
  // The output of a program that has ended stands for its pipe.
  read: ["", (_, text) => text],
  readlines: ["", (u, text) => u.call("linesWithEnds", [text], listOf(text.type))],
  close: ["", () => effect("")],
  replace: ["old by count?", (u, text, { old, by, count }) => {
    if (count && u.expr(count).code !== "1") refuse("a count of replacements");
    const given = u.text(by);
    // In a string that replaces, JavaScript gives `$` a meaning.
    const replacement = given.constant?.includes("$") === false ? given : `() => ${given.code}`;
    if (given.code.includes("await") || u.hasEffects(by)) {
      // A function would run for each match, and cannot wait.
      const escaped = method(given, "replaceAll", ['"$"', '"$$$$"'], T.str);
      return method(text, count ? "replace" : "replaceAll", [u.text(old), escaped], text.type);
    }
    return method(text, count ? "replace" : "replaceAll", [u.text(old), replacement], text.type);
  }],
};
