import type { Writable } from "node:stream";
import type { Sink } from "../sink.js";
import { lineWriter } from "./output.js";

/** NEAR's limit for all logs of one call together, so each line is for a call of its own. */
const MOST_BYTES = 16_384;

function eventOf(token_ids: readonly string[]): string {
  const event = { standard: "nep171", version: "1.2.0", event: "nft_metadata_update", data: [{ token_ids }] };
  return `EVENT_JSON:${JSON.stringify(event)}`;
}

/** NEP-171 `nft_metadata_update` logs that name these ids, as few as fit. */
export function nearEvents(ids: readonly bigint[]): string[] {
  const groups: string[][] = [];
  let room = 0;
  for (const id of ids.map(String)) {
    const bytes = `"${id}",`.length;
    if (bytes > room) {
      groups.push([]);
      // The last id has no comma.
      room = MOST_BYTES - eventOf([]).length + 1;
    }
    groups.at(-1)?.push(id);
    room -= bytes;
  }
  return groups.map(eventOf);
}

/** NEAR's event for changed metadata, one log a line. */
export function nearSink(stream: Writable): Sink {
  const write = lineWriter(stream);
  return {
    name: "near",
    title: "NEAR output",
    needsMetadata: false,
    needsMints: false,
    batchSize: () => 10_000,
    async push(tokens, delivery) {
      const ids = tokens.map(({ id }) => id);
      await write(nearEvents(ids));
      delivery.accepted(ids);
    },
  };
}
