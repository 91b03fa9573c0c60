import { writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import ts from "typescript";
import { projectOf } from "./generated-types.js";
import { type Page, problem, samplesOf } from "./pages.js";

const OPTIONS: ts.CompilerOptions = {
  ...ts.parseJsonConfigFileContent(ts.readConfigFile("tsconfig.json", ts.sys.readFile).config, ts.sys, resolve("."))
    .options,
  strict: true,
  moduleDetection: ts.ModuleDetectionKind.Force,
  paths: {
    traitkit: [resolve("src/index.ts")],
    "traitkit/browser": [resolve("src/browser.ts")],
    "traitkit/abis": [resolve("src/abis/index.ts")],
    "traitkit/hardhat": [resolve("src/plugin/index.ts")],
    "traitkit/bindings": [resolve("src/bindings/index.ts")],
  },
};

/** The type errors of the pages' TypeScript blocks, and the comments that would hide one. */
export function checkTypeScript(scratch: string, pages: Page[]): string[] {
  const samples = pages
    .flatMap((page) => samplesOf(page, "ts"))
    .map((sample) => ({ ...sample, file: join(projectOf(scratch, sample.page), `line-${sample.line}.mts`) }));
  for (const { file, source } of samples) writeFileSync(file, source);
  const program = ts.createProgram(
    samples.map(({ file }) => file),
    OPTIONS,
  );

  return samples.flatMap(({ page, line: firstLine, source, file }) => {
    const parsed = program.getSourceFile(file)!;
    const errors = [...program.getSyntacticDiagnostics(parsed), ...program.getSemanticDiagnostics(parsed)].map(
      ({ start = 0, messageText }) => ({ start, message: ts.flattenDiagnosticMessageText(messageText, "\n") }),
    );
    const hidden = [...source.matchAll(/@ts-[\w-]+/g)].map((match) => ({
      start: match.index,
      message: `${match[0]} would hide an error.`,
    }));
    return [...errors, ...hidden].flatMap(({ start, message }) => {
      const line = parsed.getLineAndCharacterOfPosition(start).line + 1;
      return line < firstLine ? [] : problem(page, line, message);
    });
  });
}
