import { join } from "node:path";
import { expect } from "chai";
import ts from "typescript";
import { launchedOnNode } from "../../test/support/operating.js";
import { levelUp } from "./viem-program.js";

describe("a viem program", function () {
  this.timeout(600_000);
  const rig = launchedOnNode();

  it("reads and writes a trait", async () => {
    expect((await levelUp(rig.node.url, rig.address)).found).to.deep.equal({ level: 9n, isAdmin: true, value: 10 });
  });

  it("compiles with no cast, but not with a misspelled function, and inputs still take any string", () => {
    const path = join(import.meta.dirname, "viem-program.ts");
    const program = ts.createProgram([path], {
      ...{ strict: true, noEmit: true, skipLibCheck: true, types: ["node"] },
      ...{ target: ts.ScriptTarget.ES2023, module: ts.ModuleKind.NodeNext },
    });
    const file = program.getSourceFile(path)!;
    const errors = program.getSemanticDiagnostics(file).map(({ start, messageText }) => {
      return `line ${file.getLineAndCharacterOfPosition(start!).line + 1}: ${ts.flattenDiagnosticMessageText(messageText, " ")}`;
    });
    expect(errors).to.deep.equal([]);
    const hasCast = (node: ts.Node): boolean =>
      ts.isAssertionExpression(node) || ts.forEachChild(node, hasCast) === true;
    expect(hasCast(file)).to.equal(false);
  });
});
