import { expect } from "chai";
import { hexlify, toUtf8Bytes } from "ethers";
import * as fc from "fast-check";
import { TraitkitError } from "../../../src/common/errors.js";
import { encodeMintingBlob, parseMintingBlob } from "../../../src/traits/blueprint.js";
import { MAX_WORD } from "../../../src/traits/word.js";
import { refusalOf, refuses, returns, useFixture } from "../../support/evm.js";

const ACCEPTED: [bigint, string][] = [
  [1n, "x"],
  [0n, ""],
  [10n, "a:b"],
  [1n, "a}:{b"],
  [1n, '{"k":1}'],
  [1n, "é\n"],
  [MAX_WORD, "x"],
];
const REFUSED = {
  MalformedMintingBlob: ["", ":", "{1}", "{123}", "1:x", "123:abc", "12:ab", "[1]:(x)", "{1}:", "{1}:x", "{1}:}", "{1}:{", "{1}:{abc", "{0x1}:{x}", "{-1}:{x}", "{ 1}:{x}", "{1}:{x}\n", "{1};{x}"], // prettier-ignore
  InvalidMintingBlobId: ["{}:{x}", "{007}:{x}", "{00}:{}", `{${MAX_WORD + 1n}}:{x}`, `{${MAX_WORD}0}:{x}`],
};

describe("MintingBlob", () => {
  const f = useFixture(async ({ deploy }) => ({ parse: (await deploy("LibraryProbe")).parseBlob }));

  it("accepts colons, braces and emptiness inside a blueprint, as TypeScript does", async () => {
    for (const [id, text] of ACCEPTED) {
      const [blob, blueprint] = [toUtf8Bytes(`{${id}}:{${text}}`), toUtf8Bytes(text)];
      await returns(f.parse(blob), [id, hexlify(blueprint)]);
      expect([encodeMintingBlob(id, text), parseMintingBlob(blob)]).to.deep.equal([blob, { id, blueprint }]);
    }
  });

  for (const [error, blobs] of Object.entries(REFUSED)) {
    it(`refuses with ${error} what a lax parser would misread, as TypeScript does`, async () => {
      for (const blob of blobs.map((text) => toUtf8Bytes(text))) {
        await refuses(f.parse(blob), error);
        expect(() => parseMintingBlob(blob)).to.throw(
          TraitkitError,
          error === "MalformedMintingBlob" ? "the form" : "no valid id",
        );
      }
    });
  }

  const anyId = fc.oneof(fc.bigInt({ min: 0n, max: 999n }), fc.bigInt({ min: 0n, max: MAX_WORD }));
  const anyByte = fc.oneof(fc.constantFrom(...toUtf8Bytes("{}:/0019")), fc.nat(255));
  const anyBlueprint = fc.array(anyByte, { maxLength: 70 }).map((bytes) => Uint8Array.from(bytes));

  it("reads back whatever TypeScript encodes", () =>
    fc.assert(
      fc.asyncProperty(anyId, anyBlueprint, (id, bytes) =>
        returns(f.parse(encodeMintingBlob(id, bytes)), [id, hexlify(bytes)]),
      ),
      { seed: 1, numRuns: 100 },
    ));

  it("takes a damaged blob exactly when TypeScript does, and then it is the one blob for what was read", async () => {
    const damage = fc.tuple(fc.integer({ min: -8, max: 8 }), fc.nat(1), fc.array(anyByte, { maxLength: 2 }));
    let taken = 0;
    for (const [id, bytes, [start, cut, added]] of await fc.sample(fc.tuple(anyId, anyBlueprint, damage), {
      seed: 2,
      numRuns: 300,
    })) {
      const blob = Uint8Array.from([...encodeMintingBlob(id, bytes)].toSpliced(start, cut, ...added));
      const call = f.parse(blob);
      if ((await refusalOf(call)) !== undefined) {
        expect(() => parseMintingBlob(blob), hexlify(blob)).to.throw(TraitkitError);
        continue;
      }
      const read = parseMintingBlob(blob);
      await returns(call, [read.id, hexlify(read.blueprint)]);
      expect(encodeMintingBlob(read.id, read.blueprint)).to.deep.equal(blob);
      taken++;
    }
    expect(taken).to.be.within(60, 240);
  });
});
