import { createInterface } from "node:readline";
import { TraitkitError } from "../common/errors.js";
import { inert } from "../common/text.js";

/** Returns once the user has typed `yes` to a question, and fails otherwise. */
export async function confirm(
  question: string,
  input: NodeJS.ReadableStream & { isTTY?: boolean } = process.stdin,
  output: NodeJS.WritableStream = process.stderr,
): Promise<void> {
  if (input.isTTY !== true) throw new TraitkitError(`${question} There is no terminal to ask in: give --yes to go on.`);
  output.write(`${inert(question)} Type "yes" to go on: `);
  const lines = createInterface({ input });
  const answer = await lines[Symbol.asyncIterator]().next();
  lines.close();
  if (answer.done === true || answer.value.trim().toLowerCase() !== "yes") throw new TraitkitError("not confirmed.");
}
