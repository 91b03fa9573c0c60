// An ESLint rule against circular imports. That of eslint-plugin-import passes over imports of types, and this does not.
import { existsSync, readFileSync } from "node:fs";
import { dirname, relative, resolve } from "node:path";
import ts from "typescript";

const known = new Map();

function importsIn(file, text) {
  return ts
    .preProcessFile(text)
    .importedFiles.filter(({ fileName }) => fileName.startsWith("."))
    .map(({ fileName, pos }) => ({ target: resolve(dirname(file), fileName.replace(/\.js$/, ".ts")), pos }))
    .filter(({ target }) => existsSync(target));
}

/** The files through which `file` imports `goal`, if it does. */
function wayTo(goal, file, seen) {
  if (file === goal) return [file];
  if (seen.has(file)) return undefined;
  seen.add(file);
  if (!known.has(file)) known.set(file, importsIn(file, readFileSync(file, "utf8")));
  for (const { target } of known.get(file)) {
    const way = wayTo(goal, target, seen);
    if (way !== undefined) return [file, ...way];
  }
  return undefined;
}

export default {
  create: ({ filename, cwd, sourceCode, report }) => ({
    Program() {
      for (const { target, pos } of importsIn(filename, sourceCode.text)) {
        const way = wayTo(filename, target, new Set())?.map((file) => relative(cwd, file));
        if (way === undefined) continue;
        report({ loc: sourceCode.getLocFromIndex(pos), message: `This import closes a circle: ${way.join(" > ")}` });
      }
    },
  }),
};
