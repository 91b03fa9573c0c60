import { expect } from "chai";
import { launchEggs } from "../../test/support/egg-drop.js";
import { startNode } from "../../test/support/node.js";
import { newDatabase, startIndexer } from "./process.js";

describe("the indexer on a drop", function () {
  this.timeout(240_000);

  for (const reveal of ["shuffle", "none"] as const) {
    it(`gives a token its row when the chain does, with the reveal "${reveal}"`, async () => {
      const node = await startNode();
      const eggs = await launchEggs(node, { reveal });
      const indexer = await startIndexer({ RPC_URL: node.url, CONTRACT: eggs.address, ...newDatabase() });
      async function expectRows(sold: number, areShown: boolean) {
        await indexer.reach(Number(await node.rpc("eth_blockNumber")));
        expect(await indexer.rows("token", "id")).to.have.length(sold);
        const wanted = [];
        for (let id = 1; areShown && id <= sold; id++) wanted.push(`${id} ${await eggs.rowOf(id)}`);
        const values = await indexer.rows("attribute", "tokenId name value");
        expect(values).to.have.length(2 * wanted.length);
        const rows = values.filter(({ name }) => name === "Row").map(({ tokenId, value }) => `${tokenId} ${value}`);
        expect(rows).to.have.members(wanted);
      }
      try {
        await expectRows(0, false);
        await eggs.goPublic();
        await eggs.buy(3, 9);
        await expectRows(9, reveal === "none");
        await eggs.sale.close();
        await expectRows(9, reveal === "none");
        if (reveal === "shuffle") await eggs.reveal();
        await expectRows(9, true);
      } finally {
        await indexer.stop();
        await node.close();
      }
    });
  }
});
