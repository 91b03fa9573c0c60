import { encodeRlp, keccak256, toBeArray, toQuantity, type JsonRpcApiProvider } from "ethers";
import { TraitkitError } from "../common/errors.js";
import { retry } from "../common/retry.js";
import { grouped } from "../common/text.js";
import { WHILE_LAGGING } from "./blocks.js";
import { lacks } from "./provider.js";

/** A header's fields in their order, up to Glamsterdam's. Each fork has added to the end. */
const FIELDS = `parentHash sha3Uncles miner stateRoot transactionsRoot receiptsRoot logsBloom difficulty number gasLimit
  gasUsed timestamp extraData mixHash nonce baseFeePerGas withdrawalsRoot blobGasUsed excessBlobGas parentBeaconBlockRoot
  requestsHash blockAccessListHash slotNumber`.split(/\s+/);
const NUMBERS = /^(difficulty|number|gasLimit|gasUsed|timestamp|baseFeePerGas|blobGasUsed|excessBlobGas|slotNumber)$/;

/** An Ethereum block's header in RLP, checked against its hash. */
export async function rawHeaderOf(provider: Pick<JsonRpcApiProvider, "send">, number: number): Promise<string> {
  const block = await retry(async () => {
    const found = await provider.send("eth_getBlockByNumber", [toQuantity(number), false]);
    if (found === null) throw lacks(number);
    return found as Record<string, string | null | undefined>;
  }, WHILE_LAGGING);
  const built = encodeRlp(
    FIELDS.flatMap((name) => {
      const value = block[name];
      return typeof value !== "string" ? [] : [NUMBERS.test(name) ? toBeArray(value) : value];
    }),
  );
  if (keccak256(built) === block.hash) return built;

  const raw: unknown = await provider.send("debug_getRawHeader", [toQuantity(number)]).catch(() => undefined);
  if (typeof raw === "string" && keccak256(raw) === block.hash) return raw;
  throw new TraitkitError(
    `the header of block ${grouped(number)} has fields that this release does not know. ` +
      "Use a node that answers debug_getRawHeader, or upgrade Traitkit.",
  );
}
