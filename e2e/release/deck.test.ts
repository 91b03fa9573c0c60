import { expect } from "chai";
import { editFolder } from "../../test/support/folder.js";
import { leftBy, RELEASES } from "./releases.js";

const { fixtures } = RELEASES.find(({ commit }) => commit === "45288d7")!;

describe("a collection of 45288d7, which has no deck", () => {
  const rig = leftBy(fixtures, "erc721");

  it("says why first values cannot be code, and takes new tokens in storage", async () => {
    await editFolder(rig.dir, ({ config, tokens }) => {
      config.firstValues = "code";
      for (let id = 5000n; id < 5400n; id++) tokens.push({ ...tokens[0], id });
    });
    expect((await rig.attempt("launch", {})).stderr).to.include("has none: it is of an earlier release");
    await editFolder(rig.dir, ({ config }) => void (config.firstValues = "auto"));
    const { minted, steps } = await rig.run("launch", { acceptWarnings: true });
    expect([minted, steps.map(({ step }) => step)]).to.deep.equal([400, ["Minting"]]);
  });
});
