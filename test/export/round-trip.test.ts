import { join } from "node:path";
import { expect } from "chai";
import * as fc from "fast-check";
import type { Collection } from "../../src/collection/collection.js";
import { contractMetadata, metadataRenderer } from "../../src/collection/metadata.js";
import { JsonNumber, stringifyJson } from "../../src/common/json.js";
import { importCollection } from "../../src/import/index.js";
import { formatDecimal } from "../../src/traits/decimal.js";
import { exported, HOLDER, listOf, sampleCollection } from "../support/formats.js";

const AWKWARD = [
  "'",
  '"',
  ",",
  ";",
  "\n",
  "\r\n",
  "\t",
  "=",
  "-",
  "+",
  "@",
  "\\",
  "/",
  "{id}",
  "[",
  "]",
  "é",
  "🙂",
  " ",
  "0",
  "7",
  ".",
];
const LOOKALIKES = [
  "true",
  "null",
  "None",
  "95",
  "007",
  "1e3",
  "-1.50",
  "1,5",
  "2024-01-02",
  "name",
  "id",
  "image",
  '{"a":1}',
];

/** Import trims the spaces around a name or a value, and says so; so none has any. */
const text = fc
  .oneof(
    fc.constantFrom(...LOOKALIKES),
    fc
      .array(
        fc.oneof(
          fc.constantFrom(...AWKWARD),
          fc.string({ unit: "grapheme", maxLength: 1 }),
          fc.stringMatching(/^[a-zA-Z]{1,3}$/),
        ),
        { maxLength: 4 },
      )
      .map((units) => units.join("").trim()),
  )
  .filter((value) => value !== "");

const decimals = (places: number, max: bigint) =>
  fc.bigInt(-max, max).map((units) => new JsonNumber(formatDecimal(units, places)));

/** An entry of a trait document, and the values that it allows. */
const kind: fc.Arbitrary<{ entry: { dataType: object; traitkit?: object }; value: fc.Arbitrary<unknown> }> = fc.oneof(
  fc
    .uniqueArray(text, { minLength: 1, maxLength: 4 })
    .map((labels) => ({ entry: listOf(labels), value: fc.constantFrom(...labels) })),
  fc.constant({
    entry: { dataType: { type: "string" } },
    value: text.filter((value) => Buffer.byteLength(value) <= 32),
  }),
  fc.constant({ entry: { dataType: { type: "boolean" } }, value: fc.boolean() }),
  fc.constant({ entry: { dataType: { type: "epochSeconds" } }, value: fc.bigInt(0n, 4_000_000_000n) }),
  fc
    .tuple(
      fc.constantFrom(0, 1, 3, 18),
      fc.constantFrom(9999n, 10n ** 40n),
      fc.constantFrom({}, { displayType: "boost_number" }, { displayMax: 100 }),
    )
    .map(([places, max, traitkit]) => ({
      entry: { dataType: { type: "decimal", signed: true, decimals: places }, traitkit },
      value: decimals(places, max),
    })),
);

const extra = fc.dictionary(
  fc.constantFrom("dna", "compiler", "seed"),
  fc.oneof(text, decimals(2, 10n ** 30n), fc.array(text), fc.record({ deep: fc.boolean() })),
  { minKeys: 1 },
);

const collections = fc
  .record({
    standard: fc.constantFrom("erc721", "erc1155"),
    groups: fc.uniqueArray(fc.record({ name: text, kind, copies: fc.constantFrom(1, 1, 1, 3) }), {
      selector: ({ name }) => name,
      maxLength: 5,
    }),
    ids: fc.uniqueArray(fc.oneof(fc.bigInt(0n, 30n), fc.bigInt(0n, 2n ** 256n - 1n)), { minLength: 1, maxLength: 5 }),
  })
  .chain(({ standard, groups, ids }) => {
    const nameOf = ({ name, copies }: (typeof groups)[0], index: number) =>
      copies === 1 ? name : `${name} #${index + 1}`;
    const traits = Object.fromEntries(
      groups.flatMap((group) => {
        const { entry } = group.kind;
        return Array.from({ length: group.copies }, (_, index) => [
          nameOf(group, index),
          { ...entry, traitkit: { ...entry.traitkit, traitType: group.name } },
        ]);
      }),
    );
    const values = fc
      .tuple(
        ...groups.map((group) =>
          fc
            .array(group.kind.value, { maxLength: group.copies })
            .map((values) => values.map((value, index) => [nameOf(group, index), value])),
        ),
      )
      .map((lists) => Object.fromEntries(lists.flat()));
    const amount = standard === "erc1155" ? fc.bigInt(1n, 10n ** 20n) : fc.constant(1n);
    const fields = {
      traits: values,
      name: text,
      description: text,
      image: text.map((path) => `ar://${path}`),
      background_color: fc.constantFrom("000123", "1e1000"),
      owner: fc.constant(HOLDER),
      amount,
      extra,
    };
    const tokens = ids
      .sort((a, b) => (a < b ? -1 : 1))
      .map((id) => fc.record({ id: fc.constant(id), ...fields }, { requiredKeys: ["id", "traits"] }));
    return fc.record({
      config: fc.record({ standard: fc.constant(standard), name: text, description: text }),
      traits: fc.constant(traits),
      tokens: fc.tuple(...tokens),
    });
  });

function factsOf(collection: Collection, withHoldings: boolean): string[] {
  const render = metadataRenderer(collection);
  return collection.tokens.map((token) => {
    const traits = collection.document.traits.map(({ name }) => token.traits.get(name) ?? null);
    const holdings = withHoldings && [token.owner ?? null, token.amount ?? 1n];
    return stringifyJson([token.id, render(token), traits, token.extra ?? {}, holdings]);
  });
}

describe("export, then import", () => {
  for (const format of ["opensea", "erc1155", "csv"] as const) {
    it(`loses nothing through ${format} but what the export reports`, async () => {
      const isCsv = format === "csv";
      const property = fc.asyncProperty(collections, async (parts) => {
        const original = sampleCollection(parts);
        const { out, lost } = await exported(original, format);
        const { collection } = await importCollection(out, { standard: original.config.standard });

        expect(factsOf(collection, isCsv)).to.deep.equal(factsOf(original, isCsv));
        expect(stringifyJson(collection.document.json)).to.equal(stringifyJson(original.document.json));
        if (!isCsv) expect(contractMetadata(collection.config)).to.deep.equal(contractMetadata(original.config));
        for (const loss of lost) expect(loss).to.match(isCsv ? /^the collection's name/ : /^the (owner|amount) /);
      });
      await fc.assert(property, { seed: 7496, numRuns: 150 });
    });
  }

  it("reads a named CSV file back with the traits.json beside it", async () => {
    const original = sampleCollection();
    const { out } = await exported(original, "csv");
    const { collection } = await importCollection(join(out, "tokens.csv"), { traits: join(out, "traits.json") });
    expect(factsOf(collection, true)).to.deep.equal(factsOf(original, true));
  });

  for (const format of ["imx", "tip4", "nep177"] as const) {
    it(`reads its own ${format} files back, with their text and values`, async () => {
      const original = sampleCollection();
      const { collection } = await importCollection((await exported(original, format)).out);
      const shown = (source: Collection) =>
        source.tokens
          .map(metadataRenderer(source))
          .map(({ name, image, attributes }) => [
            name,
            image,
            attributes.map(({ value }) => stringifyJson(value)).sort(),
          ]);
      expect(shown(collection)).to.deep.equal(shown(original));
    });
  }
});
