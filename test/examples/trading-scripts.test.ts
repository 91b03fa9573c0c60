import { expect } from "chai";

const OUTPUTS = {
  "protected-sale": ["Ticket 1 was sold.", "Ticket 2 was not sold: token 2: Redeemed must be false, and is true."],
  "game-writes": [
    "The player minted hero 1000, and raised it to level 3.",
    "Refused: the voucher has been used.",
    "Refused: a newer voucher has set Level of token 1000.",
    "The owner added 2 to whatever it was: level 5.",
  ],
  "immutable-zkevm": [
    "The player has 3 tokens.",
    "Approving a contract that is not listed fails with ApproveTargetNotInAllowlist.",
    "A listed contract can be approved.",
  ],
};

describe("the scripts for sales and games", () => {
  for (const [name, lines] of Object.entries(OUTPUTS)) {
    it(`${name} prints what its page shows`, async () => {
      const [printed, log] = [[] as string[], console.log];
      console.log = (line: string) => printed.push(line);
      try {
        await import(`../../scripts/${name}.js`);
      } finally {
        console.log = log;
      }
      expect(printed).to.deep.equal(lines);
    });
  }
});
