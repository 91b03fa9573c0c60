import { expect } from "chai";
import { getBytes } from "ethers";
import * as fc from "fast-check";
import { anyText } from "../../support/arbitraries.js";
import { useFixture } from "../../support/evm.js";

const decoder = new TextDecoder("utf-8", { fatal: true });
const INVALID = 255;

function lengthByDecoder(word: Buffer): number {
  const text = word.subarray(0, word.findLastIndex((byte) => byte !== 0) + 1);
  try {
    decoder.decode(text);
    return text.includes(0) ? INVALID : text.length;
  } catch {
    return INVALID;
  }
}

/** The bytes on each side of every boundary in the table of well-formed UTF-8. */
const EDGES = [0, 1, 0x7f, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbf, 0xc0, 0xc1, 0xc2, 0xdf, 0xe0, 0xe1, 0xec, 0xed, 0xee, 0xef, 0xf0, 0xf1, 0xf3, 0xf4, 0xf5, 0xff]; // prettier-ignore

describe("Utf8", () => {
  const f = useFixture(async ({ deploy }) => ({ probe: await deploy("LibraryProbe") }));

  async function agrees(texts: ArrayLike<number>[]): Promise<void> {
    const words = texts.map((text) => Buffer.concat([Uint8Array.from(text)], 32));
    const expected = words.map(lengthByDecoder);
    const valid = expected.filter((length) => length !== INVALID).length;
    expect(Math.min(valid, words.length - valid), "the rarer of valid and invalid inputs").to.be.above(50);
    for (let start = 0; start < words.length; start += 1000) {
      const batch = words.slice(start, start + 1000);
      const lengths = getBytes(await f.probe.measureEach(Buffer.concat(batch)));
      const wrong = batch.filter((_, index) => lengths[index] !== expected[start + index]);
      expect(wrong.map((word) => word.toString("hex"))).to.deep.equal([]);
    }
  }

  it("agrees with TextDecoder on every first byte, before each kind of second byte and tail", () => {
    const tails = [[], [0x80], [0xbf, 0xbf], [0x80, 0x41], [0xc0, 0x80]];
    const seconds = EDGES.filter((byte) => byte <= 0xc0);
    return agrees(
      [...Array(256).keys()].flatMap((first) =>
        seconds.flatMap((second) => tails.map((tail) => [first, second, ...tail])),
      ),
    );
  });

  it("agrees with it on text that has one byte changed, or is cut off by the end of the word", async () => {
    const damaged = fc.tuple(anyText(24), fc.nat(63), fc.constantFrom(...EDGES)).map(([text, position, byte]) => {
      const bytes = Buffer.from(text.padStart(position % 2 === 0 ? 0 : 26, "x"));
      if (position < bytes.length) bytes[position] = byte;
      return bytes;
    });
    return agrees(await fc.sample(damaged, { seed: 8, numRuns: 3000 }));
  });
});
