import { readFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import type { Surface } from "./snapshot.js";

/**
 * The entries of package.json's `exports`, the values and types of each, and the members of those that are not
 * generated. `locate` gives the file to read for a path under dist/.
 */
export function librarySurface(root: string, locate: (built: string) => string): Surface {
  const { exports } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  const entries = Object.entries<string | { types: string }>(exports).flatMap(([path, target]) =>
    typeof target === "string" ? [] : [{ name: `traitkit${path.slice(1)}`, file: join(root, locate(target.types)) }],
  );
  const options = { module: ts.ModuleKind.NodeNext, target: ts.ScriptTarget.ES2023, strict: true, types: [] };
  const program = ts.createProgram(
    entries.map(({ file }) => file),
    options,
  );
  const checker = program.getTypeChecker();

  const isOurs = ({ declarations = [] }: ts.Symbol) =>
    declarations.every((declaration) => !program.isSourceFileDefaultLibrary(declaration.getSourceFile()));

  function membersOf(symbol: ts.Symbol): string[] {
    const type = checker.getDeclaredTypeOfSymbol(symbol);
    const members = checker.getPropertiesOfType(type).filter(isOurs);
    return members.map(({ name }) => name).filter((name) => /^[a-z]/i.test(name));
  }

  function linesOf(module: ts.Symbol, withMembers: boolean, prefix = "", inTypeOnly = false): string[] {
    return checker.getExportsOfModule(module).flatMap((exported) => {
      const name = prefix + exported.name;
      const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
      if (checker.isUnknownSymbol(symbol)) return [];
      const isTypeOnly = inTypeOnly || exported.declarations!.some(ts.isTypeOnlyImportOrExportDeclaration);
      if (symbol.flags & ts.SymbolFlags.Module) return linesOf(symbol, withMembers, `${name}.`, isTypeOnly);
      const isType = (symbol.flags & ts.SymbolFlags.Type) !== 0;
      return [
        ...(symbol.flags & ts.SymbolFlags.Value && !isTypeOnly ? [`value ${name}`] : []),
        ...(isType ? [`type ${name}`] : []),
        ...(isType && withMembers ? membersOf(symbol).map((member) => `member ${name}.${member}`) : []),
      ];
    });
  }

  const modules = entries.map(({ name, file }) => {
    const module = checker.getSymbolAtLocation(program.getSourceFile(file)!)!;
    return [name, linesOf(module, name !== "traitkit/bindings")];
  });
  return { "package.json": Object.keys(exports).map((path) => `exports ${path}`), ...Object.fromEntries(modules) };
}
