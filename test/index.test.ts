import { existsSync, readdirSync, readFileSync } from "node:fs";
import { expect } from "chai";
import * as abis from "../src/abis/index.js";
import * as library from "../src/index.js";
import * as plugin from "../src/plugin/index.js";

/** The names in braces, as `type A` or `b`, that a source imports or exports, with the module of each. */
function namesIn(source: string, keyword: "import" | "export"): { name: string; from: string }[] {
  const statement = new RegExp(`${keyword} (?:type )?(?:\\w+, )?\\{([^}]*)\\} from ["']([^"']+)["']`, "g");
  return [...source.matchAll(statement)].flatMap(([, list, from]) =>
    [...list!.matchAll(/(?:type )?(\w+)(?: as (\w+))?/g)].map(([, name, alias]) => ({
      name: keyword === "export" ? (alias ?? name!) : name!,
      from: from!,
    })),
  );
}

const exportsOf = (path: string) => namesIn(readFileSync(path, "utf8"), "export");

describe("the package's exports", () => {
  it("include all that the manual and the project template import", () => {
    const shipped = exportsOf("src/bindings/index.ts").filter(({ from }) => !/\/(mocks|examples)\//.test(from));
    const offered: Record<string, string[]> = {
      traitkit: [...Object.keys(library), ...exportsOf("src/index.ts").map(({ name }) => name)],
      "traitkit/browser": exportsOf("src/browser.ts").map(({ name }) => name),
      "traitkit/abis": Object.keys(abis),
      "traitkit/hardhat": Object.keys(plugin),
      "traitkit/bindings": shipped.map(({ name }) => name),
    };
    const files = [
      ...readdirSync(".").filter((file) => file.endsWith(".md")),
      ...["docs", "template"]
        .filter(existsSync)
        .flatMap((dir) => readdirSync(dir, { recursive: true }).map((file) => `${dir}/${file}`)),
    ].filter((file) => /\.(md|ts|sol)$/.test(file));
    const imports = files
      .flatMap((file) => namesIn(readFileSync(file, "utf8"), "import").map((found) => ({ file, ...found })))
      .filter(({ from }) => /^traitkit(\/|$)/.test(from));
    const isOffered = ({ name, from }: { name: string; from: string }) =>
      /^traitkit\/contracts\/(?!mocks)/.test(from)
        ? existsSync(from.replace("traitkit/", ""))
        : offered[from]?.includes(name) === true;

    expect(imports.map(({ name }) => name)).to.include.members(["launchCollection", "DynamicERC721"]);
    expect(imports.filter((found) => !isOffered(found))).to.deep.equal([]);
  });
});
