import { expect } from "chai";
import { MAX_WORD } from "../../../src/traits/word.js";
import { eventsOf, word } from "../../support/evm.js";
import { BARE, KEY, NEXT, usePreset } from "../../support/preset.js";

describe("DynamicERC1155 with hosted metadata", () => {
  const p = usePreset("erc1155", { metadata: { mode: "hosted", uri: "https://heroes.test/{id}?level={trait:Level}" } });

  /** Asserts that the transaction emits `URI` for just these ids, each with what `uri` gives afterwards. */
  async function announces(sent: Parameters<typeof eventsOf>[0], ids: (number | bigint)[]): Promise<void> {
    const events = (await eventsOf(sent)).filter(([name]) => name === "URI");
    expect(events).to.deep.equal(await Promise.all(ids.map(async (id) => ["URI", await p.token.uri(id), BigInt(id)])));
  }

  it("fills in the id as 64 hex digits", async () => {
    expect(await p.token.uri(314592)).to.equal(`https://heroes.test/${"4cce0".padStart(64, "0")}?level=`);
  });

  it("emits URI with the new text for each token that a setter writes", async () => {
    await announces(p.token.setTrait(1, KEY.Level, word(2)), [1]);
    await announces(p.token.setTraitListUniform(KEY.Level, [3, 1], word(3)), [3, 1]);
    await announces(p.token.loadTraits([p.pack(BARE, [{ Level: word(1) }, {}])]), [7, 8]);
    await announces(p.mint(p.holder, NEXT, { Level: word(9) }), [NEXT]);
  });

  it("emits none for the missing ids of a range", async () => {
    await p.burn(6n);
    await announces(p.token.setTraitRangeUniform(KEY.Level, 5, 12, word(4)), [5, 7, 8]);
  });

  it("emits it when an id whose last copy was burned is minted again", async () => {
    await announces(p.burn(1n), []);
    await announces(p.token.mint(p.holder, 1, 2), [1]);
    await announces(p.token.mint(p.holder, 1, 1), []);
  });

  it("emits it in a refresh of some ids, the largest too, but not of the whole collection", async () => {
    await p.token.mint(p.holder, MAX_WORD, 1);
    await announces(p.token.refresh(1, 2), [1, 2]);
    await announces(p.token.refresh(MAX_WORD, MAX_WORD), [MAX_WORD]);
    await announces(p.token.refresh(0, MAX_WORD), []);
  });
});
