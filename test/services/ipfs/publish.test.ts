import { createHash } from "node:crypto";
import { appendFileSync, existsSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { recursive } from "ipfs-unixfs-exporter";
import { documentCid } from "../../../src/collection/cid.js";
import { readFolder, writeFolder } from "../../../src/collection/folder.js";
import { stringifyJson } from "../../../src/common/json.js";
import { mediaHash } from "../../../src/services/ipfs/media-hash.js";
import { publishFolder, type PublishOptions } from "../../../src/services/ipfs/publish.js";
import { CarStore } from "../../../src/services/ipfs/store.js";
import { failureOf, putFiles, recorder, sampleCollection, scratchDir, snapshot } from "../../support/formats.js";
import { answer, Blocks, startIpfsNode } from "../../support/ipfs-node.js";
import { keystream } from "../../support/ipfs-vectors.js";

const ART = { "images/0.png": "zero", "images/26.png": "twenty-six", "images/27.png": "twenty-seven" };

async function folderWith(
  files: Record<string, string | Uint8Array>,
  image = "images/{id}.png",
  parts: Parameters<typeof sampleCollection>[0] = {},
) {
  const dir = join(scratchDir(), "heroes");
  await writeFolder(
    dir,
    sampleCollection({ ...parts, config: { templates: { name: "Hero #{id}", image }, ...parts.config } }),
  );
  putFiles(dir, files);
  return dir;
}

/** Publishes, and gives a way from a token's id to its image as a marketplace would take it. */
async function publish(dir: string, options: PublishOptions = {}) {
  const reporter = recorder();
  const result = await publishFolder(dir, { reporter, ...options });
  const blocks = await Blocks.of(...[result.images, result.metadata, result.traits].flatMap((car) => car?.path ?? []));
  const jsonOf = (id: number) => blocks.json(result.uri.replace("{id}", String(id)));
  const imageOf = async (id: number, field = "image") => String(await blocks.read((await jsonOf(id))[field]));
  const packed = async () =>
    (await Array.fromAsync(recursive(result.images!.root, blocks)))
      .map(({ path }) => path.slice(60))
      .filter((path) => path.includes("."));
  return { ...result, result, blocks, jsonOf, imageOf, packed, notes: reporter.notes.join("\n") };
}

async function refusal(dir: string, options: PublishOptions = {}): Promise<string> {
  const before = snapshot(dir);
  const message = await failureOf(publishFolder(dir, options));
  expect(snapshot(dir)).to.deep.equal(before);
  return message;
}

const addToken = (dir: string, token: object) =>
  appendFileSync(join(dir, "tokens.jsonl"), `${JSON.stringify(token)}\n`);

describe("publishFolder", () => {
  it("leads from the folder's URI to each token's JSON, and on to its own image", async () => {
    const dir = await folderWith({ ...ART, "images/99.png": "unrevealed" });
    const { images, metadata, imageOf, jsonOf, packed, uploaded } = await publish(dir);
    const { config } = await readFolder(dir);
    expect(config.templates.image).to.equal(`ipfs://${images!.root}/{id}.png`);
    expect(config.metadata).to.deep.equal({ mode: "onchain", uri: `ipfs://${metadata.root}/{id}.json` });
    expect([await imageOf(0), await imageOf(26), await imageOf(27)]).to.deep.equal(Object.values(ART));
    expect(await packed()).to.deep.equal(["0.png", "26.png", "27.png"]);
    expect(await jsonOf(26)).to.have.keys("name", "image", "attributes", "interop");
    expect(uploaded).to.equal(false);
  });

  it("packs the trait document under the CID that a launch gives it, also with no local image", async () => {
    const dir = await folderWith({}, "ar://art/{id}.png");
    const { images, traits, blocks, jsonOf } = await publish(dir);
    const bytes = Buffer.from(stringifyJson((await readFolder(dir)).document.json));
    expect(traits.root).to.equal(await documentCid(bytes));
    expect(await blocks.read(traits.root)).to.deep.equal(bytes);
    expect(images).to.equal(undefined);
    expect((await jsonOf(0)).image).to.equal("ar://art/0.png");
  });

  it("keeps the file names of metadata.uri, in hex for an ERC-1155", async () => {
    const config = { standard: "erc1155", metadata: { mode: "hosted", uri: "https://heroes.test/{id}" } };
    const { uri, metadata, blocks, notes } = await publish(await folderWith(ART, undefined, { config }));
    expect(uri).to.equal(`ipfs://${metadata.root}/{id}`);
    expect((await blocks.json(`${metadata.root}/${"1a".padStart(64, "0")}`)).name).to.equal("Hero #26");
    expect(notes).to.include('metadata.uri was "https://heroes.test/{id}"');
  });

  it("packs tokens' own links, animations and the collection's image, whatever their names hold", async () => {
    const tokens = [
      { id: 1, image: ".\\art\\Hero #1 {id} 100%é.png", animation_url: "film/1.mp4", external_url: "page" },
    ];
    const files = { "art/Hero #1 {id} 100%é.png": "one", "film/1.mp4": "film", "logo.png": "logo" };
    const dir = await folderWith(files, "", { tokens, config: { image: "logo.png" } });
    const { imageOf, jsonOf, blocks, result } = await publish(dir);
    expect([await imageOf(1), await imageOf(1, "animation_url")]).to.deep.equal(["one", "film"]);
    expect(await jsonOf(1)).to.include({
      image: `ipfs://${result.images!.root}/art/Hero%20%231%20%7Bid%7D%20100%25%C3%A9.png`,
      external_url: "page",
    });
    expect(String(await blocks.read((await readFolder(dir)).config.image!))).to.equal("logo");
    expect((await publish(dir)).result).to.deep.equal(result);
  });

  it("packs the art that a token can evolve into, and no other", async () => {
    const files = {
      "art/Ranger/1.png": "now",
      "art/Dark Mage/1.png": "later",
      "art/Ranger/2.png": "unminted",
      "art/Drafts/1.png": "draft",
    };
    const dir = await folderWith(files, "art/{trait:Class}/{id}.png", {
      tokens: [{ id: 1, traits: { Class: "Ranger" } }],
    });
    const { packed, images } = await publish(dir);
    expect(await packed()).to.deep.equal(["Dark Mage/1.png", "Ranger/1.png"]);
    expect((await readFolder(dir)).config.templates.image).to.equal(`ipfs://${images!.root}/{trait:Class}/{id}.png`);
    rmSync(join(dir, "art"), { recursive: true });
    expect((await publish(dir)).images).to.deep.equal(images);
  });

  it("takes a generator's placeholder links for files in --images", async () => {
    const [dir, art] = [await folderWith({}, "ipfs://NewUriToReplace/{id}.png"), scratchDir()];
    putFiles(art, ART);
    expect((await publish(dir)).notes).to.include("looks like a placeholder");
    expect(await (await publish(dir, { images: join(art, "images") })).imageOf(26)).to.equal("twenty-six");
  });

  it("packs media that lie beside the collection folder, and finds them there again", async () => {
    const files = { "../art/1.png": "one", "logo.png": "logo" };
    const dir = await folderWith(files, "../art/{id}.png", { tokens: [{ id: 1 }], config: { image: "logo.png" } });
    expect(await (await publish(dir)).packed()).to.deep.equal(["_parent/art/1.png", "logo.png"]);
    addToken(dir, { id: 2 });
    putFiles(dir, { "../art/2.png": "two" });
    const { imageOf } = await publish(dir);
    expect([await imageOf(1), await imageOf(2)]).to.deep.equal(["one", "two"]);
  });

  it("lets --images stand for the folder that the links have in common", async () => {
    const [dir, art] = [await folderWith({}, "../moved/{id}.png", { tokens: [{ id: 1 }] }), scratchDir()];
    putFiles(art, { "1.png": "one" });
    expect(await (await publish(dir, { images: art })).imageOf(1)).to.equal("one");
  });

  describe("run again", () => {
    it("gives the same roots, and leaves the folder as the user formatted it", async () => {
      const dir = await folderWith(ART);
      const { result } = await publish(dir);
      appendFileSync(join(dir, "collection.json"), "\n\n");
      const before = snapshot(dir);
      expect((await publish(dir)).result).to.deep.equal(result);
      expect(snapshot(dir)).to.deep.equal(before);
    });

    it("packs added tokens with the old ones, whose images may be only in the CAR by now", async () => {
      const large = keystream("large", 5_000_000);
      const dir = await folderWith({ ...ART, "images/0.png": large });
      const first = await publish(dir);
      rmSync(join(dir, "images"), { recursive: true });
      addToken(dir, { id: 28 });
      addToken(dir, { id: 29, image: "more/special.png" });
      putFiles(dir, { "images/28.png": "new", "more/special.png": "special" });

      const { imageOf, jsonOf, blocks, notes } = await publish(dir);
      expect([await imageOf(26), await imageOf(28), await imageOf(29)]).to.deep.equal(["twenty-six", "new", "special"]);
      expect((await blocks.read((await jsonOf(0)).image)).equals(large)).to.equal(true);
      expect(existsSync(first.images!.path)).to.equal(true);
      expect(notes).to.include("2 older CAR files");
    });

    it("picks up a changed image and says so, and says that a launched contract is unchanged", async () => {
      const dir = await folderWith(ART);
      await publish(dir);
      putFiles(dir, { "images/26.png": "redrawn", "deployments/1.json": "{}" });
      const { imageOf, notes } = await publish(dir);
      expect(await imageOf(26)).to.equal("redrawn");
      expect(notes).to.include("1 image changed since the last run: 26.png").and.include("no contract was changed");
    });

    it("does not let a second batch's file take the place of a published one", async () => {
      const [dir, batch] = [
        await folderWith({ "0.png": "first" }, "", { tokens: [{ id: 1, image: "0.png" }] }),
        scratchDir(),
      ];
      await publish(dir);
      addToken(dir, { id: 2, image: "0.png" });
      putFiles(batch, { "0.png": "second" });
      expect(await refusal(dir, { images: batch })).to.include(
        'token 2, image: another image is already published as "0.png"',
      );
    });

    it("names an added token that has no image", async () => {
      const dir = await folderWith(ART);
      await publish(dir);
      addToken(dir, { id: 28 });
      expect(await refusal(dir)).to.include('token 28, image: there is no file "images/28.png"');
    });

    it("refuses a record of a newer format", async () => {
      const dir = await folderWith({ ...ART, "ipfs/published.json": '{"format":2}' });
      expect(await refusal(dir)).to.include("format 2 is newer");
    });
  });

  describe("changes nothing", () => {
    it("when images are missing, and names their tokens", async () => {
      expect(await refusal(await folderWith({ "images/0.png": "zero" })))
        .to.include('tokens.jsonl line 2, token 26, image: there is no file "images/26.png"')
        .and.include("1 other link has no file either: token 27");
    });

    it("when a link reaches a hidden file, or one outside the folders that it was given", async () => {
      const linking = (image: string) =>
        folderWith({ "../private/key": "secret", ".env": "secret" }, "", { tokens: [{ id: 1, image }] });
      expect(await refusal(await linking(".env"))).to.include("empty or hidden");
      const outside = await linking("../private/key");
      expect(await refusal(outside)).to.include("outside the collection folder");
      const linked = await linking("1.png");
      symlinkSync(join(linked, "../private/key"), join(linked, "1.png"));
      expect(await refusal(linked)).to.include("outside the collection folder");
      expect(await (await publish(outside, { images: join(outside, "../private") })).imageOf(1)).to.equal("secret");
    });

    it("when a trait's value climbs out of the images", async () => {
      const dir = await folderWith({ "art/a": "a" }, "art/{trait:Motto}", {
        tokens: [{ id: 1, traits: { Motto: "../tokens.jsonl" } }],
      });
      expect(await refusal(dir)).to.match(/token 1, image: .* cannot be published/);
    });

    it("when an image is empty", async () => {
      expect(await refusal(await folderWith({ ...ART, "images/26.png": "" }))).to.match(/token 26, image: .* is empty/);
    });

    it("when a flag is wrong", async () => {
      const dir = await folderWith({}, "ar://art/{id}.png");
      expect(await refusal(dir, { endpoint: { url: "nowhere" } })).to.include("--endpoint");
      expect(await refusal(dir, { images: join(dir, "none") })).to.include("is not a folder");
      expect(await refusal(dir, { images: dir })).to.include("no token links to a file");
    });
  });

  it("uploads all three roots, and finishes a failed upload when it is run again", async () => {
    const [dir, node] = [await folderWith(ART), await startIpfsNode()];
    try {
      node.faults.push(answer(400, "no"));
      expect(await failureOf(publishFolder(dir, { endpoint: node }))).to.include("run the command again");
      const { images, metadata, traits, uri, uploaded } = await publishFolder(dir, { endpoint: node });
      expect(node.pinned).to.deep.equal([images!.root, metadata.root, traits.root]);
      expect(String(await node.blocks.read((await node.blocks.json(uri.replace("{id}", "0"))).image))).to.equal("zero");
      expect(uploaded).to.equal(true);
    } finally {
      node.close();
    }
  });
});

describe("mediaHash", () => {
  it("hashes a packed file, a data URI and a raw CID, and no other link", async () => {
    const dir = await folderWith(ART);
    const { images } = await publish(dir);
    const store = new CarStore(dir);
    const hashOf = async (link: string) => Buffer.from((await mediaHash(link, store)) ?? []).toString("hex");
    const expected = createHash("sha256").update("zero").digest("hex");
    for (const link of [
      `ipfs://${images!.root}/0.png`,
      "data:,zer%6F",
      `ipfs://${await documentCid(Buffer.from("zero"))}`,
    ]) {
      expect(await hashOf(link), link).to.equal(expected);
    }
    for (const link of [`ipfs://${images!.root}/1.png`, "ar://art/0.png", "images/0.png"])
      expect(await hashOf(link)).to.equal("");

    writeFileSync(images!.path, readFileSync(images!.path, "latin1").replace("zero", "zer0"), "latin1");
    expect(await failureOf(hashOf(`ipfs://${images!.root}/0.png`))).to.include("is damaged");
    await store.close();
  });
});
