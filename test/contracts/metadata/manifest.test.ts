import { expect } from "chai";
import { hexlify, id as hashText, toBeHex } from "ethers";
import { collectionAt } from "../../../src/chain/contracts.js";
import { buildAbiPresentation } from "../../../src/chain/presentation/abi-manifest.js";
import { CodeStore } from "../../../src/chain/presentation/code-store.js";
import type { Presentation } from "../../../src/chain/presentation/contents.js";
import { buildPresentation, isPresented } from "../../../src/chain/presentation/manifest.js";
import { presentationFault } from "../../../src/chain/presentation/soundness.js";
import type { Collection } from "../../../src/collection/collection.js";
import { dataUriText } from "../../../src/common/data-uri.js";
import { stringifyJson } from "../../../src/common/json.js";
import { isCoverage, refuses, useFixture } from "../../support/evm.js";
import { heroesOfOwnRenderer } from "../../support/folder.js";
import { listOf, sampleCollection } from "../../support/formats.js";
import { jsonIn } from "../../support/launch.js";

const times = <T>(length: number, make: (at: number) => T) => Array.from({ length }, (_, at) => make(at));

/** Eight closed lists, of which token 7 has a label each. */
function standard(labels = 50): Collection {
  const lists = times(
    8,
    (list) =>
      [
        `Trait ${list}`,
        listOf(
          times(labels, (at) => `Label ${list}.${at}`),
          { bits: 12 },
        ),
      ] as const,
  );
  const traits = Object.fromEntries(lists.map(([name], list) => [name, `Label ${list}.9`]));
  return sampleCollection({ traits: Object.fromEntries(lists), tokens: [{ id: 7, traits }] });
}

describe("a manifest", () => {
  const evm = useFixture(() => ({}));

  /** Puts the chunks in place without the gas of storing them. */
  async function place({ store }: Pick<Presentation, "store">, without?: string) {
    for (const [pointer, data] of store.chunks) {
      const code = pointer === without ? "0x" : `0x00${hexlify(data).slice(2)}`;
      await evm.provider.request({ method: "hardhat_setCode", params: [pointer, code] });
    }
  }

  async function launch(collection: Collection) {
    const { token, record } = await evm.launch(collection);
    const renderer = record.renderer!.address;
    const show = async (presentation: Pick<Presentation, "store" | "manifest">) => {
      await place(presentation);
      await token.setPresentation(renderer, presentation.manifest, false);
    };
    const fault = () => presentationFault(collectionAt(record.token.address, evm.ethers.provider), evm.ethers.provider);
    return { token, renderer, show, fault, manifest: record.manifest! };
  }

  it("of version 1 gives the URIs that version 2 does, a child's pictures included", async () => {
    const heroes = await heroesOfOwnRenderer();
    const hosted = sampleCollection({
      config: { metadata: { mode: "hosted", uri: "x:{id}/{trait:Class}", traitsUri: "x:t" } },
    });
    for (const collection of [sampleCollection(), hosted, { ...heroes, tokens: heroes.tokens.slice(0, 2) }]) {
      const { token, renderer, show, fault, manifest } = await launch(collection);
      const uris = () =>
        Promise.all([
          token.contractURI(),
          token.getTraitMetadataURI(),
          ...collection.tokens.map(({ id }) => token.tokenURI(id)),
        ]);
      const before = await uris();
      const first = await buildAbiPresentation(collection, renderer);
      await show(first);
      expect(await uris()).to.deep.equal(before);
      expect(await fault()).to.equal(undefined);
      for (const each of [manifest, first.manifest]) {
        expect(await isPresented(collection, renderer, each)).to.equal(true);
        expect(await isPresented(collection, renderer, each, { placeholder: {} })).to.equal(
          collection === hosted && each === manifest,
        );
      }
    }
  });

  it("is refused by name if its version is unknown, or it is cut short", async () => {
    const { renderer, show } = await launch(sampleCollection({ traits: {}, tokens: [] }));
    const store = new CodeStore(renderer);
    await refuses(show({ store, manifest: store.add(Uint8Array.of(3)) }), "UnsupportedManifest", 3);
    await refuses(show({ store, manifest: store.add(Uint8Array.of(2)) }), "MalformedManifest");
  });

  it("holds each label once, and gives the trait document back whatever its keys look like", async () => {
    const mapped = (type: string, valueMappings: object) => ({ dataType: { type, valueMappings } });
    const labels = ["Aardvark", 'Quote " and é', "Zebra"];
    const traits = {
      Plain: listOf(labels),
      Twin: listOf(labels),
      Short: mapped("string", { "0x0": "Nought", "0x1": null, "0xf": "Fifteen", "0x10": "Sixteen", "0x3": "Three" }),
      Hashed: mapped("string", {
        [hashText("a")]: "Hashed label",
        "0xAB": "Capitals",
        [toBeHex(2n ** 256n - 1n)]: "Last",
      }),
      Optional: {
        ...mapped("string", { [toBeHex(0, 32)]: null, [toBeHex(1, 32)]: "Some" }),
        traitkit: { closed: true },
      },
      Number: mapped("decimal", { "0x5": 7 }),
    };
    for (const metadata of [{}, { mode: "hosted", uri: "x:{trait:Short}" }]) {
      const collection = sampleCollection({ config: { metadata }, traits, tokens: [] });
      const { token, renderer } = await launch(collection);
      expect(dataUriText(await token.getTraitMetadataURI())).to.equal(stringifyJson(collection.document.json));
      const { chunks } = (await buildPresentation(collection, renderer)).store;
      expect(chunks.size).to.equal(1);
      const stored = Buffer.concat([...chunks.values()]).toString();
      for (const label of ["Aardvark", "and é", "Nought", "Sixteen", "Hashed label", "Last"])
        expect(stored.split(label), label).to.have.length(2);
    }
  });

  it("is unsound while any one of its chunks is missing, however deep", async () => {
    const tokens = [
      { id: 1, name: "a".repeat(9000) },
      { id: 5, name: "b" },
    ];
    const collection = sampleCollection({ traits: {}, tokens });
    const { renderer, fault, manifest } = await launch(collection);
    const presentation = await buildPresentation(collection, renderer);
    expect(await fault()).to.equal(undefined);
    expect(presentation.ownText.size).to.equal(4);
    for (const pointer of presentation.ownText) {
      await place(presentation, pointer);
      expect(await fault()).to.contain(`${pointer} that is not stored`);
    }
    await place(presentation, manifest);
    expect(await fault()).to.contain("cannot read the manifest");
  });

  it("finds own text through an index of several levels", async () => {
    const text = (at: number) => ({ name: `${at} `.padEnd(4200, "a") });
    const tokens = times(330, (at) => ({ id: BigInt(at + 1) << 240n, traits: new Map(), text: text(at) }));
    const minted = [0, 150, 151, 152, 329];
    const between = [1n, (5n << 240n) + 1n, 400n << 240n];
    const bare = sampleCollection({ traits: {}, tokens: [] });
    const ids = [...minted.map((at) => tokens[at].id), ...between].sort((a, b) => (a < b ? -1 : 1));
    const { token, renderer, show } = await launch({
      ...bare,
      tokens: ids.map((id) => ({ id, traits: new Map(), text: {} })),
    });
    await show(await buildPresentation({ ...bare, tokens }, renderer));
    for (const at of minted) expect(jsonIn(await token.tokenURI(tokens[at].id)).name).to.equal(text(at).name);
    for (const id of between) expect(jsonIn(await token.tokenURI(id)).name).to.equal(`Hero #${id}`);
  });

  (isCoverage ? it.skip : it)("keeps tokenURI under 150,000 gas and contractURI the same, at any size", async () => {
    const { token, renderer, show } = await launch(standard());
    const gasOf = async (view: string, ...args: unknown[]) =>
      Number((await (await token.getFunction(view).send(...args)).wait()).gasUsed);
    const small = [await gasOf("tokenURI", 7), await gasOf("contractURI")];
    const tokens = times(10_000, (id) => ({ id: BigInt(id), traits: new Map(), text: { name: `Own name ${id}` } }));
    await show(await buildPresentation({ ...standard(), tokens }, renderer));
    const large = [await gasOf("tokenURI", 7), await gasOf("contractURI")];
    expect(jsonIn(await token.tokenURI(7))).to.include({ name: "Own name 7" });
    expect(Math.max(small[0], large[0])).to.be.at.most(150_000);
    expect(large[1]).to.equal(small[1]);
  });
});
