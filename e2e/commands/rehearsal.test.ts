import { join } from "node:path";
import { expect } from "chai";
import { toQuantity } from "ethers";
import { scratchDir } from "../../test/support/formats.js";
import { nft } from "../../test/support/nft.js";
import { USUAL } from "../../test/support/node-profiles.js";
import { fund } from "../../test/support/node.js";
import { GWEI, isSend, refusal } from "../../test/support/sender-rig.js";
import { heroesFolder, onTestnet } from "../../test/support/user-launch.js";

describe("a launch under a user's conditions", () => {
  it("foretells a second launch from the newest state", () =>
    onTestnet({}, async ({ launchAsForetold }) => {
      const dir = await heroesFolder(10);
      await launchAsForetold(dir);
      expect(await launchAsForetold(await heroesFolder(70, dir))).to.include({ minted: 60 });
    }));

  it("rehearses with the network's headers, and on a node that soon forgets the block", () => {
    const profile = { ...USUAL, states: { ...USUAL.states, kept: 3 } };
    return onTestnet({ headers: { "x-api-key": "a-long-secret" }, profile }, async (rig) => {
      const dir = await heroesFolder(3);
      await rig.launch(dir);
      // Once under the plan's reads, and once under the rehearsal's.
      let reads = 0;
      rig.proxy.options.after = async ({ method }) =>
        void (
          method === "eth_getStorageAt" &&
          [1, 10].includes(++reads) &&
          (await rig.node.rpc("hardhat_mine", "0x4"))
        );
      expect(await rig.launchAsForetold(await heroesFolder(5, dir))).to.include({ minted: 2 });
    });
  });

  it("asks once for each account of a rehearsal, and spares one to an account that plainly covers the rest", () =>
    onTestnet({}, async ({ proxy, launch, attempt }) => {
      const dir = await heroesFolder(3);
      const { address } = await launch(dir);
      await heroesFolder(40, dir);
      const asked: string[] = [];
      proxy.options.before = ({ method, params }) => void (params[0] === address.toLowerCase() && asked.push(method));
      const times = (method: string) => asked.filter((one) => one === method).length;
      await attempt({ dir, dryRun: true });
      expect([times("eth_getStorageAt") > 37, times("eth_getBalance")]).to.deep.equal([true, 1]);
      asked.length = 0;
      expect([(await launch(dir)).minted, times("eth_getBalance")]).to.deep.equal([37, 0]);
    }));

  it("goes on with a note when the node cannot serve the rehearsal, which a dry run reports", () =>
    onTestnet({}, async ({ node, proxy, launch, attempt }) => {
      const dir = await heroesFolder(3);
      await launch(dir);
      await heroesFolder(5, dir);
      await fund(node, "0.01");
      proxy.options.before = ({ method, params }) =>
        method === "eth_getBlockByNumber" && params[1] === true ? refusal("missing trie node") : undefined;
      const words = "cannot serve a rehearsal (missing trie node)";
      const dry = await attempt({ dir, dryRun: true });
      expect([dry.failed, dry.stderr.includes(words)], dry.stderr).to.deep.equal([true, true]);
      const { minted, stderr } = await launch(dir);
      expect([minted, stderr.includes(words)]).to.deep.equal([2, true]);
    }));

  it("puts the pets on a chain with a base fee of 90 gwei, a tip of 30, and the cap of one coin", () =>
    onTestnet({}, async ({ node, proxy, launch, audit }) => {
      const dir = join(scratchDir(), "pets");
      await nft("import", { source: "examples/pets.csv", out: dir });
      await fund(node, "2");
      const holdBaseFee = () => node.rpc("hardhat_setNextBlockBaseFeePerGas", toQuantity(90n * GWEI));
      await holdBaseFee();
      await node.rpc("evm_mine");
      const prices = { eth_gasPrice: 120n * GWEI, eth_maxPriorityFeePerGas: 30n * GWEI };
      proxy.options.before = async (request) => {
        if (isSend(request)) await holdBaseFee();
        return request.method in prices ? { result: toQuantity(prices[request.method]) } : undefined;
      };
      const { minted, cost, gasUsed } = await launch(dir);
      expect([minted, BigInt(cost) / BigInt(gasUsed)]).to.deep.equal([6, 120n * GWEI]);
      expect((await audit(dir)).differences).to.deep.equal([]);
    }));
});
