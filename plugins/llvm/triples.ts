// The triples that `lit.llvm` derives from a build's.

/** A triple for the same machine with the Itanium C++ ABI. */
export function litItaniumTriple(triple: string): string {
  const [cpu, vendor, system] = partsOf(triple);
  return system.toLowerCase() === "windows" ? `${cpu}-${vendor}-${system}-gnu` : triple;
}

/** A triple with Microsoft's C++ ABI, for the same CPU where that is an x86. */
export function litMicrosoftTriple(triple: string): string {
  const [cpu, vendor, system, environment] = partsOf(triple);
  if (system.toLowerCase() === "windows" && environment === "msvc") return triple;
  return /^(x86|amd64|i\d86)/.test(cpu) ? `${cpu}-${vendor}-windows-msvc` : "i686-pc-windows-msvc";
}

/** A triple with all four parts. */
export function fullTriple(triple: string): string {
  return partsOf(triple).length === 3 ? `${triple}-unknown` : triple;
}

function partsOf(triple: string): string[] {
  const parts = triple.split("-");
  if (parts.length < 3) throw new Error(`"${triple}" is no triple: it must name a CPU, a vendor and a system`);
  return parts;
}
