import { quote } from "../../script/literal.ts";
import type { CommandSyntax, Expected, FlagSyntax } from "./syntax.ts";

const ACTIONS = {
  tests: "test:{_dlit_ask tests}",
  params: "parameter:{_dlit_ask params}",
  files: "file:_files",
  folders: "folder:_files -/",
  programs: "command:_command_names -e",
  text: "value: ",
};

export function zshCompletions(commands: readonly CommandSyntax[]): string {
  const described = commands.filter(({ name }) => name).map(({ name, summary }) => quote(`${name}:${summary}`));
  return `#compdef dlit
# Completions for dlit. After compinit, load them with: source <(dlit completions zsh)

# Offers what dlit lists for the current word. A folder or a parameter's name gets no space after it.
_dlit_ask() {
  local -a found
  found=(\${(f)"$($dlit_words[1] completions --$1="\${(Q)PREFIX}" -- \${(Q)dlit_words[2,-1]} 2> /dev/null < /dev/null)"})
  found=(\${found%%$'\\t'*})
  local start=\${(M)\${(Q)PREFIX}##*[/=]}
  compset -P '*[/=]'
  found=(\${found#$start})
  compadd -S '' -- \${(M)found:#*[/=]}
  compadd -- \${found:#*[/=]}
}

_dlit() {
  local -a dlit_words=("$words[@]") commands=(
    ${described.join("\n    ")}
  )
  local command=
  if ((CURRENT == 2)); then
    _describe command commands
  elif [[ -n \${(M)commands:#$words[2]:*} ]]; then
    command=$words[2]
    shift words
    ((CURRENT--))
  fi
  case $command in
${commands.map(commandCase).join("")}  esac
}

if [[ $funcstack[1] == _dlit ]]; then _dlit "$@"; else compdef _dlit dlit; fi
`;
}

function commandCase({ name, flags, operands }: CommandSyntax): string {
  const specs = [...flags.flatMap(flagSpecs), `*:${actionOf(operands)}`].map(quote);
  return `    ${name || "*"})\n      _arguments -S \\\n        ${specs.join(" \\\n        ")}\n      ;;\n`;
}

/** A value may follow in the same word: after "=" for a long flag, and directly for a short one. */
function flagSpecs({ spellings, help, value }: FlagSyntax): string[] {
  const description = `[${help.replace(/[[\]\\]/g, "\\$&")}]`;
  return spellings.map((spelling) =>
    value
      ? `*${spelling}${spelling.startsWith("--") ? "=" : "+"}${description}:${actionOf(value)}`
      : spelling + description
  );
}

function actionOf(expected: Expected): string {
  return typeof expected === "string" ? ACTIONS[expected] : `value:(${expected.join(" ")})`;
}
