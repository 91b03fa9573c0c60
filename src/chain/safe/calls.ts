import { FunctionFragment, Interface, type TransactionDescription } from "ethers";
import { DynamicERC721__factory } from "../../bindings/factories/presets/DynamicERC721__factory.js";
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
  abis ??= [DynamicERC721__factory.createInterface(), saleAbi, sequencerAbi, ITEMS];
  for (const abi of abis) {
    const call = abi.parseTransaction({ data });
    if (call !== null && abi.encodeFunctionData(call.fragment, call.args) === data.toLowerCase()) return call;
  }
  throw new TraitkitError(`the call ${data.slice(0, 10)} to ${to} cannot be decoded, so signers could not check it.`);
}

/** What only the ERC-1155 preset has. Written out, so that this needs no build of it. */
const ITEMS = new Interface(
  ["keepItemsForGood()", "tightenSupply(uint256 tokenId, uint256 cap)"].map((text) => FunctionFragment.from(text)),
);
