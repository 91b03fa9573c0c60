import { readFileSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { CID } from "multiformats/cid";
import { writeCar, type Car } from "../../../src/services/ipfs/car.js";
import { checkLinks, type LinkOptions } from "../../../src/services/ipfs/links.js";
import { failureOf, recorder, scratchDir } from "../../support/formats.js";
import { answer, startIpfsNode, type IpfsNode } from "../../support/ipfs-node.js";

const FOREIGN = "QmYyLxtzZyW22zpoVAtKANLRHpDjZtNeDjQdJrcQNWoRkJ";
const dataUri = (json: unknown) =>
  `data:application/json;base64,${Buffer.from(JSON.stringify(json)).toString("base64")}`;

describe("checkLinks", () => {
  let [dir, images, metadata, node] = [] as unknown as [string, Car, Car, IpfsNode];
  beforeEach(async () => {
    [dir, node] = [scratchDir(), await startIpfsNode()];
    const pack = async (label: string, files: Record<string, string>) => {
      const car = await writeCar(
        join(dir, "ipfs"),
        label,
        Object.entries(files).map(([path, text]) => ({ path, content: Buffer.from(text) })),
      );
      await node.blocks.import(readFileSync(car.path));
      return car;
    };
    images = await pack("images", { "a b.png": "picture", "empty.png": "", "sub/c.png": "c" });
    metadata = await pack("metadata", {
      good: JSON.stringify({
        image: `ipfs://${images.root}/a%20b.png`,
        animation_url: `ipfs://ipfs/${images.root}/sub/c.png?x=1`,
      }),
      lost: JSON.stringify({ image: `ipfs://${images.root}/2.png` }),
      html: "<html>",
      ["a".padStart(64, "0")]: "{}",
    });
  });
  afterEach(() => node.close());

  const check = (uris: string[], options: Partial<LinkOptions> = {}) =>
    checkLinks(
      uris.map((uri, id) => ({ id: BigInt(id), uri })),
      { dir, retry: { firstDelayMs: 1 }, ...options },
    );
  const problemOf = async (uri: string, options?: Partial<LinkOptions>) =>
    (await check([uri], options)).problems[0]?.problem;
  const inMetadata = (name: string) => `ipfs://${metadata.root}/${name}`;

  for (const source of ["the folder's CAR files", "a gateway"]) {
    it(`follows each URI to its JSON and its media in ${source}`, async () => {
      const options = source === "a gateway" ? { dir: scratchDir(), gateway: `${node.url}/ipfs/` } : {};
      const uris = [
        ...["good", "lost", "html", "none"].map(inMetadata),
        dataUri({ image: `ipfs://${images.root}/empty.png` }),
      ];
      const { problems, checked, unchecked } = await check(uris, options);
      expect(problems.map(({ id }) => id)).to.deep.equal([1n, 2n, 3n, 4n]);
      const absent = source === "a gateway" ? "gets 404 from the gateway" : `is not in ${images.path}`;
      expect(problems[0]!.problem).to.equal(`its image "ipfs://${images.root}/2.png" ${absent}.`);
      expect(problems[1]!.problem).to.include('"<html>", which is not a JSON object');
      expect(problems[2]!.problem).to.include(`its URI "${inMetadata("none")}"`);
      expect(problems[3]!.problem).to.include("an empty file");
      expect([checked, unchecked]).to.deep.equal([9, 0]);
    });
  }

  it("takes tokens as they come, fills in ERC-1155's {id}, and knows a root in either CID version", async () => {
    async function* tokens() {
      yield { id: 10n, uri: inMetadata("{id}") };
      yield { id: 11n, uri: `ipfs://${CID.parse(metadata.root).toV0()}/good` };
    }
    expect(await checkLinks(tokens(), { dir })).to.deep.equal({ problems: [], checked: 4, unchecked: 0 });
  });

  it("counts links to other hosts and other roots as unchecked, and asks no one", async () => {
    const reporter = recorder();
    const uris = [
      `${node.url}/ipfs/${metadata.root}/good`,
      dataUri({ image: `${node.url}/1.png` }),
      `ipfs://${FOREIGN}/1`,
    ];
    expect(await check(uris, { reporter })).to.deep.equal({ problems: [], checked: 1, unchecked: 3 });
    expect(reporter.notes[0]).to.include("1 IPFS root that no CAR file here has");
    expect(await check(uris.slice(0, 2), { gateway: node.url })).to.include({ unchecked: 2 });
    expect(node.requests).to.deep.equal([]);
  });

  it("names a link that no marketplace could follow", async () => {
    const image = (image: unknown) => problemOf(dataUri({ image }));
    expect(await image("ipfs://NewUriToReplace/1.png")).to.include('"NewUriToReplace" where a CID should be');
    expect(await image("images/1.png")).to.include("is a local path");
    expect(await image(`ipfs://${images.root}/sub`)).to.include("is a directory");
    expect(await image(`ipfs://${images.root}/..%2F..%2Fapi`)).to.include("dot segment");
    expect(await image("data:image/png;base64,@@")).to.include("not a valid data URI");
    expect(await image(7)).to.equal("its image is not text.");
    expect(await problemOf("")).to.equal("its URI is empty.");
    expect(await problemOf('data:application/json;utf8,{"name":"Hero #1"}')).to.include("not a JSON object");
    expect(await image("data:image/svg+xml,%3Csvg/%3E")).to.equal(undefined);
  });

  it("finds a changed byte in a CAR file, and one that is cut short", async () => {
    writeFileSync(images.path, readFileSync(images.path, "latin1").replace("picture", "pictura"), "latin1");
    expect(await problemOf(inMetadata("good"))).to.include(`${images.path} is damaged`);
    truncateSync(metadata.path, metadata.bytes - 5);
    expect(await problemOf(inMetadata("good"))).to.include(`${metadata.path} is damaged`);
  });

  it("asks a gateway even for what a CAR file has, once for a shared image, and again when it is busy", async () => {
    node.faults.push(answer(429), answer(504));
    const uris = Array(20).fill(dataUri({ image: `ipfs://${images.root}/sub/c.png` }));
    expect(await check(uris, { gateway: node.url })).to.deep.equal({ problems: [], checked: 40, unchecked: 0 });
    expect(node.requests).to.deep.equal(Array(3).fill(`GET /ipfs/${images.root}/sub/c.png`));
  });

  it("blames the gateway, and not the tokens, when it redirects, refuses or does not answer", async () => {
    const failure = () => failureOf(check([inMetadata("good")], { gateway: node.url }));
    node.faults.push(answer(302, "", { location: `${node.url}/elsewhere` }), answer(403));
    expect(await failure()).to.include("redirects elsewhere");
    expect(await failure()).to.equal(`the gateway ${node.url} answers 403.`);
    node.faults.push(...Array(4).fill((request: { destroy(): void }) => request.destroy()));
    expect(await failure()).to.include("does not answer");
    expect(node.requests).not.to.include("GET /elsewhere");
  });
});
