import { expect } from "chai";
import { oldStateWarning } from "../../indexer/src/old-state.js";

describe("the indexer, on a node that keeps 128 states", () => {
  const head = 10_000;
  const warning = (chainId: number, startBlock = 1) =>
    oldStateWarning({ chainId, head, startBlock }, async (block) => {
      if (block <= head - 128) throw new Error("historical state is not available");
    });

  it("says what node it needs where a restart replays more blocks than that", async () => {
    expect(await warning(137)).to.match(/block 9,600\. .* up to 400 blocks.* archive node/);
    expect(await warning(42161)).to.include("up to 480 blocks");
  });

  it("says nothing where that is enough, or the contract is newer", async () => {
    expect([await warning(8453), await warning(137, head - 100)]).to.deep.equal([undefined, undefined]);
  });
});
