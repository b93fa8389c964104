/** The sets of patterns that `--mode` loads by name. Each is written as a mode file would be. */
export const MODES: ReadonlyMap<string, string> = new Map([
  [
    "llvm-ir",
    String.raw`
CHECK-DEFINE-PATTERN: name: {{[-a-zA-Z$._0-9]+|"[^"]*"}}
CHECK-DEFINE-PATTERN: local: "%" name
CHECK-DEFINE-PATTERN: global: "@" name
CHECK-DEFINE-PATTERN: label: name ":"
CHECK-DEFINE-PATTERN: metadata: {{![-a-zA-Z$._0-9]+}}
CHECK-DEFINE-PATTERN: attributes: {{#[0-9]+}}
CHECK-DEFINE-PATTERN: int: {{-?[0-9]+}}
CHECK-DEFINE-PATTERN: float: {{-?[0-9]+\.[0-9]*([eE][-+]?[0-9]+)?|0x[HKLMR]?[0-9A-F]+}}
CHECK-DEFINE-PATTERN: value: {{[%@]([-a-zA-Z$._0-9]+|"[^"]*")|-?[0-9]+(\.[0-9]*([eE][-+]?[0-9]+)?)?|0x[HKLMR]?[0-9A-F]+|true|false|null|none|undef|poison|zeroinitializer}}
CHECK-DEFINE-PATTERN: int_type: {{i[0-9]+}}
CHECK-DEFINE-PATTERN: float_type: {{half|bfloat|float|double|fp128|x86_fp80|ppc_fp128}}
CHECK-DEFINE-PATTERN: pointer_type: {{ptr( addrspace\([0-9]+\))?}}
CHECK-DEFINE-PATTERN: vector_type(element): {{<(vscale x )?[0-9]+ x }} element ">"
CHECK-DEFINE-PATTERN: array_type(element): {{\[[0-9]+ x }} element "]"
CHECK-DEFINE-PATTERN: type: {{void|i[0-9]+|half|bfloat|float|double|fp128|x86_fp80|ppc_fp128|ptr( addrspace\([0-9]+\))?|%([-a-zA-Z$._0-9]+|"[^"]*")|<[^<>]+>|(\[[0-9]+ x )+[^][]+]+|<?\{[^{}]*\}>?}}
CHECK-DEFINE-PATTERN: align: {{align [0-9]+}}
CHECK-DEFINE-PATTERN: define(function): {{define [^@]*@}} function "("
CHECK-DEFINE-PATTERN: call(function): {{((tail|musttail|notail) )?call [^@]*@}} function "("
`,
  ],
  [
    "asm",
    String.raw`
CHECK-DEFINE-PATTERN: int: {{-?[0-9]+}}
CHECK-DEFINE-PATTERN: hex: {{0[xX][0-9a-fA-F]+}}
CHECK-DEFINE-PATTERN: immediate: {{[$#]?-?(0[xX][0-9a-fA-F]+|[0-9]+)}}
CHECK-DEFINE-PATTERN: symbol: {{[a-zA-Z_.$][a-zA-Z0-9_.$]*}}
CHECK-DEFINE-PATTERN: local_label: {{\.L[a-zA-Z0-9_.$]+|L[a-zA-Z_]+[0-9][0-9_]*}}
CHECK-DEFINE-PATTERN: function(name): {{^_?}} name ":"
CHECK-DEFINE-PATTERN: comment: {{(#|//|;|@).*}}
CHECK-DEFINE-PATTERN: register: {{[%$]?[a-z]+[0-9]+[a-z]?|[%$][a-z]+|sp|lr|pc|fp|ra|gp|tp|zero|[wx]zr}}
CHECK-DEFINE-PATTERN: numbered(bank): bank {{[0-9]+}}
CHECK-DEFINE-PATTERN: x86_register: {{%?([re]?([a-d]x|[sd]i|[sb]p|ip)|[a-d][lh]|([sd]i|[sb]p)l|r(8|9|[12][0-9]|3[01])[dwb]?)}}
CHECK-DEFINE-PATTERN: x86_vector: {{%?[xyz]mm[0-9]+}}
CHECK-DEFINE-PATTERN: x86_memory(base): {{[-+a-zA-Z0-9_.@$]*\(}} base {{(, ?%[a-z0-9]+(, ?[1248])?)?\)}}
CHECK-DEFINE-PATTERN: arm_register: {{r[0-9]+|sp|lr|pc}}
CHECK-DEFINE-PATTERN: aarch64_register: {{[wx]([0-9]+|zr)|w?sp}}
CHECK-DEFINE-PATTERN: riscv_register: {{[xast][0-9]+|zero|ra|sp|gp|tp|fp}}
`,
  ],
]);
