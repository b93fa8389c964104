import { defineConfig } from "dlit";
import swift from "dlit/plugins/swift";
import verify from "dlit/plugins/verify";

export default defineConfig(({ param }) => ({
  name: "swift",
  suffixes: [".swift"],
  strictFeatures: true,
  plugins: [
    swift({
      featuresDef: "../Features.def",
      asserts: param("asserts", { default: false, help: "whether the compiler has assertions" }),
      extraFlags: { "ir.swift": "-O" },
    }),
    // As under swiftc's -verify, each note has to be expected too.
    verify({ ignoreUnexpected: [] }),
  ],
}));
