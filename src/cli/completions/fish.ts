import type { CommandSyntax, Expected } from "./syntax.ts";

const OPTIONS = {
  tests: "-a '(__dlit_ask tests)'",
  params: "-a '(__dlit_ask params)'",
  files: "-F",
  folders: "-a '(__fish_complete_directories)'",
  programs: "-a '(__fish_complete_command)'",
  text: "",
};

export function fishCompletions(commands: readonly CommandSyntax[]): string {
  const names = commands.map(({ name }) => name).filter(Boolean);
  return `# Completions for dlit. Load them with: dlit completions fish | source

# Whether the line's subcommand is this one. A run of tests has the empty name.
function __dlit_in
    set -l words (commandline -opc)
    if contains -- "$words[2]" ${names.join(" ")}
        test "$words[2]" = "$argv[1]"
    else
        test -z "$argv[1]"
    end
end

function __dlit_ask
    set -l words (commandline -opc)
    set -l start (commandline -ct | string unescape | string replace -r -- '^(-D|--param=)' '')
    $words[1] completions --$argv[1]="$start" -- $words[2..] 2>/dev/null </dev/null
end

complete -c dlit -e
complete -c dlit -f
${commands.flatMap(commandLines).join("\n")}
`;
}

function commandLines({ name, summary, flags, operands }: CommandSyntax): string[] {
  const start = `complete -c dlit -n ${quoted(`__dlit_in "${name}"`)}`;
  const flagLines = flags.map(({ spellings, help, value }) =>
    [
      start,
      ...spellings.map(spellingOption),
      value && `${value === "files" ? "-r" : "-x"} ${optionFor(value)}`.trim(),
      "-d",
      quoted(help),
    ]
      .filter(Boolean).join(" ")
  );
  const asFirstWord = `complete -c dlit -n 'test (count (commandline -opc)) = 1' -a ${name} -d ${quoted(summary)}`;
  return ["", ...name ? [asFirstWord] : [], `${start} ${optionFor(operands)}`, ...flagLines];
}

function spellingOption(spelling: string): string {
  if (spelling.startsWith("--")) return `-l ${spelling.slice(2)}`;
  return `${spelling.length === 2 ? "-s" : "-o"} ${spelling.slice(1)}`;
}

function optionFor(expected: Expected): string {
  return typeof expected === "string" ? OPTIONS[expected] : `-a ${quoted(expected.join(" "))}`;
}

/** Unlike in a POSIX shell, a backslash escapes within single quotes. */
function quoted(text: string): string {
  return `'${text.replace(/['\\]/g, "\\$&")}'`;
}
