import { expect } from "chai";
import { toQuantity } from "ethers";
import { buildPresentation } from "../../../src/chain/presentation/manifest.js";
import { viewFault } from "../../../src/chain/presentation/view-bounds.js";
import { metadataRenderer } from "../../../src/collection/metadata.js";
import { dataUriText } from "../../../src/common/data-uri.js";
import { stringifyJson } from "../../../src/common/json.js";
import { packDeck } from "../../../src/traits/deck.js";
import { traitKey } from "../../../src/traits/trait.js";
import { readLayout } from "../../../src/chain/reader.js";
import { collectionAt } from "../../../src/chain/contracts.js";
import { as, returns, useFixture } from "../../support/evm.js";
import { listOf, sampleCollection } from "../../support/formats.js";

const placeholder = { name: "Egg #{id}", description: 'Not "yet"', image: "ipfs://egg/{id}" };
const templates = {
  name: "Bird #{id}",
  description: "{id} is a {trait:Kind}",
  image: "ipfs://birds/{id}.png",
  image_data: "<svg>{id} {trait:Kind}</svg>",
  external_url: "x:{id:hex}",
};
/** For each row from 8 on, its own name and what that becomes for a token. */
const NAMES: [own: string | undefined, shown: (id: number) => string][] = [
  [undefined, (id) => `Bird #${id}`],
  ["Robin #9", (id) => `Robin #${id}`],
  ["10", (id) => `${id}`],
  ["Wren 0011", (id) => `Wren ${String(id).padStart(4, "0")}`],
  ["Apollo 112", () => "Apollo 112"],
  ["Apollo 1013", () => "Apollo 1013"],
  ["Z", () => "Z"],
  ["15 birds", () => "15 birds"],
];
const FIRST = 8;
const KINDS = NAMES.map((_, at) => `Kind ${at}`);
const birds = (config = {}) =>
  sampleCollection({
    config: { templates, ...config },
    traits: { Kind: listOf(KINDS) },
    tokens: NAMES.map(([name], at) => ({
      id: FIRST + at,
      name,
      description: at === 1 ? "Row 9" : undefined,
      traits: { Kind: KINDS[at] },
    })),
  });

describe("a presentation with a placeholder", () => {
  const evm = useFixture(() => ({}));

  /** Deals every token of a sealed deck. */
  async function deal(collection: ReturnType<typeof birds>, isShuffled: boolean) {
    const { token, record } = await evm.launch({ ...collection, tokens: [] });
    const renderer = await evm.at("TraitRenderer", record.renderer!.address);
    const { manifest, store } = await buildPresentation(collection, record.renderer!.address, { placeholder });
    const group = { index: 0, traits: await readLayout(collectionAt(record.token.address, evm.ethers.provider)) };
    const rows = KINDS.map((_, at) => new Map([[traitKey("Kind"), BigInt(at + 1)]]));
    const pages = packDeck(group, BigInt(FIRST), rows).map(({ data }) => store.add(data));
    await renderer.store([...store.chunks.values()]);
    await token.setPresentation(renderer, manifest, collection.config.metadata.mode === "hosted");
    await token.attachDeck(group.index, FIRST, FIRST + rows.length - 1, pages, renderer);
    await token.sealDeck(renderer, FIRST, rows.length, isShuffled);
    await evm.provider.send("hardhat_setBalance", [renderer.target, toQuantity(10n ** 20n)]);
    const dealer = as(token, await evm.ethers.getImpersonatedSigner(record.renderer!.address));
    await dealer.deal(evm.holder, rows.length);

    /** A token's JSON and row, once the contract and `metadataRenderer` have agreed on it byte for byte. */
    const shown = async (id: bigint) => {
      const [isKnown, rowId] = await token.rowOfToken(id);
      const row = isKnown ? collection.tokens[Number(rowId) - FIRST] : undefined;
      const render = metadataRenderer(collection, { placeholder, rowOf: () => row });
      const text = dataUriText(await token.tokenURI(id))!;
      expect(text).to.equal(stringifyJson(render({ ...(row ?? collection.tokens[0]), id, text: {} })));
      return { json: JSON.parse(text), row: Number(rowId) };
    };
    return { token, dealer, shown };
  }

  it("shows the placeholder until the reveal", async () => {
    const { shown } = await deal(birds(), true);
    expect((await shown(9n)).json).to.deep.equal({
      name: "Egg #9",
      description: 'Not "yet"',
      image: "ipfs://egg/9",
      attributes: [],
      interop: { erc721: true },
    });
  });

  it("shows the row's picture and text under the token's number after the reveal", async () => {
    const moved = new Set<number>();
    for (const seed of [1, 2, 7496]) {
      const { dealer, shown } = await deal(birds(), true);
      await dealer.revealDeck(seed);
      for (let id = FIRST; id < FIRST + NAMES.length; ++id) {
        const { json, row } = await shown(BigInt(id));
        const kind = KINDS[row - FIRST];
        expect(json).to.deep.include({
          name: NAMES[row - FIRST][1](id),
          description: row === 9 ? "Row 9" : `${id} is a ${kind}`,
          image: `ipfs://birds/${row}.png`,
          image_data: `<svg>${row} ${kind}</svg>`,
          external_url: `x:${row.toString(16).padStart(64, "0")}`,
          attributes: [{ trait_type: "Kind", value: kind }],
        });
        if (row !== id) moved.add(row);
      }
    }
    expect(moved.size).to.equal(NAMES.length, "each row must have gone to another id");
  });

  it("shows each token its own row at once if the deck is not shuffled", async () => {
    const { shown } = await deal(birds(), false);
    expect((await shown(9n)).json).to.include({ name: "Robin #9", image: "ipfs://birds/9.png" });
  });

  it("gives a hosted URI the token's id before and after the reveal", async () => {
    const { token, dealer } = await deal(birds({ metadata: { mode: "hosted", uri: "x:{id}" } }), true);
    await returns(token.tokenURI(9), "x:9");
    await dealer.revealDeck(7496);
    await returns(token.tokenURI(9), "x:9");
  });

  it("refuses a placeholder that names a trait, or is too large for a view", () => {
    const named = { placeholder: { name: "{trait:Kind}" }, rowOf: () => undefined };
    expect(() => metadataRenderer(birds(), named)).to.throw("the placeholder, which can show no trait");
    expect(viewFault(birds(), { placeholder })).to.equal(undefined);
    expect(viewFault(birds(), { placeholder: { image: "a".repeat(400_000) } })).to.contain("the placeholder's JSON");
  });
});
