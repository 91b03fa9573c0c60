import { existsSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import solc from "solc";
import { compilerSettings } from "../../src/plugin/index.js";
import { projectOf } from "./generated-types.js";
import { type Page, problem, type Sample, samplesOf } from "./pages.js";

interface CompilerMessage {
  severity: string;
  message: string;
  sourceLocation?: { file: string; start: number };
}

/** The compiler's errors for the pages' Solidity blocks. It analyses them, and generates no code. */
export function checkSolidity(scratch: string, pages: Page[]): string[] {
  return pages.flatMap((page) => samplesOf(page, "solidity")).flatMap((sample) => compile(scratch, sample));
}

function compile(scratch: string, { page, line: firstLine, source }: Sample): string[] {
  const file = join(projectOf(scratch, page), "Sample.sol");
  // Each block may name its licence, which a file may do only once.
  const content = source.replace(/\/\/ SPDX-License-Identifier:.*/g, "");
  const input = {
    language: "Solidity",
    sources: { [file]: { content } },
    settings: { evmVersion: compilerSettings.evmVersion, outputSelection: {} },
  };
  const output: { errors?: CompilerMessage[] } = JSON.parse(
    solc.compile(JSON.stringify(input), { import: readImport }),
  );
  return (output.errors ?? [])
    .filter(({ severity }) => severity === "error")
    .flatMap(({ message, sourceLocation: at }) => {
      if (at?.file !== file) return problem(page, firstLine, `${at?.file ?? "solc"}: ${message}`);
      // The compiler counts bytes.
      const line = Buffer.from(content).subarray(0, at.start).toString().split("\n").length;
      return line < firstLine ? [] : problem(page, line, message);
    });
}

function readImport(name: string): { contents: string } | { error: string } {
  const path = name.startsWith("traitkit/contracts/") ? name.slice("traitkit/".length) : resolve("node_modules", name);
  return existsSync(path) ? { contents: readFileSync(path, "utf8") } : { error: "there is no such file." };
}
