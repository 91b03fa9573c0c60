import { expect } from "chai";
import { PROFILES } from "../../test/support/node-profiles.js";
import { GAME_TRAITS } from "../../test/support/operating.js";
import { heroesFolder, onTestnet } from "../../test/support/user-launch.js";
import { cleanUp, sentIn, startCli } from "../resilience/rig.js";

describe("an account with half a coin, on a chain of 300 blocks", () => {
  afterEach(cleanUp);

  for (const [name, profile] of Object.entries(PROFILES)) {
    const lag = "lacksBlock" in profile ? { lag: 0.2, lagMs: 150 } : {};

    it(`launches, adds 60 tokens, and finishes a killed launch as the dry runs foretold, behind ${name}`, () =>
      onTestnet({ profile, ...lag }, async ({ proxy, launchAsForetold, audit }) => {
        const dir = await heroesFolder(10);
        await launchAsForetold(dir);
        expect(await launchAsForetold(await heroesFolder(70, dir))).to.include({ minted: 60 });

        // A new trait makes it a launch of several transactions, which dies once the node has the first.
        await heroesFolder(75, dir, { Awake: GAME_TRAITS.Awake });
        const run = startCli(["nft", "launch", dir, "--confirmations", "1"], proxy.url);
        proxy.options.after = async (request) => (sentIn(request) ? (await run.kill(), "drop") : undefined);
        const { signal, stderr } = await run.ended;
        expect(signal, stderr).to.equal("SIGKILL");
        proxy.options.after = undefined;

        expect((await launchAsForetold(dir)).transactions).to.be.above(0);
        expect(await audit(dir)).to.deep.include({ tokens: 75, differences: [] });
        expect(proxy.faults.lag > 0).to.equal("lag" in lag);
      }));
  }
});
