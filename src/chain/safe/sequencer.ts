// A Transaction Builder file has no nonce, so nothing in it stops a Safe from running it twice, or after a newer one.
// The sequencer does. It keeps one mark for each caller and collection, and each file starts by moving that mark from
// the one that the file before it left to its own. It has no owner, holds nothing and calls nothing.
import { AbiCoder, concat, Interface, keccak256, ZeroHash, type Provider } from "ethers";
import { deployOnce, ensureDeployer, sharedAddress } from "../../rpc/deployer.js";
import type { Sender, Spent } from "../../rpc/sender/job.js";

export const sequencerAbi = new Interface(["function advance(address collection, bytes32 from, bytes32 to)"]);

const CODE = concat([
  // slot = KECCAK256(CALLER, collection)
  "0x335f5260043560205260405f20",
  // Unless SLOAD(slot) is `from` and CALLVALUE is zero, REVERT(0, 0)
  "0x805460243514341516601c575f5ffd",
  // SSTORE(slot, to)
  "0x5b6044358155",
  // SSTORE(KECCAK256(slot, to), 1), by which a mark that has been passed is known, and STOP
  "0x5f52604435602052600160405f205500",
]);
/** CODECOPY(0, 9, 50), RETURN(0, 50) */
const CREATION = concat(["0x60328060095f395ff3", CODE]);

/** The files of one Safe for one collection. */
export interface Sequence {
  sequencer: string;
  safe: string;
  collection: string;
}

/** Where the sequencer is: at `recorded`, on a chain with no deterministic deployer. Undefined if it is not deployed. */
export async function findSequencer(provider: Provider, recorded?: string): Promise<string | undefined> {
  const address = recorded ?? sharedAddress(CREATION);
  return (await provider.getCode(address)) === CODE ? address : undefined;
}

/** Deploys the sequencer. `remember` gets its address where that does not follow from its code. */
export async function deploySequencer(
  sender: Sender,
  provider: Provider,
  remember: (address: string) => Promise<void>,
): Promise<{ address: string; spent: Spent }> {
  const contract = "the sequencer";
  if (await ensureDeployer(provider)) return deployOnce({ contract, data: CREATION }, sender, provider);
  let address = "";
  const spent = await sender.deploy(`Deploying ${contract}`, CREATION, (expected) => remember((address = expected)));
  return { address, spent };
}

/** The mark of the last file that the Safe has run. Zero before the first. */
export function readMark(sequence: Sequence, provider: Provider): Promise<string> {
  return provider.getStorage(sequence.sequencer, slotOf(sequence));
}

/** Whether the Safe has run the file with this mark, however many it has run since. */
export async function hasRun(sequence: Sequence, mark: string, provider: Provider): Promise<boolean> {
  return (await provider.getStorage(sequence.sequencer, keccak256(concat([slotOf(sequence), mark])))) !== ZeroHash;
}

function slotOf({ safe, collection }: Sequence): string {
  return keccak256(AbiCoder.defaultAbiCoder().encode(["address", "address"], [safe, collection]));
}
