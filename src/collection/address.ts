import { getAddress, ZeroAddress } from "ethers";
import { TraitkitError } from "../common/errors.js";
import { quote } from "../common/text.js";

/** Why `text` cannot be an account's address, if it cannot. */
export function addressFault(text: string): string | undefined {
  if (!/^0x[0-9a-fA-F]{40}$/.test(text)) return `${quote(text)} is not an address (0x and 40 hex digits)`;
  if (text === ZeroAddress) return "the zero address cannot be used";
  try {
    getAddress(text);
    return undefined;
  } catch {
    return `the address ${text} fails its checksum, so it is probably mistyped`;
  }
}

/** An account's address in its checksummed form. */
export function parseAddress(text: string): string {
  const fault = addressFault(text);
  if (fault !== undefined) throw new TraitkitError(`${fault}.`);
  return getAddress(text);
}
