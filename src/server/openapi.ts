import { MOST_HOLDERS } from "./token-details.js";
import { MOST_VALUES } from "./token-list.js";
import { LIMITS } from "./token-query.js";

const ref = (name: string): object => ({ $ref: `#/components/schemas/${name}` });
const typed = (type: string | string[], description?: string): object => ({ type, description });
const oneOf = (...values: string[]): object => ({ type: "string", enum: values });
const listOf = (items: object, description?: string): object => ({ type: "array", items, description });
const digits = { type: "string", pattern: "^\\d+$" };
const [text, integer, boolean] = [typed("string"), typed("integer"), typed("boolean")];

/** An object with every member of `required`, and perhaps those of `optional`. */
function shape(required: Record<string, object>, optional: Record<string, object> = {}): object {
  return { type: "object", required: Object.keys(required), properties: { ...required, ...optional } };
}

const json = (description: string, schema: object): object => ({
  description,
  content: { "application/json": { schema } },
});
const refusal = (description: string): object => json(description, ref("Error"));
const inQuery = (name: string, description: string, schema: object = text): object => ({
  name,
  in: "query",
  description,
  schema,
});

function route(operationId: string, summary: string, responses: object, parameters: object[] = []): object {
  return { get: { operationId, summary, parameters, responses } };
}

function cached(schema: object): object {
  return { 200: json("With an ETag.", schema), 304: { description: "If-None-Match names the current ETag." } };
}

function tokenRoute(operationId: string, summary: string, responses: object, parameters: object[] = []): object {
  const description = "In decimal or as 64 hex digits, with or without `.json`.";
  const refusals = { 400: refusal("The id is malformed."), 404: refusal("The token was never minted, or was burned.") };
  const id = { name: "id", in: "path", required: true, description, schema: text };
  return route(operationId, summary, { ...responses, ...refusals }, [id, ...parameters]);
}

const facetType = oneOf("text", "number", "date", "boolean");
const item = {
  id: digits,
  stack: typed(["string", "null"], "The same for tokens with the same JSON. Null if that could not be read."),
  owner: typed(["string", "null"], "Null if several accounts hold copies."),
  supply: digits,
  frozen: boolean,
  metadata: ref("Metadata"),
};

const schemas = {
  Error: shape({ error: text }),
  Metadata: shape(
    {
      attributes: listOf(
        shape(
          { value: typed(["string", "number", "boolean"]) },
          { trait_type: text, display_type: text, max_value: typed("number") },
        ),
      ),
    },
    { name: text, description: text, image: text, image_data: text, animation_url: text, external_url: text },
  ),
  Page: shape(
    { total: integer, offset: integer, limit: integer, tokens: listOf(shape(item, { stackSize: integer })) },
    {
      counts: listOf(
        shape(
          {
            name: text,
            type: facetType,
            distinct: integer,
            values: listOf(shape({ value: text, count: integer }), `The commonest first, ${MOST_VALUES} at most.`),
          },
          { min: text, max: text },
        ),
      ),
    },
  ),
  Details: shape({
    ...item,
    holderCount: integer,
    holders: listOf(shape({ address: text, amount: digits }), `The largest first, ${MOST_HOLDERS} at most.`),
    traits: listOf(
      shape(
        {
          name: text,
          traitType: text,
          type: facetType,
          value: typed(["string", "null"], "Null if unset."),
          holderCanUpdate: boolean,
          mutability: oneOf("dynamic", "limited", "fixed", "frozen"),
        },
        {
          displayType: text,
          max: text,
          count: typed("integer", "How many tokens have this value."),
          changesLeft: typed(["integer", "null"]),
        },
      ),
    ),
    blueprint: typed(["string", "null"], "In hex; `0x` for none. Null if the node did not answer."),
    data: typed(["string", "null"], "The ERC-1948 word. Null if the node did not answer."),
  }),
  Collection: shape(
    {
      name: text,
      symbol: text,
      standard: oneOf("erc721", "erc721a", "erc1155"),
      chainId: integer,
      address: text,
      frozen: boolean,
      tokens: integer,
      holders: integer,
    },
    { description: text },
  ),
  Health: shape({
    status: oneOf("ok", "degraded"),
    node: oneOf("up", "down"),
    block: typed("integer", "Every change up to this block is shown."),
    tokens: integer,
    problems: listOf(text),
  }),
};

const filters = [
  {
    ...inQuery("filters", "`trait.<name>=value`, which may repeat, `min.<name>` and `max.<name>`.", {
      type: "object",
      propertyNames: { pattern: "^(trait|min|max)\\." },
      additionalProperties: text,
    }),
    style: "form",
    explode: true,
  },
  inQuery("owner", "An account that holds the token."),
  inQuery("q", "An id, or a part of a name or a label."),
  inQuery("stack", "The id of a stack."),
  inQuery("stacks", "Give one token for each stack.", boolean),
  inQuery("counts", "Count each trait's values, under all filters but its own.", boolean),
  inQuery("sort", "`id`, `rarity` or `trait.<name>`. A leading `-` reverses it."),
  inQuery("offset", "How many to skip.", { type: "integer", minimum: 0, default: 0 }),
  inQuery("limit", "How many to give.", { type: "integer", minimum: 0, maximum: LIMITS.most, default: LIMITS.usual }),
];

/** The body of `/openapi.json`. */
export const OPENAPI = {
  openapi: "3.1.0",
  info: { title: "Traitkit metadata API", version: "1" },
  servers: [{ url: "." }],
  paths: {
    "/tokens/{id}": tokenRoute("getToken", "A token's JSON", cached(ref("Metadata"))),
    "/tokens/{id}/details": tokenRoute(
      "getDetails",
      "A token's holders, locks, blueprint and data",
      cached(ref("Details")),
    ),
    "/tokens": route(
      "listTokens",
      "A page of tokens",
      {
        ...cached(ref("Page")),
        400: refusal("A parameter is malformed."),
        503: refusal("Stacks are still being read."),
      },
      filters,
    ),
    "/imx/{id}": tokenRoute("getFlatToken", "A token in Immutable X's flat form", cached(typed("object"))),
    "/art/{id}": tokenRoute(
      "getArt",
      "A token's picture; with the id `collection`, the collection's",
      {
        200: { description: "The picture, or a placeholder.", content: { "image/*": {} } },
        302: { description: "The picture is at the collection's own link, or at the gateway." },
      },
      [
        inQuery("v", "The token's stack, which lets the picture be cached."),
        inQuery("placeholder", "Give the placeholder."),
      ],
    ),
    "/contract": route("getContract", "The ERC-7572 JSON", cached(shape({ name: text }))),
    "/traits": route("getTraits", "The ERC-7496 trait document", cached(shape({ traits: typed("object") }))),
    "/collection": route("getCollection", "Where the collection is, and its size", cached(ref("Collection"))),
    "/events": route("followChanges", "Server-sent events", {
      200: {
        description: "`change` has `block` and `ids`, which is null for any token. `health` has the body of /healthz.",
        content: { "text/event-stream": {} },
      },
    }),
    "/healthz": route("getHealth", "Whether the server is up to date", {
      200: json("Also when degraded.", ref("Health")),
    }),
  },
  components: { schemas },
};
