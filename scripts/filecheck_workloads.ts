// Inputs and check files for scripts/bench_filecheck.ts. Each passes, and `scale` multiplies its size.

export interface Workload {
  checks: string;
  input: string;
}

/** A seeded source of whole numbers below a bound. */
function randomNumbers(): (bound: number) => number {
  let state = 1;
  return (bound) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return (state >>> 8) % bound;
  };
}

const OPERATIONS = ["add nsw", "sub", "mul nuw", "and", "xor", "shl"];

function instruction(random: (bound: number) => number, value: number): string {
  const operand = (): string => `%v${random(value + 1)}`;
  switch (random(4)) {
    case 0:
      return `  %v${value} = load i32, ptr ${operand()}, align 4, !tbaa !${random(900)}`;
    case 1:
      return `  %v${value} = getelementptr inbounds %struct.S${random(50)}, ptr ${operand()}, i64 0, i32 ${random(9)}`;
    default:
      return `  %v${value} = ${OPERATIONS[random(OPERATIONS.length)]} i32 ${operand()}, ${operand()}, !dbg !${
        random(1e5)
      }`;
  }
}

/** 20 MB of functions, with eight directives for each: a label, NOTs, captures and NEXTs. */
function ir(scale: number): Workload {
  const random = randomNumbers();
  const checks: string[] = [];
  const input: string[] = [];
  for (let f = 0; f < 10_000 * scale; f++) {
    const [slot, factor] = [random(1000), random(1000)];
    input.push(`define i32 @function_${f}(ptr %p, i32 %n) {`, "entry:");
    for (let value = 0; value < 19; value++) input.push(instruction(random, value));
    input.push(
      `  %a${slot} = call i32 @helper_${f}(ptr %p)`,
      `  %b${slot} = sdiv i32 %a${slot}, ${factor}`,
      `  store i32 %b${slot}, ptr %p, align 4`,
    );
    for (let value = 19; value < 36; value++) input.push(instruction(random, value));
    input.push(`  ret i32 %b${slot}`, "}", "");
    checks.push(
      `; CHECK-LABEL: define i32 @function_${f}(`,
      "; CHECK-NOT: alloca",
      `; CHECK: [[A:%[a-z0-9]+]] = call i32 @helper_${f}(ptr {{%.*}})`,
      `; CHECK-NEXT: [[B:%.*]] = sdiv i32 [[A]], ${factor}`,
      "; CHECK-NEXT: store i32 [[B]], ptr %p, align 4",
      "; CHECK-NOT: unreachable",
      "; CHECK: ret i32 [[B]]",
      "; CHECK-NEXT: }",
    );
  }
  return { checks: checks.join("\n") + "\n", input: input.join("\n") };
}

/** One group of DAGs over a shuffled symbol table. One in a hundred has a regex and a capture. */
function dag(scale: number): Workload {
  const random = randomNumbers();
  const count = 6000 * scale;
  const name = (symbol: number): string => `@_ZN4dlit6symbol${symbol}Ev`;
  const order = Array.from({ length: count }, (_, symbol) => ({ symbol, key: random(2 ** 24) }))
    .sort((a, b) => a.key - b.key);
  const input = order.map(({ symbol, key }) => `${name(symbol)} = linkonce_odr global i32 ${key}, comdat, align 4\n`);
  const checks = Array.from(
    { length: count },
    (_, symbol) => `; CHECK-DAG: ${name(symbol)} = ${symbol % 100 ? "linkonce_odr" : "{{.*}} i32 [[V:[0-9]+]],"}\n`,
  );
  return { checks: checks.join(""), input: input.join("") };
}

/** Assembly, checked by patterns that are mostly regexes: alternatives, classes, bounds, numbers and reuse. */
function regex(scale: number): Workload {
  const random = randomNumbers();
  const checks: string[] = [];
  const input: string[] = [];
  const register = (): string => ["%rax", "%rbx", "%rcx", "%rdx", "%rsi", "%r8", "%r12"][random(7)];
  const hex = (): string => random(2 ** 24).toString(16).padStart(8, "0");
  const filler = (lines: number): void => {
    while (lines-- > 0) {
      input.push(`${hex()}:\t${["addq", "subq", "orq", "cmpq"][random(4)]}\t${register()}, ${register()}`);
    }
  };
  for (let block = 0; block < 6000 * scale; block++) {
    const [cleared, offset] = [register(), 8 * random(100)];
    input.push(`.LBB${block}_${random(9)}:`);
    filler(12);
    input.push(`${hex()}:\tmov${"lq"[random(2)]}\t-${offset}(%rbp), ${register()}`);
    input.push(`${hex()}:\tleaq\t${offset + 8}(%rsp), ${register()}`);
    filler(12);
    input.push(`${hex()}:\txorq\t${cleared}, ${cleared}`);
    filler(12);
    input.push(`${hex()}:\t${["je", "jne", "jmp"][random(3)]}\t0x${hex()} <target_${block}+0x${random(99)}>`);
    checks.push(
      "# CHECK: {{^\\.LBB[0-9]+_[0-9]+:$}}",
      "# CHECK-NOT: {{(push|pop)[lq]|ud2|int3}}",
      "# CHECK: {{([[:xdigit:]]{8}): mov[lq]}} -[[#OFFSET:]]({{%r[bs]p}}), {{%r([a-d]x|[sd]i|[0-9]+)}}",
      "# CHECK-NEXT: {{lea[lq]?}} [[#OFFSET+8]]({{.*}}), {{.*$}}",
      "# CHECK: {{xor[lq]}} [[R:%[a-z0-9]+]], [[R]]",
      `# CHECK: {{j(n?e|mp)}} {{0x[0-9a-f]+}} <{{[a-z]+_${block}(\\+0x[0-9]+)?}}>`,
    );
  }
  return { checks: checks.join("\n") + "\n", input: input.join("\n") + "\n" };
}

export const WORKLOADS: Record<string, (scale: number) => Workload> = { ir, dag, regex };
