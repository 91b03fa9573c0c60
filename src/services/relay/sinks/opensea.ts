import { Refusal, type Endpoint } from "../../api.js";
import { OPENSEA, OpenSeaClient } from "../../opensea.js";
import type { Sink } from "../sink.js";

/** Asks OpenSea to read each changed token again. */
export function openSeaSink(endpoint: Endpoint): Sink {
  const client = new OpenSeaClient(endpoint);
  return {
    name: "opensea",
    title: OPENSEA.title,
    needsMetadata: false,
    needsMints: false,
    allowance: client.allowance,
    batchSize: () => 1,
    async push(tokens, delivery) {
      for (const { id } of tokens) {
        try {
          await client.refresh(id, delivery.signal);
          delivery.accepted([id]);
        } catch (error) {
          if (!(error instanceof Refusal)) throw error;
          delivery.refused(id, error.message);
        }
      }
    },
  };
}
