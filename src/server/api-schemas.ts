// The bodies of the API. The server's types, the gallery's types and the OpenAPI document all come from here.
// The gallery is type-checked without Node, so this file imports nothing but zod.
import { z } from "zod";

/** The most values that are listed for one trait. */
export const MOST_VALUES = 1000;
/** The most holders that are listed for one ERC-1155 id. */
export const MOST_HOLDERS = 100;

/** Ids and amounts are text, since they may not fit a float. */
const digits = z.string().regex(/^\d+$/);
const facetType = z.enum(["text", "number", "date", "boolean"]);

const failure = z.object({ error: z.string() });

const metadata = z.object({
  attributes: z.array(
    z.object({
      value: z.union([z.string(), z.number(), z.boolean()]),
      trait_type: z.string().optional(),
      display_type: z.string().optional(),
      max_value: z.number().optional(),
    }),
  ),
  name: z.string().optional(),
  description: z.string().optional(),
  image: z.string().optional(),
  image_data: z.string().optional(),
  animation_url: z.string().optional(),
  external_url: z.string().optional(),
  youtube_url: z.string().optional(),
  background_color: z.string().optional(),
  interop: z
    .object({ erc721: z.boolean().optional(), erc1155: z.boolean().optional() })
    .optional()
    .describe("The token's standard, as ERC-1046 gives it."),
});

const tokenSummary = z.object({
  id: digits,
  stack: z.string().nullable().describe("The same for tokens with the same JSON. Null if that could not be read."),
  owner: z.string().nullable().describe("Null if several accounts hold copies."),
  supply: digits,
  frozen: z.boolean(),
  metadata,
});

const listedToken = tokenSummary.extend({ stackSize: z.int().optional() });

const facetCounts = z.object({
  name: z.string(),
  type: facetType,
  distinct: z.int(),
  values: z
    .array(z.object({ value: z.string(), count: z.int() }))
    .describe(`The commonest first, ${MOST_VALUES} at most.`),
  min: z.string().optional(),
  max: z.string().optional(),
});

const page = z.object({
  total: z.int(),
  offset: z.int(),
  limit: z.int(),
  tokens: z.array(listedToken),
  counts: z.array(facetCounts).optional(),
});

const traitDetails = z.object({
  name: z.string(),
  traitType: z.string(),
  type: facetType,
  value: z.string().nullable().describe("Null if unset."),
  holderCanUpdate: z.boolean(),
  mutability: z.enum(["dynamic", "limited", "fixed", "frozen"]),
  displayType: z.string().optional(),
  max: z.string().optional(),
  count: z.int().optional().describe("How many tokens have this value."),
  changesLeft: z.int().nullable().optional(),
});

const details = tokenSummary.extend({
  holderCount: z.int(),
  holders: z
    .array(z.object({ address: z.string(), amount: digits }))
    .describe(`The largest first, ${MOST_HOLDERS} at most.`),
  cap: digits.optional().describe("The most copies of an ERC-1155 item that can exist at once, if it is capped."),
  traits: z.array(traitDetails),
  blueprint: z.string().nullable().describe("In hex; `0x` for none. Null if the node did not answer."),
  data: z.string().nullable().describe("The ERC-1948 word. Null if the node did not answer."),
});

const collectionSummary = z.object({
  name: z.string(),
  symbol: z.string(),
  standard: z.enum(["erc721", "erc721a", "erc1155"]),
  chainId: z.int(),
  address: z.string(),
  frozen: z.boolean(),
  tokens: z.int(),
  holders: z.int(),
  description: z.string().optional(),
  sale: z.string().optional().describe("The contract that sells a drop. `/mint` is its page."),
  revealed: z.boolean().optional().describe("For a drop: whether its tokens show their traits."),
  unlaunchedEdits: z.literal(true).optional().describe("The folder's text is shown, and the chain has other text."),
});

const health = z.object({
  status: z.enum(["ok", "degraded"]),
  node: z.enum(["up", "down"]),
  block: z.int().describe("Every change up to this block is shown."),
  tokens: z.int(),
  problems: z.array(z.string()),
});

const change = z.object({
  block: z.int(),
  ids: z.array(digits).nullable().describe("Null if any token may have changed."),
});

/** By their names in the OpenAPI document, which generated clients use for their types. */
export const SCHEMAS = {
  Error: failure,
  Metadata: metadata,
  Page: page,
  Details: details,
  Collection: collectionSummary,
  Health: health,
  Change: change,
  FlatToken: z.looseObject({}),
  Contract: z.object({ name: z.string() }),
  TraitDocument: z.object({ traits: z.looseObject({}) }),
};

/** The body of any answer with a status of 400 or more. */
export type Failure = z.infer<typeof failure>;
/** The body of `/tokens/<id>`. */
export type Metadata = z.infer<typeof metadata>;
export type FacetType = z.infer<typeof facetType>;
export type FacetCounts = z.infer<typeof facetCounts>;
export type TraitDetails = z.infer<typeof traitDetails>;
/** The body of `/collection`. */
export type CollectionSummary = z.infer<typeof collectionSummary>;
/** The body of `/healthz`, and of a `health` event. */
export type Health = z.infer<typeof health>;
/** The body of a `change` event. */
export type Change = z.infer<typeof change>;

/** The server passes a token's JSON on unchecked and with exact numbers, so it has a type `M` of its own for that. */
type WithMetadata<Schema, M> = Omit<z.infer<Schema>, "metadata"> & { metadata: M };

/** What a list and a token's details both say of it. */
export type TokenSummary<M = Metadata> = WithMetadata<typeof tokenSummary, M>;
export type ListedToken<M = Metadata> = WithMetadata<typeof listedToken, M>;
/** The body of `/tokens`. */
export type Page<M = Metadata> = Omit<z.infer<typeof page>, "tokens"> & { tokens: ListedToken<M>[] };
/** The body of `/tokens/<id>/details`. */
export type Details<M = Metadata> = WithMetadata<typeof details, M>;
