import { createHash } from "node:crypto";

/** A SHA-256 that is cut to 132 bits, which still leaves a collision out of reach. */
export function hashOf(data: string | Iterable<Uint8Array>): string {
  const hash = createHash("sha256");
  for (const chunk of typeof data === "string" ? [data] : data) hash.update(chunk);
  return hash.digest("base64url").slice(0, 22);
}
