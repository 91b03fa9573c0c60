import { expect } from "chai";
import { hexlify, id as hashText, toUtf8Bytes, ZeroHash } from "ethers";
import * as fc from "fast-check";
import { buildDataTree, verifyDataProof } from "../../src/chain/token-data.js";
import { TraitkitError } from "../../src/common/errors.js";
import { anyText } from "../support/arbitraries.js";
import { returns, useFixture } from "../support/evm.js";

describe("a token's data tree", () => {
  const ENTRIES = Object.entries({ homeland: "Avalon", sword: "Excalibur", biography: "Long ago. ".repeat(500) });
  const f = useFixture(async ({ deploy, admin }) => {
    const token = await deploy("DataOnlyERC721");
    await token.safeMint(admin, 1);
    return { token };
  });

  it("proves every entry to the contract and without it, for any text and bytes", () => {
    const datum = fc.oneof(anyText(50), fc.uint8Array({ maxLength: 70 }));
    const selector = ([key]: [string | Uint8Array, unknown]) => hexlify(Buffer.from(key));
    return fc.assert(
      fc.asyncProperty(
        fc.uniqueArray(fc.tuple(datum, datum), { minLength: 1, maxLength: 9, selector }),
        async (entries) => {
          const tree = buildDataTree(entries);
          await f.token.writeData(1, tree.root);
          for (const [key, value] of entries) {
            await returns(f.token.verifyData(1, ...tree.prove(key)), true);
            expect(verifyDataProof(tree.root, key, value, tree.prove(key)[2])).to.equal(true);
          }
        },
      ),
      { seed: 1948, numRuns: 15 },
    );
  });

  it("proves no other value, no other key, and nothing of an earlier root", async () => {
    const tree = buildDataTree(ENTRIES);
    const [key, value, proof] = tree.prove("sword");
    await f.token.writeData(1, tree.root);
    await returns(f.token.verifyData(1, key, hashText("Avalon"), proof), false);
    await returns(f.token.verifyData(1, hashText("homeland"), value, proof), false);
    await returns(f.token.verifyData(1, value, key, proof), false);
    expect(verifyDataProof(tree.root, "sword", "Avalon", proof)).to.equal(false);
    await f.token.writeData(1, buildDataTree(ENTRIES.slice(1)).root);
    await returns(f.token.verifyData(1, key, value, proof), false);
  });

  it("has one root for any order of the entries, and for text or its bytes", () => {
    const asBytes = ENTRIES.map(([key, value]) => [toUtf8Bytes(key), toUtf8Bytes(value)] as const);
    expect(buildDataTree(new Map(asBytes.toReversed())).root).to.equal(buildDataTree(ENTRIES).root);
    expect(buildDataTree([["k", "0x41"]]).root).not.to.equal(buildDataTree([["k", Uint8Array.of(0x41)]]).root);
  });

  it("has the root of an unwritten token when it is empty", () => {
    expect(buildDataTree([]).root).to.equal(ZeroHash);
    expect(() => buildDataTree([]).prove("sword")).to.throw(TraitkitError, 'the data has no key "sword"');
  });

  it("refuses a key that is repeated or absent, and what is neither text nor bytes", () => {
    expect(() => buildDataTree([...ENTRIES, [toUtf8Bytes("sword"), "x"]])).to.throw(
      TraitkitError,
      '"0x73776f7264" is given twice',
    );
    expect(() => buildDataTree(ENTRIES).prove("horse")).to.throw(TraitkitError, 'no key "horse"');
    for (const value of ["\ud83d", 5])
      expect(() => buildDataTree([["k", value as string]])).to.throw(TraitkitError, "is neither");
  });
});
