// Backslashes in Swift's expectations. A message and a fix-it each have rules of their own.

const LETTERS: Readonly<Record<string, string>> = {
  "0": "\0",
  n: "\n",
  r: "\r",
  t: "\t",
  '"': '"',
  "'": "'",
  "\\": "\\",
};

/** A message is read like a string literal, except that an unknown escape stands for nothing. */
export function unescapeMessage(written: string): string {
  return written.replace(/\r\n?/g, "\n").replace(
    /\\(?:u\{([\da-fA-F]{1,8})\}|(.?))/gs,
    (_, hex?: string, letter?: string) => {
      if (!hex) return LETTERS[letter!] ?? "";
      const point = parseInt(hex, 16);
      return point <= 0x10ffff ? String.fromCodePoint(point) : "";
    },
  );
}

/** In a fix-it, `\n` is a newline, and a backslash before any other character stands for that character. */
export function unescapeFixIt(written: string): string {
  return written.replace(/\\(.)/gs, (_, letter) => letter === "n" ? "\n" : letter);
}

/** A backslash also breaks up what would end the fix-it early, or start another directive. */
export function escapeFixIt(text: string): string {
  return text.replace(/\\|(?<=\})\}(?!\}*$)|(?<=expected)-/g, "\\$&").replaceAll("\n", "\\n");
}
