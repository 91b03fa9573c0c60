import { readdirSync, readFileSync, statSync } from "node:fs";
import { expect } from "chai";
import { exporter } from "ipfs-unixfs-exporter";
import { buildDag, writeCar, type Content } from "../../../src/services/ipfs/car.js";
import { scratchDir } from "../../support/formats.js";
import { Blocks } from "../../support/ipfs-node.js";
import { keystream } from "../../support/ipfs-vectors.js";

/** One of IPIP-499's directories: files that hold "x", with names of these lengths. */
function directory(seed: string, lengths: number[]) {
  const alphabet = "abcdefghijklmnopqrstuvwxyz01234567890-_";
  const bytes = keystream(
    seed,
    lengths.reduce((sum, length) => sum + length),
  );
  const letters = Array.from(bytes, (byte) => alphabet[byte % 39]).join("");
  let at = 0;
  return lengths.map((length) => ({ path: letters.slice(at, (at += length)), content: Buffer.from("x") }));
}
const times = (count: number, length: number): number[] => Array(count).fill(length);

describe("CAR files", () => {
  const vectors: [string, () => Content, string][] = [
    ["a short text", () => Buffer.from("hello world"), "bafkreifzjut3te2nhyekklss27nh3k72ysco7y32koao5eei66wof36n5e"],
    ["an empty directory", () => [], "bafybeiczsscdsbs7ffqz55asqdf3smv6klcw3gofszvwlyarci47bgf354"],
    [
      "one full chunk",
      () => keystream("chunk-v1-seed", 1_048_576),
      "bafkreiacndfy443ter6qr2tmbbdhadvxxheowwf75s6zehscklu6ezxmta",
    ],
    [
      "a chunk and a byte",
      () => keystream("chunk-v1-seed", 1_048_577),
      "bafybeigmix7t42i6jacydtquhet7srwvgpizfg7gjbq7627d35mjomtu64",
    ],
    [
      "the largest flat directory",
      () => directory("hamt-unixfs-v1-2025", [...times(4765, 11), 21]),
      "bafybeic3h7rwruealwxkacabdy45jivq2crwz6bufb5ljwupn36gicplx4",
    ],
    [
      "the smallest sharded directory",
      () => directory("hamt-unixfs-v1-2025", [...times(4765, 11), 22]),
      "bafybeiegvuterwurhdtkikfhbxcldohmxp566vpjdofhzmnhv6o4freidu",
    ],
  ];
  for (const [what, content, cid] of vectors) {
    it(`has IPIP-499's root for ${what}, in its name and its header`, async () => {
      const car = await writeCar(scratchDir(), "test", content());
      expect(car).to.include({ root: cid, bytes: statSync(car.path).size });
      expect(car.path.endsWith(`test-${cid}.car`)).to.equal(true);
      expect(await new Blocks().import(readFileSync(car.path))).to.deep.equal([cid]);
    });
  }

  const legacyVectors: typeof vectors = [
    ["a chunk and a byte", () => keystream("chunk-v0-seed", 262_145), "QmYyLxtzZyW22zpoVAtKANLRHpDjZtNeDjQdJrcQNWoRkJ"],
    [
      "the largest flat directory",
      () => directory("hamt-unixfs-v0-2015", times(4096, 30)),
      "QmX5GtRk3TSSEHtdrykgqm4eqMEn3n2XhfkFAis5fjyZmN",
    ],
    [
      "the smallest sharded directory",
      () => directory("hamt-unixfs-v0-2015", times(4033, 31)),
      "QmeMiJzmhpJAUgynAcxTQYek5PPKgdv3qEvFsdV3XpVnvP",
    ],
  ];
  for (const [what, content, cid] of legacyVectors) {
    it(`builds IPIP-499's root for ${what} under the 2015 profile`, async () => {
      expect(String(await buildDag(content(), { put: (cid) => cid }, { profile: "unixfs-v0-2015" }))).to.equal(cid);
    });
  }

  it("reads 10,000 files back whole through ipfs-unixfs-exporter", async () => {
    const texts = new Map(Array.from({ length: 10_000 }, (_, id) => [`${id}.json`, `{"name":"Hero #${id}"}`]));
    const car = await writeCar(
      scratchDir(),
      "test",
      [...texts].map(([path, text]) => ({ path, content: Buffer.from(text) })),
    );
    const blocks = await Blocks.of(car.path);
    const root = await exporter(car.root, blocks);
    if (root.type !== "directory") throw new Error("The root is not a directory.");
    expect(root.unixfs.type).to.equal("hamt-sharded-directory");

    const read = new Map<string, string>();
    for await (const { name, cid } of root.entries()) read.set(name, String(await blocks.read(cid)));
    expect(read.size).to.equal(10_000);
    expect([...texts].filter(([name, text]) => read.get(name) !== text)).to.deep.equal([]);
    expect(await blocks.json(`${car.root}/9999.json`)).to.deep.equal({ name: "Hero #9999" });
  });

  it("stores equal files once", async () => {
    const content = keystream("same", 50_000);
    const car = await writeCar(
      scratchDir(),
      "test",
      ["a", "b/c"].map((path) => ({ path, content })),
    );
    expect(car.bytes).to.be.below(51_000);
    expect((await (await Blocks.of(car.path)).read(`${car.root}/b/c`)).equals(content)).to.equal(true);
  });

  it("leaves nothing behind when a file cannot be read", async () => {
    async function* broken() {
      yield keystream("part", 1_500_000);
      throw new Error("gone");
    }
    const dir = scratchDir();
    expect(await writeCar(dir, "test", [{ path: "a", content: broken() }]).catch((error) => error.message)).to.equal(
      "gone",
    );
    expect(readdirSync(dir)).to.deep.equal([]);
  });
});
