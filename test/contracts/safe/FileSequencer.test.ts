import { ZeroHash } from "ethers";
import { as, refuses, returns, useFixture, word } from "../../support/evm.js";

describe("FileSequencer", () => {
  const f = useFixture(async ({ deploy }) => ({ sequencer: await deploy("FileSequencer") }));
  const [collection, other] = ["0x11", "0x22"].map((start) => start.padEnd(42, "0"));
  const [first, second] = [word(1), word(2)];

  it("takes each file once, after the one before it, and remembers them all", async () => {
    await refuses(f.sequencer.advance(collection, first, second), "FileIsNotNext", ZeroHash);
    await f.sequencer.advance(collection, ZeroHash, first);
    await refuses(f.sequencer.advance(collection, ZeroHash, first), "FileIsNotNext", first);
    await returns(f.sequencer.hasRun(f.admin, collection, second), false);
    await f.sequencer.advance(collection, first, second);
    await returns(f.sequencer.markOf(f.admin, collection), second);
    await returns(f.sequencer.hasRun(f.admin, collection, first), true);
  });

  it("keeps accounts and collections apart", async () => {
    await as(f.sequencer, f.stranger).advance(collection, ZeroHash, first);
    await f.sequencer.advance(other, ZeroHash, first);
    await returns(f.sequencer.markOf(f.admin, collection), ZeroHash);
    await returns(f.sequencer.hasRun(f.admin, collection, first), false);
  });
});
