import { expect } from "chai";
import { recordPath } from "../../src/chain/deployment-record.js";
import { CHAIN_ID } from "../release/chain.js";
import { jsonAt, leftBy, RELEASES } from "../release/releases.js";
import { deploySafe, through } from "./safe.js";

for (const { commit, fixtures } of RELEASES) {
  for (const name of ["erc721", "erc1155"]) {
    describe(`the ${name} that ${commit} launched, and a Safe`, () => {
      const rig = leftBy(fixtures, name);

      it("is handed over, and then grows, changes and freezes through files", async () => {
        const safe = await deploySafe(rig.node);
        const bySafe = (verb: string, args = {}) => through(safe, (flags) => rig.run(verb, { ...args, ...flags }));
        await rig.run("roles", { action: ["handover", safe.address] });
        await bySafe("roles", { action: ["accept"] });
        // This chain has no deterministic deployer.
        expect(jsonAt(recordPath(rig.dir, CHAIN_ID))).to.have.property("sequencer");
        const { owner, roles } = await rig.run("roles");
        expect(owner).to.equal(safe.address);
        expect(roles.flatMap(({ accounts }) => accounts)).not.to.include(rig.node.wallet().address);

        const added = { id: 5, name: "The Fifth", traits: { Class: "Mage", Level: 5 } };
        rig.edit("tokens.jsonl", (text) => `${text}${JSON.stringify(added)}\n`);
        await bySafe("launch");
        expect((await bySafe("set", { ids: "5", values: ["Level=6"] })).summary).to.include("of token 5: 5 to 6");
        await bySafe("freeze", { tokens: "5" });
        expect(await rig.run("show", { id: "5" })).to.include({ name: "The Fifth" });
      });
    });
  }
}
