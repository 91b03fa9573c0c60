import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { editFolder } from "../../test/support/folder.js";
import { leftBy, RELEASES } from "./releases.js";

const { fixtures } = RELEASES.find(({ commit }) => commit === "45288d7")!;

describe("an ERC-1155 of 45288d7", () => {
  const rig = leftBy(fixtures, "erc1155");

  it("says that it cannot keep its items, nor raise a maximum", async () => {
    await editFolder(rig.dir, ({ config }) => void (config.keepItems = true));
    expect((await rig.attempt("launch", {})).stderr).to.include("can neither keep an item with no copies nor cap one");
    const path = join(rig.dir, "traits.json");
    writeFileSync(
      path,
      readFileSync(path, "utf8").replace(/"maxValue": (\d+)/, (_, max) => `"maxValue": ${BigInt(max) + 1n}`),
    );
    expect((await rig.attempt("launch", {})).stderr).to.include(
      "cannot rise, because the contract is of release 45288d7",
    );
  });
});
