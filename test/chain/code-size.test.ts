import { expect } from "chai";
import { DynamicERC721__factory } from "../../src/bindings/index.js";
import { sampleCollection } from "../support/formats.js";
import { launchInline } from "../support/launch.js";
import { startNode } from "../support/node.js";

/** The preset, as an artifact that says that its code has this size. */
function artifactOf(size: number) {
  const { abi, bytecode } = DynamicERC721__factory;
  return { Mine: { abi, bytecode, deployedBytecode: `0x${"00".repeat(size)}` } };
}

describe("a launch of the user's own contract", () => {
  async function launchOf(size: number, allowUnlimitedContractSize: boolean) {
    const node = await startNode({ allowUnlimitedContractSize });
    const collection = sampleCollection({ traits: {}, tokens: [{ id: 1 }], config: { contract: "Mine" } });
    const notes: string[] = [];
    const reporter = { note: (text: string) => notes.push(text), progress() {} };
    const options = { contracts: artifactOf(size), reporter };
    const error = await launchInline(collection, node.wallet(), options).then(() => undefined, String);
    const sent = await node.provider.getTransactionCount(node.wallet().address);
    await node.close();
    return { error, sent, warnings: notes.filter((note) => note.includes("over the limit")) };
  }

  it("takes 24,576 bytes", async () => {
    expect(await launchOf(24_576, false)).to.deep.include({ error: undefined, warnings: [] });
  });

  it("refuses one more before it sends anything", async () => {
    const { error, sent } = await launchOf(24_577, false);
    expect(error).to.include("Mine is 24,577 bytes, 1 over the limit of 24,576");
    expect(sent).to.equal(0);
  });

  it("only warns on a chain that takes more", async () => {
    const { error, warnings } = await launchOf(30_000, true);
    expect(error).to.equal(undefined);
    expect(warnings).to.deep.equal([
      "Warning: Mine is 30,000 bytes, 5,424 over the limit of 24,576 that most chains have.",
    ]);
  });
});
