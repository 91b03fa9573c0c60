import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { resolve } from "node:path";
import { expect } from "chai";
import { checkCommands, checkLoneFlags, checkScripts } from "./commands.js";
import { generateTypes } from "./generated-types.js";
import { checkLinks } from "./links.js";
import { checkLanguages, parsePage, readManual } from "./pages.js";
import { checkSolidity } from "./solidity.js";
import { checkTypeScript } from "./typescript.js";

let scratch: string;

// Inside the repository, so that a sample finds ethers and the other packages as a reader's project would.
before(() => {
  mkdirSync("cache", { recursive: true });
  scratch = mkdtempSync(resolve("cache", "manual-"));
});
after(() => rmSync(scratch, { recursive: true }));

function expectNone(problems: string[]) {
  if (problems.length > 0) expect.fail(`\n${problems.join("\n")}`);
}

describe("the manual", () => {
  const pages = readManual();
  before(() => expectNone(pages.flatMap((page) => generateTypes(scratch, page))));

  it("names the language of every block", () => expectNone(pages.flatMap(checkLanguages)));
  it("links only to files and headings that exist", () => expectNone(pages.flatMap(checkLinks)));
  it("gives only commands and flags that exist", () => expectNone(pages.flatMap(checkCommands)));
  it("lists only flags that some command has", () => expectNone(pages.flatMap(checkLoneFlags)));
  it("runs only scripts that exist", () => expectNone(pages.flatMap(checkScripts)));
  it("has TypeScript samples that type-check", () => expectNone(checkTypeScript(scratch, pages)));
  it("has Solidity samples that compile", () => expectNone(checkSolidity(scratch, pages)));
});

describe("a page with mistakes", () => {
  const pageOf = (...lines: string[]) => parsePage("docs/wrong.md", lines.join("\n"));
  const block = (language: string, ...lines: string[]) => ["```" + language, ...lines, "```"];

  function expectProblems(problems: string[], expected: [line: number, words: string][]) {
    expect(problems, problems.join("\n")).to.have.length(expected.length);
    for (const [index, [line, words]] of expected.entries()) {
      expect(problems[index]).to.include(`docs/wrong.md:${line}: `).and.include(words);
    }
  }

  it("is told of a block that no check would see", () => {
    const page = pageOf(...block("typescript", "a"), ...block("", "b"), ...block("ts skip", "c"));
    expectProblems(checkLanguages(page), [
      [2, "mark"],
      [5, "mark"],
      [8, "mark"],
    ]);
  });

  it("is told of a missing file or heading, in prose and in tables", () => {
    const page = pageOf(
      "# The `nft` task",
      "[a](#the-nft-task) [b](../README.md#limits) [c](https://example.org)",
      "![d](gone.png)",
      "",
      "| Page |",
      "| ---- |",
      "| [e](../README.md#gone) |",
      "| [f](#limits) |",
    );
    expectProblems(checkLinks(page), [
      [3, "no file docs/gone.png"],
      [7, "#gone"],
      [8, "#limits"],
    ]);
  });

  it("is told of an unknown command, and of a flag that only another command has", () => {
    const page = pageOf(
      ...block(
        "sh",
        "npx hardhat nft launch a --dry-run --network b # not --this",
        "npx hardhat nft lunch a",
        "npx hardhat nft check a \\",
        "  --dry-run",
      ),
      "Run `nft audit --yes`.",
    );
    expectProblems(checkCommands(page), [
      [3, '"nft lunch"'],
      [4, "no flag --dry-run"],
      [7, "no flag --yes"],
    ]);
  });

  it("is told of a flag that no command has, and of a script that is gone", () => {
    const page = pageOf(
      "`--max-fee <gwei>` and `--max-gas <n>`",
      "`npm run bench` and `npm run gone`",
      ...block("sh", "npx tsx bench/import.ts csv 10", "npx hardhat run scripts/gone.ts"),
    );
    expectProblems(checkLoneFlags(page), [[1, "--max-gas"]]);
    expectProblems(checkScripts(page), [
      [5, "scripts/gone.ts"],
      [2, "no script gone"],
    ]);
  });

  it("is told of a wrong trait, a name that only a later block defines, and a hidden error", () => {
    const page = pageOf(
      ...block("sh", "npx hardhat nft types examples/heroes --name Hero --out made"),
      ...block(
        "ts",
        'import type { Hero } from "./made/Hero.js";',
        'const url = "http://127.0.0.1";',
        "await openProvider(url);",
      ),
      ...block(
        "ts",
        'import { openCollection, openProvider } from "traitkit";',
        'const heroes = await openCollection<Hero>("heroes", await openProvider(url));',
        "await heroes.set(7n, { Levle: 12 });",
        "// @ts-expect-error",
        "heroes.gone();",
      ),
    );
    expectNone(generateTypes(scratch, page));
    expectProblems(checkTypeScript(scratch, [page]), [
      [7, "openProvider"],
      [12, "Levle"],
      [13, "would hide"],
    ]);
  });

  it("is told of a Solidity error on its own line, and of an import that is missing", () => {
    const page = pageOf(
      ...block(
        "solidity",
        "// Ééééééééééééééééééééééééééééééééééé",
        "contract A { uint256 a = gone; }",
        "contract B {}",
      ),
      ...block("solidity", "contract C is B {}"),
      ...block("solidity", 'import "traitkit/contracts/Gone.sol";'),
    );
    expectProblems(checkSolidity(scratch, [page]), [
      [3, "Undeclared identifier"],
      [10, "Gone.sol"],
    ]);
  });
});
