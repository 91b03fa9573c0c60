import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { writeFolder } from "../../src/collection/folder.js";
import { putFiles, sampleCollection, scratchDir, snapshot } from "../support/formats.js";
import { startIpfsNode } from "../support/ipfs-node.js";
import { nft } from "../support/nft.js";

describe("nft export and nft publish", () => {
  let [dir, out] = ["", ""];
  beforeEach(async () => {
    [dir, out] = [scratchDir(), join(scratchDir(), "out")];
    await writeFolder(dir, sampleCollection({ config: { templates: { image: "{id}.png" } } }));
    putFiles(dir, { "0.png": "zero", "26.png": "twenty-six", "27.png": "twenty-seven" });
  });

  it("says what it wrote, the URI that matches, and what was lost", async () => {
    const { stdout, failed } = await nft("export", { dir, format: "opensea", out });
    expect(failed).to.equal(false);
    expect(stdout.split("\n")).to.deep.equal([
      `Wrote 3 tokens as opensea to ${out} (5 files).`,
      "The metadata.uri that matches: <where you host the files>/{id}.json",
      "This format cannot hold:",
      "  the owner (token 26)",
      "",
    ]);
  });

  it("passes the tables' chain and ids on, and prints one JSON document", async () => {
    const { stdout } = await nft("export", {
      dir,
      format: "tableland",
      out,
      chainId: "8453",
      tableIds: "41, 42",
      json: true,
    });
    const { uri, tokens, lost } = JSON.parse(stdout);
    expect(uri).to.include("heroes_8453_41").and.include("heroes_attributes_8453_42");
    expect(tokens).to.equal(3);
    expect(lost).to.deep.include({ what: "the owner", tokens: 1, firstToken: 26 });
  });

  for (const [flags, message] of [
    [{}, "say what to write and where"],
    [{ format: "constructor" }, "The formats are opensea, erc1155, imx, tableland, tip4, nep177, csv, site."],
    [{ format: "csv", chainId: "1" }, "are for --format tableland"],
    [{ format: "tableland", tableIds: "41" }, "--table-ids takes the ids of the two tables"],
  ] as const) {
    it(`refuses the flags ${JSON.stringify(flags)}, and writes nothing`, async () => {
      const { stderr, failed } = await nft("export", { dir, out, ...flags });
      expect(stderr).to.include(message);
      expect([failed, existsSync(out)]).to.deep.equal([true, false]);
    });
  }

  it("says that nothing was uploaded, and then exports the packed images' hashes", async () => {
    expect((await nft("publish", { dir })).stdout).to.match(
      /^images +ipfs:\/\/baf\w+ +3 files[^]*Nothing was uploaded/,
    );
    await nft("export", { dir, format: "nep177", out });
    expect(JSON.parse(snapshot(out)["0.json"]!).media_hash).to.equal(
      createHash("sha256").update("zero").digest("base64"),
    );
  });

  it("uploads with the token from the environment, which reaches no output and no file", async () => {
    const [node, before] = [await startIpfsNode("s3cret"), process.env.IPFS_API_TOKEN];
    process.env.IPFS_API_TOKEN = "s3cret";
    try {
      const { stdout, stderr } = await nft("publish", { dir, endpoint: node.url, json: true });
      const { images, metadata, traits } = JSON.parse(stdout);
      expect(node.pinned).to.deep.equal([images.root, metadata.root, traits.root]);
      expect(stdout + stderr + JSON.stringify(snapshot(dir))).not.to.include("s3cret");
    } finally {
      node.close();
      if (before === undefined) delete process.env.IPFS_API_TOKEN;
      else process.env.IPFS_API_TOKEN = before;
    }
  });
});
