import { ok } from "node:assert/strict";
import { createHash } from "node:crypto";
import { grouped } from "../../src/common/text.js";

const TOLERANCE = 0.1;

/** Fails unless an import's estimate is within 10% of the launch's gas, and says how far it is. */
export function requireClose(what: string, estimate: number, gasUsed: number): string {
  const error = estimate / gasUsed - 1;
  const verdict = `estimated ${grouped(estimate)} for ${grouped(gasUsed)} gas (${(100 * error).toFixed(1)}%)`;
  ok(Math.abs(error) <= TOLERANCE, `${what}: ${verdict}`);
  return verdict;
}

/** Token JSON in which each token has about one in twelve of the traits. Two thirds are lists, the rest numbers. */
export function sparseTokens(tokens: number, traits: number): object[] {
  return Array.from({ length: tokens }, (_, tokenId) => {
    const random = createHash("shake256", { outputLength: 2 * traits })
      .update(String(tokenId))
      .digest();
    const attributes = Array.from({ length: traits }, (__, trait) => {
      const pick = random.readUInt8(2 * trait + 1);
      const value = trait % 3 === 0 ? pick : `Kind ${pick % (2 + (trait % 11))} of ${trait}`;
      return random.readUInt8(2 * trait) % 12 === 0 ? [{ trait_type: `Trait ${trait}`, value }] : [];
    });
    return { tokenId, attributes: attributes.flat() };
  });
}
