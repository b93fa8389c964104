import { quote } from "../../script/literal.ts";
import type { CommandSyntax, Expected } from "./syntax.ts";

/** The completions for bash 3.2 or later. They need no bash-completion package. */
export function bashCompletions(commands: readonly CommandSyntax[]): string {
  const names = commands.map(({ name }) => name).filter(Boolean);
  return `# Completions for dlit. Load them with: source <(dlit completions bash)

_dlit() {
  # bash has cut the words at each "=" and ":", so join them again.
  local words=() word previous= i
  for ((i = 0; i < \${#COMP_WORDS[@]}; i++)); do
    word=\${COMP_WORDS[i]}
    if ((i > 1)) && [[ $word == [=:] || $previous == [=:] && -n $word && $COMP_LINE != *"$previous $word"* ]]; then
      words[\${#words[@]} - 1]+=$word
    else words+=("$word"); fi
    ((i == COMP_CWORD)) && local place=$((\${#words[@]} - 1))
    previous=$word
  done

  local current=\${words[place]} flag=\${words[place - 1]} head= flags= operands= value= choices=
  case $current in
    --*=*) flag=\${current%%=*} head=$flag= ;;
    -D*) flag=-D head=-D ;;
  esac
  current=\${current#"$head"}
  case $( ((place > 1)) && echo "\${words[1]}") in
${commands.map(commandCase).join("")}  esac
  if [[ -z $value ]]; then
    head= current=\${words[place]} value=\${operands%% *} choices=\${operands#* }
    [[ $current == -* ]] && value=words choices=$flags
  fi

  local found= line
  case $value in
    words) found=$(compgen -W "$choices" -- "$current") ;;
    files) found=$(compgen -f -- "$current" | while read -r line; do [[ -d $line ]] && line+=/; echo "$line"; done) ;;
    folders) found=$(compgen -d -S / -- "$current") ;;
    programs) found=$(compgen -c -- "$current") ;;
    tests | params)
      found=$("\${words[0]}" completions --$value="\${current//\\\\/}" -- "\${words[@]:1}" 2> /dev/null < /dev/null) ;;
  esac
  ((place == 1)) && [[ $value == tests ]] && found+=$'\\n'$(compgen -W '${names.join(" ")}' -- "$current")

  # bash replaces only the piece of the word that follows its last "=" or ":".
  local kept=\${words[place]%"\${COMP_WORDS[COMP_CWORD]##[=:]}"}
  COMPREPLY=()
  while IFS= read -r line; do
    [[ -n $line ]] || continue
    [[ $line == *[/=] ]] && compopt -o nospace 2> /dev/null
    printf -v line %q "$head\${line%%$'\\t'*}"
    COMPREPLY+=("\${line#"$kept"}")
  done <<< "$found"
  [[ \${#COMPREPLY[@]} == 1 && $COMPREPLY == *= ]] && compopt -o nospace 2> /dev/null
  return 0
}

complete -F _dlit dlit
`;
}

function commandCase({ name, flags, operands }: CommandSyntax): string {
  const values = flags.flatMap(({ spellings, value }) => {
    if (!value) return [];
    const [kind, choices] = kindOf(value);
    return `        ${spellings.join(" | ")}) value=${kind}${choices && ` choices=${quote(choices)}`} ;;\n`;
  });
  return `    ${name || "*"})
      operands=${quote(kindOf(operands).join(" "))}
      flags=${quote(flags.flatMap(({ spellings }) => spellings).join(" "))}
${values.length > 0 ? `      case $flag in\n${values.join("")}      esac\n` : ""}      ;;\n`;
}

function kindOf(expected: Expected): [kind: string, choices: string] {
  return typeof expected === "string" ? [expected, ""] : ["words", expected.join(" ")];
}
