import type { Writable } from "node:stream";
import type { DeploymentRecord } from "../../../chain/deployment-record.js";
import { stringifyJson } from "../../../common/json.js";
import { inert } from "../../../common/text.js";
import type { Sink } from "../sink.js";
import { lineWriter } from "./output.js";

const LINE_FORMAT = 1;

/** One line of JSON for each token, with its whole metadata. */
export function jsonLinesSink(stream: Writable, { chainId, token }: DeploymentRecord): Sink {
  const write = lineWriter(stream);
  const head = { format: LINE_FORMAT, chainId, address: token.address };
  return {
    name: "jsonl",
    title: "JSON output",
    needsMetadata: true,
    needsMints: true,
    batchSize: () => 100,
    async push(tokens, delivery) {
      // The escapes of `inert` are JSON's own, so a parser gets the same text back.
      await write(
        tokens.map(({ id, block, metadata }) => inert(stringifyJson({ ...head, block, id: `${id}`, metadata }))),
      );
      delivery.accepted(tokens.map(({ id }) => id));
    },
  };
}
