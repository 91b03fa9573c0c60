import { expect } from "chai";
import { gasOf } from "../../bench/gas/standard.js";
import { DELAY, mine, openDrop } from "../contracts/drop/rig.js";
import { useFixture } from "../support/evm.js";

describe("the gas of a drop on DynamicERC721A", () => {
  const f = useFixture(() => ({}));

  it("is at most 115,000 for a buyer's first token, and 2,600 for each further one", async () => {
    const { goPublic, buy } = await openDrop(f, "DynamicERC721A");
    await goPublic();
    const [one, eleven] = [await gasOf(buy(f.holder, 1)), await gasOf(buy(f.other, 11))];
    expect(one).to.be.at.most(115_000);
    expect((eleven - one) / 10).to.be.at.most(2_600);
  });

  it("is the same to close and draw 100 tokens as 100,000", async () => {
    const figures = [];
    for (const size of [100, 100_000]) {
      const { sale } = await openDrop(f, "DynamicERC721A", { size, reserve: 0 });
      await sale.setAdapter(f.admin);
      const token = await f.at("DynamicERC721A", await sale.TOKEN());
      for (let left = size - 1; left > 0; left -= 5000) await token.mintTo(f.holder, Math.min(left, 5000));
      const closing = await gasOf(sale.close());
      await mine(f, DELAY);
      figures.push([closing, await gasOf(sale.draw("0x"))]);
    }
    const [[closeSmall, drawSmall], [closeLarge, drawLarge]] = figures as number[][];
    expect(closeLarge).to.equal(closeSmall);
    // A range that ends in a later page than its first takes one other branch.
    expect(drawLarge).to.be.closeTo(drawSmall!, 50);
  });
});
