import { expect } from "chai";
import { launchCollection, openCollection } from "../../src/index.js";
import { folderOf } from "../../test/support/folder.js";
import { startNode } from "../../test/support/node.js";
import { GAME_TRAITS } from "../../test/support/operating.js";
import { newDatabase, startIndexer } from "./process.js";

it("the indexer keeps an item that has no copies, with its traits", async function () {
  this.timeout(240_000);
  const node = await startNode();
  const tokens = [0, 4].map((amount, index) => ({ id: index + 1, amount, traits: { Level: 7 + index } }));
  const config = { standard: "erc1155", keepItems: true };
  const dir = await folderOf({ config, traits: { Level: GAME_TRAITS.Level }, tokens });
  const { address } = await launchCollection(dir, node.wallet());
  const items = await openCollection(dir, node.wallet());
  const indexer = await startIndexer({ RPC_URL: node.url, CONTRACT: address, ...newDatabase() });
  async function expectSupplies(...supplies: string[]) {
    await indexer.reach(Number(await node.rpc("eth_blockNumber")));
    expect((await indexer.rows("token", "id supply")).map(({ id, supply }) => `${id}:${supply}`)).to.have.members(
      supplies,
    );
    const values = await indexer.rows("attribute", "tokenId value");
    expect(values.map(({ tokenId, value }) => `${tokenId}:${value}`)).to.have.members(["1:7", "2:8"]);
  }
  try {
    await expectSupplies("1:0", "2:4");
    await items.burn(2, 4);
    await items.mint(node.wallet().address, 1, 3);
    await expectSupplies("1:3", "2:0");
  } finally {
    await indexer.stop();
    await node.close();
  }
});
