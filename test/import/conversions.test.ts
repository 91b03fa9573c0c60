import { join } from "node:path";
import { expect } from "chai";
import { importCollection } from "../../src/import/index.js";
import { plainIpfsLink } from "../../src/import/ipfs-links.js";
import { imported, sourceOf } from "../support/importing.js";

const CID = "bafybeigdyrzt5sfp7udm7hu76uh7y26nf3efuylqabf3oclgtqy55fbzdi";

describe("--ipfs-links", () => {
  for (const [link, plain] of Object.entries({
    [`https://gateway.test/ipfs/${CID}/1.png?filename=a.png`]: `ipfs://${CID}/1.png`,
    [`https://${CID}.ipfs.gateway.test/`]: `ipfs://${CID}`,
    [`https://gateway.test/ipfs/${CID}/?pinataGatewayToken=t&seed=4#top`]: `ipfs://${CID}?seed=4#top`,
    [`ipfs://ipfs://${CID}/a%20b.png`]: `ipfs://${CID}/a%20b.png`,
    [`ipfs://${CID}/?download=1`]: `ipfs://${CID}/?download=1`,
    [`https://site.test/${CID}/1.png`]: `https://site.test/${CID}/1.png`,
    "https://site.test/ipfs/about": "https://site.test/ipfs/about",
  })) {
    it(`reads ${link.replace(CID, "<cid>")}`, () => expect(plainIpfsLink(link)).to.equal(plain));
  }

  it("is named by the warning of a doubled link, and ends it", async () => {
    const path = "test/import/samples/doubled-link.csv";
    const [warning] = (await importCollection(path)).report.warnings;
    expect(warning).to.include({ code: "doubled-link" });
    expect(warning!.message).to.include("--ipfs-links");
    const { collection, report } = await importCollection(path, { ipfsLinks: true });
    expect(collection.tokens.map(({ text }) => text.image)).to.deep.equal([3, 4].map((n) => `ipfs://${CID}/${n}.png`));
    expect(report.warnings).to.deep.equal([]);
  });
});

describe("--ms-dates", () => {
  it("is named by the warning, and converts only dates of 13 digits", async () => {
    const token = (tokenId: number, value: number) => ({
      tokenId,
      attributes: [
        { trait_type: "Born", display_type: "date", value },
        { trait_type: "Mass", value },
      ],
    });
    const files = { "a.json": [token(1, 1641773194851), token(2, 1641773194)] };
    expect((await imported(files)).report.warnings[0]!.message).to.include("--ms-dates");
    const { values, report } = await imported(files, { msDates: true });
    expect(values).to.deep.equal([
      { Born: 1641773194, Mass: 1641773194851 },
      { Born: 1641773194, Mass: 1641773194 },
    ]);
    expect(report.warnings).to.deep.equal([]);
  });
});

describe("a generator's build folder", () => {
  it("gets warnings of its sample text and links, and the command that links its pictures", async () => {
    const json = {
      description: "Remember to replace this description",
      image: "ipfs://NewUriToReplace/1.png",
      attributes: [],
    };
    const build = sourceOf({ "json/1.json": json, "images/1.png": "png" });
    const { report } = await importCollection(join(build, "json"), { out: "moths" });
    expect(report.warnings.map(({ code }) => code)).to.deep.equal(["placeholder-link", "sample-text"]);
    expect(report.warnings[0]!.message).to.match(/nft publish .* --images/);
    expect(report.notes.join()).to.include(`nft publish moths --images ${join(build, "images")}`);
  });
});
