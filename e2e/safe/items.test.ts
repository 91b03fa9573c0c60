import { expect } from "chai";
import { DynamicERC1155__factory } from "../../src/bindings/index.js";
import { dropsOnNode } from "../../test/support/drop.js";
import { folderOf } from "../../test/support/folder.js";
import { listOf, putFiles, scratchDir } from "../../test/support/formats.js";
import { jsonIn } from "../../test/support/launch.js";
import { drawn, pngOf } from "../../test/support/layers.js";
import { deploySafe, through } from "./safe.js";

describe("a game's items, with art, and a Safe", () => {
  const rig = dropsOnNode();

  async function writeSeason(kinds: string[], maxValue: number) {
    const art = { mode: "onchain", layers: [{ file: "{trait:Kind}.png" }] };
    const Level = { dataType: { type: "decimal", minValue: 1, maxValue }, traitkit: { bits: 7 } };
    const tokens = kinds.map((Kind, id) => ({ id, amount: 0, cap: 50, traits: { Kind, Level: 1 } }));
    const config = { standard: "erc1155", keepItems: true, templates: {}, art };
    await folderOf({ config, traits: { Kind: listOf(kinds), Level }, tokens }, rig.dir);
    for (const [id, kind] of kinds.entries()) {
      putFiles(rig.dir, { [`${kind}.png`]: await pngOf(1, 1, () => ((id + 1) << 24) | 0xff) });
    }
  }

  it("launches, and gets a second season, through files that say what they do", async () => {
    const safe = await deploySafe(rig.node);
    const launch = () => through(safe, (flags) => rig.run("launch", flags));
    rig.dir = scratchDir();
    await writeSeason(["Potion"], 60);
    const first = (await launch()).summary;
    expect(first).to.include("keep an item's traits when it has no copies");
    expect(first).to.include("Define token 0, with no copies");
    expect(first).to.include("allow at most 50 of token 0 at once");

    await writeSeason(["Potion", "Sword"], 100);
    expect((await launch()).summary).to.include("let Level go up to 100");
    const items = DynamicERC1155__factory.connect(await (await rig.token()).getAddress(), rig.node.provider);
    expect([await items.owner(), await items.supplyCapOf(1)]).to.deep.equal([safe.address, 50n]);
    expect(drawn(jsonIn(await items.uri(1)).image, 1)[0]).to.equal(2);
  });
});
