import { z } from "zod";
import type { Json } from "../common/json.js";
import { wholeNumber } from "../common/schema.js";
import { readVersioned } from "../common/versioned.js";
import { FIRST_VALUES } from "../traits/first-values.js";
import { address } from "./address-schema.js";
import { saleSchema } from "./drop/schema.js";

export { parseAddress } from "./address.js";

/** The version of the collection folder that this release writes. */
export const FOLDER_FORMAT = 1;

export const STANDARDS = ["erc721", "erc721a", "erc1155"] as const;
export type Standard = (typeof STANDARDS)[number];

/** The fields of token JSON that hold text, in the order in which they are rendered. */
export const TEXT_FIELDS = [
  "name",
  "description",
  "image",
  "image_data",
  "animation_url",
  "external_url",
  "youtube_url",
  "background_color",
] as const;
export type TextField = (typeof TEXT_FIELDS)[number];

/** The text fields that are links. A trait's value is percent-encoded where their templates use it. */
export const LINK_FIELDS: readonly TextField[] = ["image", "animation_url", "external_url", "youtube_url"];

const text = z.string().refine((value) => value.isWellFormed(), "holds half a character");

const artSchema = z.strictObject({
  mode: z.enum(["onchain", "served"]).describe("Whether the contract draws the picture, or nft serve does."),
  url: text
    .regex(/^https?:\/\/[^\s?#/][^\s?#]*$/, "must be an http or https address with no ? or #")
    .optional()
    .describe("For served art: the address at which the public reaches nft serve."),
  revision: wholeNumber(1, 1_000_000)
    .optional()
    .describe("For served art: part of every picture's link. Raise it when you redraw a layer."),
  layers: z
    .array(
      z.strictObject({
        file: text.optional().describe("A PNG or SVG file in this folder, with {trait:Name} filled in."),
        trait: text.optional().describe("The trait whose label chooses among the values."),
        values: z.record(z.string(), text).optional().describe("By label, a file or a colour such as #95dbad."),
      }),
    )
    .min(1)
    .max(64)
    .describe("The bottom layer comes first."),
});

export type ArtConfig = z.infer<typeof artSchema>;

/** `collection.json`. The JSON Schema for editors is generated from this. */
export const configSchema = z.strictObject({
  $schema: z.string().optional(),
  format: wholeNumber(FOLDER_FORMAT, FOLDER_FORMAT).describe("The version of the folder's format."),
  name: text.min(1).describe("The collection's name. It cannot change after the launch."),
  symbol: text.describe("The ticker symbol. It cannot change after the launch."),
  standard: z.enum(STANDARDS).default("erc721").describe("Which preset to deploy."),
  contract: text.optional().describe("The name of your own contract, which inherits the preset."),
  keepItems: z
    .boolean()
    .optional()
    .describe("For erc1155: an item can have no copies, and outlives its last one. It cannot be undone."),
  firstValues: z
    .enum(FIRST_VALUES)
    .optional()
    .describe("Where tokens' first values are kept. If left out, auto: fixed traits in code where that is cheaper."),
  description: text.optional(),
  image: text.optional(),
  banner_image: text.optional(),
  featured_image: text.optional(),
  external_link: text.optional(),
  collaborators: z.array(address).optional().describe("Accounts that marketplaces treat as the collection's editors."),
  royalty: z
    .strictObject({
      receiver: address.optional().describe("The launching account, if left out."),
      basisPoints: wholeNumber(0, 10_000).describe("500 is 5%."),
    })
    .optional(),
  templates: z
    .partialRecord(z.enum(TEXT_FIELDS), text)
    .default({})
    .describe("Token text, with {id}, {id:hex} and {trait:Name} filled in. Write {{ for a brace before one of these."),
  metadata: z
    .strictObject({
      mode: z.enum(["onchain", "hosted"]).default("onchain"),
      uri: text.optional().describe("Where hosted token JSON is: a template, which also names exported files."),
      renderer: text.optional().describe("The name of your own contract, which inherits TraitRenderer."),
      traitsUri: text.optional().describe("Where you host traits.json, in place of a copy on chain."),
    })
    .default({ mode: "onchain" }),
  art: artSchema.optional().describe("Layers from which a token's picture is drawn, by its present traits."),
  blueprint: z.array(text).optional().describe("The traits that a mintFor blueprint gives, in order."),
  drop: saleSchema
    .extend({
      placeholder: z
        .partialRecord(z.enum(TEXT_FIELDS), text)
        .optional()
        .describe("What a token shows before the reveal, with {id} filled in."),
    })
    .optional()
    .describe("Sell the tokens, in place of minting them at the launch."),
});

export type CollectionConfig = z.infer<typeof configSchema>;
export type DropConfig = NonNullable<CollectionConfig["drop"]>;

/** Reads the content of `collection.json`. */
export function parseConfig(json: Json): CollectionConfig {
  return readVersioned(configSchema, FOLDER_FORMAT, json);
}
