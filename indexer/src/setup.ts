import { TraitkitError } from "../../src/common/errors.js";
import { inert } from "../../src/common/text.js";
import { requestThrough, transportTo } from "./node.js";
import { readSettings } from "./settings.js";
import { findTarget } from "./target.js";

async function setUp() {
  const settings = readSettings(process.env);
  const transport = transportTo(settings.rpcUrl);
  const request = requestThrough(transport);
  return { settings, transport, request, target: await findTarget(settings, request) };
}

/** Worked out once, for the configuration and the handlers. Ponder would bury a failure's message in a stack trace. */
export const { settings, transport, request, target } = await setUp().catch((error: unknown) => {
  if (!(error instanceof TraitkitError)) throw error;
  console.error(`Cannot start: ${inert(error.message)}`);
  process.exit(1);
});
