import { rmSync } from "node:fs";
import { expect } from "chai";
import { STANDARDS } from "../../src/collection/config.js";
import { UNRELIABLE } from "../../test/support/rpc-proxy.js";
import { cleanUp, type Rig, sentIn, setUp, startCli } from "./rig.js";

/** When a run dies: at the first transaction with a nonce that no run has sent before. */
const DEATHS = [
  { when: "signed", losesJournal: false },
  { when: "accepted", losesJournal: true },
  { when: "mined", losesJournal: false },
  { when: "accepted", losesJournal: false },
  { when: "signed", losesJournal: true },
] as const;

/** Runs the command line again and again, killing each run at its next transaction, until one ends by itself. */
async function killUntilDone({ proxy, journal }: Rig, args: string[], first: number, spared = 0): Promise<number> {
  const nonces = new Set<number>();
  for (let kills = 0; ; kills++) {
    const { when, losesJournal } = DEATHS[(first + kills) % DEATHS.length]!;
    const run = startCli(["nft", ...args], proxy.url);
    const kill = async () => (await run.kill(), "drop" as const);
    let fresh: string | undefined;
    proxy.options.before = (request) => {
      const sent = sentIn(request);
      if (sent === undefined || sent.nonce < spared || nonces.has(sent.nonce) || fresh !== undefined) return undefined;
      nonces.add(sent.nonce);
      fresh = sent.hash!;
      return when === "signed" ? kill() : undefined;
    };
    proxy.options.after = (request, answer) => {
      const isAccepted = fresh !== undefined && sentIn(request)?.hash === fresh;
      const isMined =
        fresh !== undefined && request.method === "eth_getTransactionReceipt" && answer["result"] !== null;
      return (when === "accepted" && isAccepted) || (when === "mined" && isMined) ? kill() : undefined;
    };

    const { code, signal, stderr } = await run.ended;
    Object.assign(proxy.options, { before: undefined, after: undefined });
    if (signal === null) {
      expect(code, stderr).to.equal(0);
      return kills;
    }
    if (losesJournal) rmSync(journal, { force: true });
  }
}

describe("a command line that is killed at every transaction, behind a faulty node", function () {
  this.timeout(600_000);
  afterEach(cleanUp);

  STANDARDS.forEach((standard, index) => {
    it(`still launches and updates an ${standard} exactly once`, async () => {
      const rig = await setUp({ standard, faults: { ...UNRELIABLE, seed: index + 1 } });
      // The first transactions are the same for every standard.
      const spared = index === 0 ? 0 : 5;
      const launchKills = await killUntilDone(rig, ["launch", rig.dir], 2 * index, spared);
      await rig.expectWhole();

      await rig.change();
      const updateKills = await killUntilDone(rig, ["update", rig.dir, rig.file], 2 * index);
      await rig.expectWhole(true);
      console.log(`      ${launchKills} + ${updateKills} kills; faults: ${JSON.stringify(rig.proxy.faults)}`);
      expect(launchKills).to.be.at.least(8 - spared);
      expect(updateKills).to.be.at.least(2);
      expect(Math.min(...Object.values(rig.proxy.faults))).to.be.above(0);
    });
  });
});
