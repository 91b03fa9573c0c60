import { once } from "node:events";
import { symlinkSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { expect } from "chai";
import { parseGateway } from "../../src/server/art.js";
import { writeCar } from "../../src/services/ipfs/car.js";
import { folderOf } from "../support/folder.js";
import { putFiles, scratchDir } from "../support/formats.js";
import { newChain } from "../support/launch.js";
import { PNG, served, type Served } from "./rig.js";

const SVG = '<svg xmlns="http://www.w3.org/2000/svg"><script>alert(1)</script></svg>';
const ELSEWHERE = "bafybeiczsscdsbs7ffqz55asqdf3smv6klcw3gofszvwlyarci47bgf354";

describe("a token's art", () => {
  let chain: Awaited<ReturnType<typeof newChain>>;
  let api: Served;
  let hostUrl: string;
  let asked = 0;
  const host = createServer((_, response) => response.end(String(++asked)));
  const bytesOf = async (path: string) => Buffer.from(await (await api.request(path)).arrayBuffer());

  before(async () => {
    hostUrl = `http://127.0.0.1:${((await once(host.listen(0, "127.0.0.1"), "listening"), host.address()) as AddressInfo).port}`;
    const root = scratchDir();
    const dir = join(root, "collection");
    putFiles(root, {
      "beside.png": PNG,
      "notes.txt": "private",
      "collection/skins/Red hat.png": PNG,
      "collection/unrevealed.png": PNG,
    });
    symlinkSync(join(root, "notes.txt"), join(dir, "link.png"));
    const car = await writeCar(join(dir, "ipfs"), "images", [{ path: "a b.png", content: [PNG] }]);
    const images = {
      1: `data:image/png;base64,${PNG.toString("base64")}`,
      2: "../beside.png",
      3: `ipfs://${car.root}/a%20b.png`,
      4: `${hostUrl}/4.png`,
      5: `ipfs://${ELSEWHERE}/5.png`,
      6: "../notes.txt",
      7: "link.png",
      8: "data:text/html,<script>alert(1)</script>",
      9: "javascript:alert(1)",
      10: "missing.png",
      11: "",
    };
    const tokens = [
      ...Object.entries(images).map(([id, image]) => ({ id, image, traits: {} })),
      { id: 20, traits: { Skin: "Red hat" } },
      { id: 21, traits: { Skin: "../unrevealed" } },
      { id: 22, image: "", image_data: SVG, traits: {} },
    ];
    const config = { image: "../beside.png", templates: { image: "skins/{trait:Skin}.png" } };
    await folderOf({ config, traits: { Skin: { dataType: { type: "string" } } }, tokens }, dir);
    chain = await newChain();
    api = await served(dir, chain.signer, { gateway: parseGateway(`${hostUrl}/ipfs/`) });
  });
  after(async () => {
    await api.close();
    await chain.close();
    host.close();
  });

  it("comes from a data URI, a file that the folder names, or the folder's CAR files", async () => {
    for (const id of [1, 2, 3, 20, "collection"]) expect(await bytesOf(`/art/${id}`), `${id}`).to.deep.equal(PNG);
    expect((await api.request("/art/3")).headers.get("content-type")).to.equal("image/png");
  });

  it("is left to the browser where it is on another host, which the server never asks", async () => {
    for (const [id, url] of [
      [4, `${hostUrl}/4.png`],
      [5, `${hostUrl}/ipfs/${ELSEWHERE}/5.png`],
    ]) {
      const { status, headers } = await api.request(`/art/${id}`);
      expect([status, headers.get("location"), headers.get("referrer-policy")]).to.deep.equal([
        302,
        url,
        "no-referrer",
      ]);
    }
    await api.request("/tokens?stacks=true");
    expect(asked).to.equal(0);
  });

  it("is a placeholder of its own where the link leads to no picture, or a value tries to pick the path", async () => {
    const seen = new Set<string>();
    for (const id of [6, 7, 8, 9, 10, 11, 21]) {
      const svg = String(await bytesOf(`/art/${id}`));
      expect(svg, `${id}`)
        .to.match(/^<svg/)
        .and.equal(String(await bytesOf(`/art/${id}?placeholder`)));
      seen.add(svg);
    }
    expect(seen.size).to.equal(7);
  });

  it("is sandboxed if it is an SVG", async () => {
    const reply = await api.request("/art/22");
    expect([await reply.text(), reply.headers.get("content-type")]).to.deep.equal([SVG, "image/svg+xml"]);
    expect(reply.headers.get("content-security-policy")).to.match(/^default-src 'none';.*; sandbox$/);
  });

  it("is cached only under the present version of the token", async () => {
    const caching = async (version: string) => (await api.request(`/art/1?v=${version}`)).headers.get("cache-control");
    expect(await caching((await api.json("/tokens/1/details")).stack)).to.include("max-age=300");
    expect(await caching("older")).to.include("no-cache");
  });
});
