import { toHex } from "viem";
import { TraitkitError } from "../../src/common/errors.js";
import { retry } from "../../src/common/retry.js";
import { inert } from "../../src/common/text.js";
import { requestThrough, transportTo } from "./node.js";
import { oldStateWarning } from "./old-state.js";
import { readSettings } from "./settings.js";
import { findTarget } from "./target.js";

async function setUp() {
  const settings = readSettings(process.env);
  const transport = transportTo(settings.rpcUrl);
  const request = requestThrough(transport);
  const target = await findTarget(settings, request);
  const warning = await oldStateWarning(target, (block) =>
    retry(() => request("eth_getCode", settings.contract, toHex(block)), { attempts: 3 }),
  );
  if (warning !== undefined) console.warn(warning);
  return { settings, transport, request, target };
}

/** Worked out once, for the configuration and the handlers. Ponder would bury a failure's message in a stack trace. */
export const { settings, transport, request, target } = await setUp().catch((error: unknown) => {
  if (!(error instanceof TraitkitError)) throw error;
  console.error(`Cannot start: ${inert(error.message)}`);
  process.exit(1);
});
