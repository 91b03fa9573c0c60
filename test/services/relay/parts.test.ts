import { expect } from "chai";
import { MaxUint256, ZeroAddress } from "ethers";
import * as fc from "fast-check";
import type { CollectionEvent } from "../../../src/chain/events.js";
import { Queue } from "../../../src/services/relay/queue.js";
import { nearEvents } from "../../../src/services/relay/sinks/near.js";
import { staleAfter } from "../../../src/services/relay/stale.js";
import { HOLDER } from "../../support/formats.js";

const anyId = fc.oneof(fc.bigInt(0n, 40n), fc.bigInt(0n, MaxUint256), fc.constant(MaxUint256));

describe("the relay's parts", () => {
  it("finds the minted tokens that any ranges cover, however wide", async () => {
    const narrow = fc
      .tuple(fc.bigInt(0n, 40n), fc.bigInt(0n, 3n))
      .map(([first, more]) => [first, first + more] as const);
    const ranges = fc.oneof(fc.array(narrow), fc.array(fc.tuple(anyId, anyId)));
    const property = fc.property(fc.uniqueArray(anyId, { size: "medium" }), ranges, (ids, ranges) => {
      const events: CollectionEvent[] = [
        ...ids.map((id) => ({ type: "transfer" as const, from: ZeroAddress, to: HOLDER, id, amount: 1n })),
        ...ranges.map(([firstId, lastId]) => ({ type: "metadata" as const, tokens: { firstId, lastId } })),
      ];
      const covered = ids.filter((id) => ranges.some(([first, last]) => first <= id && id <= last));
      expect(staleAfter(events, new Set()).changed).to.have.members(covered);
    });
    await fc.assert(property, { seed: 1, numRuns: 200 });
  });

  it("keeps a token owed that changes while it is being pushed", () => {
    const queue = new Queue([1n, 2n, 3n]);
    const batch = queue.take(2);
    queue.mark([1n, 3n]);
    for (const id of batch) queue.settle(id);
    expect(queue.take(9)).to.deep.equal([3n, 1n]);
  });

  it("fills NEAR's events up to 16,384 bytes, and loses no id", async () => {
    const property = fc.property(fc.array(anyId, { minLength: 500, maxLength: 1500 }), (ids) => {
      const lines = nearEvents(ids);
      const lists = lines.map((line) => JSON.parse(line.slice("EVENT_JSON:".length)).data[0].token_ids as string[]);
      expect(lists.flat()).to.deep.equal(ids.map(String));
      lines.forEach((line, index) => {
        expect(line.length).to.be.at.most(16_384);
        if (index + 1 < lines.length) expect(`${line},"${lists[index + 1]![0]}"`.length).to.be.above(16_384);
      });
    });
    await fc.assert(property, { seed: 1, numRuns: 20 });
    expect(nearEvents([1n, 2n])).to.deep.equal([
      'EVENT_JSON:{"standard":"nep171","version":"1.2.0","event":"nft_metadata_update","data":[{"token_ids":["1","2"]}]}',
    ]);
  });
});
