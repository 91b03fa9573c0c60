import { z } from "zod";
import { SCHEMAS } from "./api-schemas.js";
import { LIMITS } from "./token-query.js";

type Name = keyof typeof SCHEMAS;

const uri = (name: string): string => `#/components/schemas/${name}`;
const ref = (name: Name): object => ({ $ref: uri(name) });

// As "input", an object may have further members, so a client made from this document survives an addition.
const CONVERSION = { io: "input" } as const;

/** zod makes each schema a document of its own, but here it is a part of one. */
function embedded(schema: object): object {
  return Object.fromEntries(Object.entries(schema).filter(([key]) => key !== "$schema" && key !== "$id"));
}

function namedSchemas(): Record<string, object> {
  const registry = z.registry<{ id: string }>();
  for (const [id, schema] of Object.entries(SCHEMAS)) registry.add(schema, { id });
  const { schemas } = z.toJSONSchema(registry, { ...CONVERSION, uri });
  return Object.fromEntries(Object.entries(schemas).map(([name, schema]) => [name, embedded(schema)]));
}

const inline = (schema: z.ZodType): object => embedded(z.toJSONSchema(schema, CONVERSION));

const json = (description: string, name: Name): object => ({
  description,
  content: { "application/json": { schema: ref(name) } },
});
const refusal = (description: string): object => json(description, "Error");
const inQuery = (name: string, description: string, schema: z.ZodType = z.string()): object => ({
  name,
  in: "query",
  description,
  schema: inline(schema),
});

function route(operationId: string, summary: string, responses: object, parameters: object[] = []): object {
  return { get: { operationId, summary, parameters, responses } };
}

function cached(name: Name): object {
  return { 200: json("With an ETag.", name), 304: { description: "If-None-Match names the current ETag." } };
}

function tokenRoute(operationId: string, summary: string, responses: object, parameters: object[] = []): object {
  const description = "In decimal or as 64 hex digits, with or without `.json`.";
  const refusals = { 400: refusal("The id is malformed."), 404: refusal("The token was never minted, or was burned.") };
  const id = { name: "id", in: "path", required: true, description, schema: inline(z.string()) };
  return route(operationId, summary, { ...responses, ...refusals }, [id, ...parameters]);
}

const filters = [
  {
    ...inQuery(
      "filters",
      "`trait.<name>=value`, which may repeat, `min.<name>` and `max.<name>`.",
      z.record(z.string().regex(/^(trait|min|max)\./), z.string()),
    ),
    style: "form",
    explode: true,
  },
  inQuery("owner", "An account that holds the token."),
  inQuery("q", "An id, or a part of a name or a label."),
  inQuery("stack", "The id of a stack."),
  inQuery("stacks", "Give one token for each stack.", z.boolean()),
  inQuery("counts", "Count each trait's values, under all filters but its own.", z.boolean()),
  inQuery("sort", "`id`, `rarity` or `trait.<name>`. A leading `-` reverses it."),
  inQuery("offset", "How many to skip.", z.int().min(0).default(0)),
  inQuery("limit", "How many to give.", z.int().min(0).max(LIMITS.most).default(LIMITS.usual)),
];

/** The body of `/openapi.json`. */
export const OPENAPI = {
  openapi: "3.1.0",
  info: { title: "Traitkit metadata API", version: "1" },
  servers: [{ url: "." }],
  paths: {
    "/tokens/{id}": tokenRoute("getToken", "A token's JSON", cached("Metadata")),
    "/tokens/{id}/details": tokenRoute("getDetails", "A token's holders, locks, blueprint and data", cached("Details")),
    "/tokens": route(
      "listTokens",
      "A page of tokens",
      {
        ...cached("Page"),
        400: refusal("A parameter is malformed."),
        503: refusal("Stacks are still being read."),
      },
      filters,
    ),
    "/imx/{id}": tokenRoute("getFlatToken", "A token in Immutable X's flat form", cached("FlatToken")),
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
    "/images/{id}.png": route(
      "getImage",
      "A token's picture, composed from the collection's layers by its present traits",
      {
        200: { description: "The picture.", content: { "image/png": {} } },
        404: refusal("The collection has no layers, or the token does not exist or is not revealed."),
        503: refusal("Too many pictures are being drawn."),
      },
      [
        { name: "id", in: "path", required: true, description: "In decimal.", schema: inline(z.string()) },
        inQuery("v", "The version that the token's image link names, which lets the picture be cached."),
      ],
    ),
    "/contract": route("getContract", "The ERC-7572 JSON", cached("Contract")),
    "/traits": route("getTraits", "The ERC-7496 trait document", cached("TraitDocument")),
    "/collection": route("getCollection", "Where the collection is, and its size", cached("Collection")),
    "/events": route("followChanges", "Server-sent events", {
      200: {
        description: "The data of a `change` event has the schema Change, and that of a `health` event Health.",
        content: { "text/event-stream": {} },
      },
    }),
    "/healthz": route("getHealth", "Whether the server is up to date", {
      200: json("Also when degraded.", "Health"),
    }),
  },
  components: { schemas: namedSchemas() },
};
