import golden from "./golden.ts";

export default { name: "sort", environment: { LC_ALL: "C" }, plugins: [golden({ command: ["sort"] })] };
