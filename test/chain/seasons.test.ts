import { join } from "node:path";
import { expect } from "chai";
import { openCollection } from "../../src/chain/client/index.js";
import { typescriptFor } from "../../src/chain/client/typescript.js";
import { readHead } from "../../src/collection/folder.js";
import { importCollection } from "../../src/import/index.js";
import { formatSummary } from "../../src/import/summary.js";
import { putFiles, scratchDir } from "../support/formats.js";
import { launchedOnNode } from "../support/operating.js";

const failure = (work: Promise<unknown>) =>
  work.then(
    () => "it passed",
    (error) => error.message,
  );

function imported(rows: number, options = {}) {
  const dir = scratchDir();
  putFiles(dir, {
    "heroes.csv": `id,Level\n${Array.from({ length: rows }, (_, at) => `${at + 1},${60 - (at % 60)}\n`).join("")}`,
  });
  return importCollection(join(dir, "heroes.csv"), { bounds: "Level=1..60", ...options });
}

it("leaves a bounded number the spare bits that cost no storage, and says how far it can rise", async () => {
  expect(formatSummary((await imported(3)).report)).to.include("1 to 60, can rise to 255");
  expect((await imported(360)).report.traits[0]).to.include({ bits: 6, canRiseTo: "63" });
  expect((await imported(3, { fixed: "all" })).report.traits[0])
    .to.include({ bits: 6 })
    .and.not.have.property("canRiseTo");
});

for (const firstValues of ["storage", "code"]) {
  describe(`a second season, with first values in ${firstValues}`, () => {
    let collection;
    before(async () => {
      ({ collection } = await imported(3));
      collection.config.firstValues = firstValues;
    });
    const rig = launchedOnNode(() => collection);
    const raise = (max: number) =>
      rig.edit("traits.json", (text) => text.replace(/"maxValue": \d+/, `"maxValue": ${max}`));
    const forgetWidth = () => rig.edit("traits.json", (text) => text.replace(/"bits": \d+/, ""));

    it("raises a maximum, which an open client learns", async () => {
      const heroes = await openCollection(rig.dir, rig.node.wallet());
      expect(await failure(heroes.set(1, { Level: 100 }))).to.include("maximum of 60");
      expect(await failure(heroes.adjust(2, "Level", 5))).to.equal(
        "token 2: Level is 59, and adding 5 would take it above its maximum of 60.",
      );
      expect(await failure(heroes.adjust(2, "Level", -70))).to.include(
        "adding -70 would take it below its minimum of 1",
      );
      await rig.run("freeze", { tokens: "3", yes: true });
      const frozen = await heroes.json(3);

      raise(100);
      await rig.run("check");
      expect((await rig.attempt("audit", {}, 0)).stdout).to.include("lacks the higher maxValue of Level");
      await rig.run("launch");
      await rig.run("audit");
      await heroes.set(1, { Level: 100 });
      expect([await rig.word(1, "Level"), await rig.word(2, "Level")]).to.deep.equal([100n, 59n]);
      expect(await heroes.json(3)).to.deep.equal(frozen);
      expect(await failure(heroes.set(3, { Level: 100 }))).to.include("frozen");
      expect(typescriptFor("Hero", (await readHead(rig.dir)).document.traits)).to.include("From 1 to 100.");
      raise(99);
      expect(await rig.refusal("check")).to.include("Level has other bounds");
    });

    it("keeps the contract's width for later tokens", async () => {
      forgetWidth();
      raise(100);
      rig.edit("tokens.jsonl", (text) => `${text}{"id":4,"traits":{"Level":100}}\n{"id":5,"traits":{"Level":7}}\n`);
      await rig.run("launch");
      expect([await rig.word(4, "Level"), await rig.word(5, "Level")]).to.deep.equal([100n, 7n]);
      await rig.run("audit");
    });

    it("refuses a maximum past the width with the highest that fits", async () => {
      raise(256);
      for (const edit of [() => {}, forgetWidth]) {
        edit();
        for (const verb of ["check", "launch"])
          expect(await rig.refusal(verb)).to.include("highest maxValue that fits is 255");
      }
    });
  });
}
