import { expect } from "chai";
import { MAX_JSON_BYTES, requireRenderable } from "../../../src/chain/presentation/manifest.js";
import { metadataRenderer } from "../../../src/collection/metadata.js";
import { TraitkitError } from "../../../src/common/errors.js";
import { stringifyJson } from "../../../src/common/json.js";
import { MAX_WORD } from "../../../src/traits/word.js";
import { isCoverage, useFixture } from "../../support/evm.js";
import { listOf, sampleCollection } from "../../support/formats.js";

const VIEW_GAS = 15_000_000;
const each = (value: (index: number) => unknown) =>
  Object.fromEntries(Array.from({ length: 256 }, (_, index) => [`t${index}`, value(index)]));
const quotes = (length: number) => '"'.repeat(length);

type Parts = { templates?: object; traits?: object; token: object };
const collectionOf = ({ templates = {}, traits = {}, token }: Parts) =>
  sampleCollection({ config: { templates }, traits, tokens: [{ id: String(MAX_WORD), ...token }] });

/** The ways in which a token gets dear to render, each growing with `size`. */
const SHAPES: Record<string, (size: number) => Parts> = {
  "text that is all escapes": (size) => ({ token: { description: quotes(size) } }),
  "256 lists in columns of their own, and text": (size) => ({
    traits: each((index) => listOf([`Label ${index}`], { ownColumn: true })),
    token: { description: quotes(size) },
  }),
  "256 numbers of 76 decimals, and text": (size) => ({
    traits: each(() => ({ dataType: { type: "decimal", decimals: 76 } })),
    token: { description: quotes(size), traits: each(() => 1) },
  }),
  "labels in a link": (size) => ({
    templates: { image: "{trait:Item}".repeat(10) },
    traits: { Item: listOf(["a".repeat(Math.ceil(size / 10))]) },
    token: { traits: { Item: "a".repeat(Math.ceil(size / 10)) } },
  }),
  placeholders: (size) => ({ templates: { name: "{id:hex}".repeat(Math.ceil(size / 40)) }, token: {} }),
};

/** The largest collection of a shape that a launch accepts. */
function largest(shape: (size: number) => Parts) {
  let [fits, tooLarge] = [0, MAX_JSON_BYTES];
  while (tooLarge - fits > 40) {
    const size = (fits + tooLarge) >> 1;
    try {
      requireRenderable(collectionOf(shape(size)));
      fits = size;
    } catch (error) {
      expect(error)
        .to.be.instanceOf(TraitkitError)
        .with.property("message")
        .that.includes(`token ${MAX_WORD}: its JSON takes`);
      tooLarge = size;
    }
  }
  return collectionOf(shape(fits));
}

(isCoverage ? describe.skip : describe)("the gas of tokenURI", () => {
  const evm = useFixture(() => ({}));

  for (const [name, shape] of Object.entries(SHAPES)) {
    it(`stays under 15M for the largest token that a launch accepts, of ${name}`, async () => {
      const { token } = await evm.launch(largest(shape));
      const { gasUsed } = await (await token.tokenURI.send(MAX_WORD)).wait();
      // Far below the limit, the check would be refusing tokens that the chain can build.
      expect(Number(gasUsed)).to.be.within(VIEW_GAS * 0.6, VIEW_GAS);
    });
  }

  it("leaves room for MAX_JSON_BYTES where there are few traits", () => {
    const collection = largest(SHAPES["text that is all escapes"]);
    const json = stringifyJson(metadataRenderer(collection)(collection.tokens[0]));
    expect(json.length).to.be.within(MAX_JSON_BYTES - 100, MAX_JSON_BYTES);
  });
});
