import { expect } from "chai";
import { STANDARDS } from "../../src/collection/config.js";
import { sparseTokens } from "../../tools/real-data/estimates.js";
import { imported } from "../support/importing.js";
import { launchInline, newChain } from "../support/launch.js";

describe("the import's gas estimate", () => {
  const dense = Array.from({ length: 600 }, (_, id) => ({
    id,
    owner: `0x${String(1000 + (id >> 1)).padStart(40, "1")}`,
    attributes: { Hat: `Hat ${id % 20}`, Level: id % 50, Motto: `Motto ${id}` },
  }));
  const cases = [
    ...STANDARDS.map((standard) => ({ name: `an ${standard} airdrop`, standard, tokens: dense })),
    { name: "fixed traits in a deck", standard: "erc721a" as const, tokens: dense, fixed: "all" },
    { name: "sparse traits", standard: "erc721" as const, tokens: sparseTokens(150, 60) },
  ];
  for (const { name, tokens, ...options } of cases) {
    it(`is within 10% of the launch of ${name}`, async () => {
      const { collection, report } = await imported({ "a.json": tokens }, options);
      const chain = await newChain();
      const { gasUsed } = await launchInline(collection, chain.signer).finally(chain.close);
      expect(Math.abs(report.estimatedGas.total / Number(gasUsed) - 1)).to.be.below(0.1);
    });
  }
});
