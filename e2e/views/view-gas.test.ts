import { expect } from "chai";
import { hexlify, id as hashText, toBeHex } from "ethers";
import { buildPresentation } from "../../src/chain/presentation/manifest.js";
import { viewBounds, viewFault } from "../../src/chain/presentation/view-bounds.js";
import { gasOf, VIEW_GAS } from "../../src/chain/presentation/view-gas.js";
import type { Collection } from "../../src/collection/collection.js";
import { MAX_DOCUMENT_BYTES } from "../../src/collection/cid.js";
import { dataUriText } from "../../src/common/data-uri.js";
import { JsonNumber, stringifyJson } from "../../src/common/json.js";
import { traitKey } from "../../src/traits/trait.js";
import { MAX_WORD } from "../../src/traits/word.js";
import { useFixture } from "../../test/support/evm.js";
import { listOf, sampleCollection } from "../../test/support/formats.js";

const each = (value: (index: number) => unknown, count = 256) =>
  Object.fromEntries(Array.from({ length: count }, (_, index) => [`t${index}`, value(index)]));
const WIDEST = new JsonNumber(`${String(MAX_WORD).slice(0, 2)}.${String(MAX_WORD).slice(2)}`);
const hashKeyed = (count: number) => ({
  dataType: {
    type: "string",
    valueMappings: Object.fromEntries(Array.from({ length: count }, (_, at) => [hashText(`L${at}`), `L${at}`])),
  },
  traitkit: { closed: true },
});

/** `pages`: how many more tokens have so much text of their own that each fills a page. */
type Parts = { config?: object; templates?: object; traits?: object; token?: object; pages?: number };
const ART = "a".repeat(4100);
function collectionOf({ config, templates = {}, traits = {}, token, pages = 0 }: Parts): Collection {
  const collection = sampleCollection({
    config: { templates, ...config },
    traits,
    tokens: [{ id: String(MAX_WORD), ...token }],
  });
  const others = Array.from({ length: pages }, (_, id) => ({
    id: BigInt(id),
    traits: new Map(),
    text: { image: ART },
  }));
  return { ...collection, tokens: [...others, ...collection.tokens] };
}
const labelled = (label: string, parts: Parts): Parts => ({
  traits: { Item: listOf(["Plain", label]) },
  token: { traits: { Item: label } },
  ...parts,
});
const hosted = (uri: string) => ({ config: { metadata: { mode: "hosted", uri } } });

/** The ways in which each view gets dear, growing with `size`. The token has the dearest values that it can have. */
const SHAPES: Record<string, Record<string, (size: number) => Parts>> = {
  tokenURI: {
    "plain text": (size) => ({ token: { description: "a".repeat(size) } }),
    "text that is all quotes": (size) => ({ token: { description: '"'.repeat(size) } }),
    "text that is all backslashes": (size) => ({ token: { description: "\\".repeat(size) } }),
    "text that is all control characters": (size) => ({ token: { description: "\x01".repeat(size) } }),
    "text that is all line feeds, in a template": (size) => ({ templates: { description: "\n".repeat(size) } }),
    "a long label": (size) => labelled("é".repeat(size), {}),
    "256 lists with keys of their own in columns of their own, and text": (size) => ({
      traits: each(() => ({ ...hashKeyed(2), traitkit: { closed: true, ownColumn: true } })),
      token: { description: "a".repeat(size), traits: each(() => "L1") },
    }),
    "256 of the widest numbers, and text": (size) => ({
      traits: each(() => ({ dataType: { type: "decimal", decimals: 76 } })),
      token: { description: "a".repeat(size), traits: each(() => WIDEST) },
    }),
    "64 free texts of control characters, and text": (size) => ({
      traits: each(() => ({ dataType: { type: "string" } }), 64),
      token: { description: "a".repeat(size), traits: each(() => "\x01".repeat(32), 64) },
    }),
    "plain labels in a link": (size) => labelled("a".repeat(size), { templates: { image: "{trait:Item}".repeat(10) } }),
    "a percent-encoded label in a link": (size) => labelled(" ".repeat(size), { templates: { image: "{trait:Item}" } }),
    "a percent-encoded label in a hosted link": (size) => labelled(" ".repeat(size), hosted("x:{trait:Item}")),
    "a plain label in a hosted link": (size) => labelled("a".repeat(size), hosted("x:{trait:Item}")),
    "hex ids": (size) => ({ templates: { name: "{id:hex}".repeat(size) } }),
    "decimal ids in a hosted link": (size) => hosted("{id}".repeat(size)),
    "short placeholders": (size) => labelled("Fancy", { templates: { name: "{trait:Item}".repeat(size) } }),
    "many tokens with art, and one with long text": (size) => ({ pages: 400, token: { image: "a".repeat(size) } }),
  },
  contractURI: { "a logo in a data URI": (size) => ({ config: { image: `data:,${"a".repeat(size)}` } }) },
  getMappedWords: { "labels with keys of their own": (size) => ({ traits: { Item: hashKeyed(size) } }) },
};

const keyed = (size: number, keyOf: (at: number) => string, labelOf = (at: number) => `L${at}`): Parts => {
  const valueMappings = Object.fromEntries(Array.from({ length: size }, (_, at) => [keyOf(at + 1), labelOf(at)]));
  return { traits: { Item: { dataType: { type: "string", valueMappings }, traitkit: { closed: true } } } };
};

/** The ways in which a trait document gets dear. */
const DOCUMENTS: Record<string, (size: number) => Parts> = {
  "labels under 64-digit keys": (size) => keyed(size, (at) => toBeHex(at, 32)),
  "labels whose keys have gaps": (size) => keyed(size, (at) => toBeHex(at + Math.floor(at / 200), 32)),
  "labels under short keys": (size) => keyed(size, (at) => `0x${at.toString(16)}`),
  "labels under keys of their own": (size) => keyed(size, (at) => hashText(`L${at}`)),
  "labels full of quotes": (size) =>
    keyed(
      size,
      (at) => toBeHex(at, 32),
      (at) => '"'.repeat(200) + at,
    ),
  "long labels with one quote": (size) =>
    keyed(
      size,
      (at) => toBeHex(at, 32),
      (at) => `${"a".repeat(900) + at}"`,
    ),
};

/** The largest collection of a shape that passes a check, to within 2%. By default, that of a launch. */
function largest(
  shape: (size: number) => Parts,
  passes = (each: Collection) => viewFault(each) === undefined,
): Collection {
  const isAccepted = (size: number) => passes(collectionOf(shape(size)));
  let [fits, tooLarge] = [1, 512];
  while (isAccepted(tooLarge)) [fits, tooLarge] = [tooLarge, 2 * tooLarge];
  while (tooLarge - fits > Math.max(1, fits / 50)) {
    const size = (fits + tooLarge) >> 1;
    if (isAccepted(size)) fits = size;
    else tooLarge = size;
  }
  return collectionOf(shape(fits));
}

describe("the gas of views", () => {
  const evm = useFixture(() => ({}));

  /** Launches the last token. The others' art would take billions of gas, so its chunks are put there directly. */
  async function launchLast(collection: Collection) {
    const { token, record } = await evm.launch({ ...collection, tokens: collection.tokens.slice(-1) });
    if (collection.tokens.length === 1) return token;
    const { manifest, store } = await buildPresentation(collection, record.renderer!.address);
    for (const [pointer, data] of store.chunks) {
      await evm.provider.request({ method: "hardhat_setCode", params: [pointer, `0x00${hexlify(data).slice(2)}`] });
    }
    await token.setPresentation(record.renderer!.address, manifest, false);
    return token;
  }

  for (const [view, shapes] of Object.entries(SHAPES)) {
    for (const [name, shape] of Object.entries(shapes)) {
      it(`keeps ${view} under 15M for the most that a launch accepts, of ${name}`, async () => {
        const collection = largest(shape);
        const token = await launchLast(collection);
        const args = { tokenURI: [toBeHex(MAX_WORD)], getMappedWords: [traitKey("Item")] }[view] ?? [];
        const { gasUsed } = await (await token.getFunction(view).send(...args, { gasLimit: VIEW_GAS })).wait();
        const { work } = viewBounds(collection).find((bound) => bound.view === view)!;
        // Far below the limit, the check would be refusing what the chain can build.
        expect(Number(gasUsed)).to.be.within(VIEW_GAS * 0.7, gasOf(work));
      });
    }
  }

  for (const [name, shape] of Object.entries(DOCUMENTS)) {
    it(`gives the largest trait document that is stored under 15M, of ${name}`, async () => {
      const collection = largest(shape, ({ document }) => stringifyJson(document.json).length <= MAX_DOCUMENT_BYTES);
      expect(viewFault(collection)).to.equal(undefined);
      const token = await launchLast(collection);
      const { gasUsed } = await (await token.getTraitMetadataURI.send({ gasLimit: VIEW_GAS })).wait();
      const { work } = viewBounds(collection).find(({ view }) => view === "getTraitMetadataURI")!;
      expect(Number(gasUsed)).to.be.at.most(gasOf(work));
      expect(dataUriText(await token.getTraitMetadataURI())).to.equal(stringifyJson(collection.document.json));
    });
  }
});
