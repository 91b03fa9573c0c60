import { toBeHex, type Provider } from "ethers";
import { TraitkitError } from "../../common/errors.js";
import type { Reporter } from "../../common/reporter.js";
import { grouped } from "../../common/text.js";
import { faultOf } from "../../rpc/node-errors.js";
import type { Deployment } from "./deployment.js";

/** EIP-170's limit on a contract's code, in bytes. */
export const SIZE_LIMIT = 24_576;

/** Fails if a contract is too large for the chain. One that only this chain would take gets a warning. */
export async function requireFit(
  { contract, size }: Deployment,
  provider: Provider,
  reporter: Reporter,
): Promise<void> {
  if (size === undefined || size <= SIZE_LIMIT) return;
  const excess = `${contract} is ${grouped(size)} bytes, ${grouped(size - SIZE_LIMIT)} over the limit of ${grouped(SIZE_LIMIT)}`;
  if (await allowsCodeOf(size, provider)) return reporter.note(`Warning: ${excess} that most chains have.`);
  throw new TraitkitError(
    `${excess}. Build it with Traitkit's compilerSettings, and if it is still too large, move some of its code into a contract of its own.`,
  );
}

async function allowsCodeOf(size: number, provider: Provider): Promise<boolean> {
  // PUSH3 size, PUSH1 0, RETURN: deploys that many zeros.
  const data = `0x62${toBeHex(size, 3).slice(2)}6000f3`;
  return provider.estimateGas({ data }).then(
    () => true,
    (error: unknown) => (faultOf(error) === undefined ? Promise.reject(error) : false),
  );
}
