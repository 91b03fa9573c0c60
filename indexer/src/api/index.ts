import { Hono } from "hono";
import { graphql } from "ponder";
import { db } from "ponder:api";
import schema from "ponder:schema";
import { TraitkitError } from "../../../src/common/errors.js";
import { stringifyJson } from "../../../src/common/json.js";
import { historyOf, parseQuery } from "./history.js";

const app = new Hono();

// Ponder answers a GET with an editor that loads its scripts from a CDN.
app.post("/graphql", graphql({ db, schema }, { maxOperationDepth: 16 }));
app.get("/graphql", (c) => c.json({ error: "Send GraphQL queries with POST." }, 405, { allow: "POST" }));

app.get("/tokens/:id/history", async (c) => {
  try {
    const query = parseQuery(c.req.param("id"), c.req.query());
    const history = await historyOf(query);
    if (history === undefined) return c.json({ error: `Token ${query.id} has not been seen.` }, 404);
    return c.body(stringifyJson(history), 200, { "content-type": "application/json" });
  } catch (error) {
    if (error instanceof TraitkitError) return c.json({ error: error.message }, 400);
    throw error;
  }
});

export default app;
