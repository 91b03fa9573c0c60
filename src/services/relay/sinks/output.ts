import type { Writable } from "node:stream";
import { messageOf, TraitkitError } from "../../../common/errors.js";

/** A function that writes lines, and resolves once the stream has taken them. A slow reader thus slows its sink. */
export function lineWriter(stream: Writable): (lines: readonly string[]) => Promise<void> {
  // The write's callback gets the error too. Unheard, the event would end the process, and every other sink with it.
  stream.on("error", () => undefined);
  return (lines) =>
    new Promise((resolve, reject) => {
      stream.write(`${lines.join("\n")}\n`, (error) => {
        if (error) reject(new TraitkitError(`The output cannot be written (${messageOf(error)}).`));
        else resolve();
      });
    });
}
