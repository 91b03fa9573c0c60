import { expect } from "chai";
import { CHAIN_ID } from "./chain.js";
import { CUT_OFF } from "./make/collections.js";
import { jsonAt, leftBy, RELEASES } from "./releases.js";

for (const { commit, fixtures } of RELEASES) {
  for (const [name, { standard, account, call }] of Object.entries(CUT_OFF)) {
    describe(`a launch of an ${standard} that ${commit} left with ${call} signed and unsent`, () => {
      const rig = leftBy(fixtures, name, account);

      it("is finished from its journal, with nothing sent twice", async () => {
        const { node, dir, address, record } = rig;
        const [signed] = jsonAt(dir, `deployments/${CHAIN_ID}.journal`).transactions;
        expect(await node.provider.getTransactionReceipt(signed.hashes[0])).to.equal(null);
        // With another base fee, a launch that ignored the journal could not sign the same transaction by chance.
        await node.rpc("hardhat_mine", "0x4");

        expect(await rig.run("launch")).to.include({ address, tokens: 4 });

        expect((await node.provider.getTransactionReceipt(signed.hashes[0]))?.status).to.equal(1);
        const calls: string[] = [];
        for (let number = Number(await node.rpc("eth_blockNumber")); number > record.firstBlock; number--) {
          const sent = (await node.provider.getBlock(number, true))!.prefetchedTransactions;
          const own = sent.filter(({ from, data }) => from === record.admin && data !== "0x");
          calls.push(...own.map(({ to, data }) => `${to} ${data}`));
        }
        expect(calls.length).to.be.above(4);
        expect(new Set(calls).size).to.equal(calls.length);
        expect(jsonAt(dir, `deployments/${CHAIN_ID}.json`).renderer.address).to.equal(record.renderer.address);
        expect(await rig.run("audit")).to.deep.include({ tokens: 4, differences: [] });
        expect(await rig.run("show", { id: "1" })).to.deep.equal(jsonAt(fixtures, "shown", `${standard}.json`)[1]);
        expect(await rig.run("launch")).to.include({ transactions: 0 });
      });
    });
  }
}
