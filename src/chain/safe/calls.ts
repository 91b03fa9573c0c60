import { Interface, type TransactionDescription } from "ethers";
import { erc1155Abi, erc721Abi } from "../../abis/index.js";
import { TraitkitError } from "../../common/errors.js";
import { saleAbi } from "../drop/sale-abi.js";
import { sequencerAbi } from "./sequencer.js";

/** A call that a Safe is to make. */
export interface SafeCall {
  to: string;
  data: string;
  /** In wei. */
  value: bigint;
  /** What it took when it was tried as a transaction of its own. */
  gas: bigint;
}

let abis: Interface[] | undefined;

/** Reads a call from its bytes. One that does not come back as the same bytes is refused, not shown wrongly. */
export function decodeCall({ to, data }: Pick<SafeCall, "to" | "data">): TransactionDescription {
  abis ??= [new Interface(erc721Abi), new Interface(erc1155Abi), saleAbi, sequencerAbi];
  for (const abi of abis) {
    const call = abi.parseTransaction({ data });
    if (call !== null && abi.encodeFunctionData(call.fragment, call.args) === data.toLowerCase()) return call;
  }
  throw new TraitkitError(`the call ${data.slice(0, 10)} to ${to} cannot be decoded, so signers could not check it.`);
}
