// A Transaction Builder file has no nonce, so nothing in it stops a Safe from running it twice, or after a newer one.
// The sequencer, contracts/safe/FileSequencer.sol, does.
import type { Provider } from "ethers";
import { FileSequencer__factory } from "../../bindings/factories/safe/FileSequencer__factory.js";
import { deployOnce, ensureDeployer, isDeployedOnce, sharedAddress } from "../../rpc/deployer.js";
import type { Sender, Spent } from "../../rpc/sender/job.js";

export const sequencerAbi = FileSequencer__factory.createInterface();

const SEQUENCER = { contract: "the sequencer", data: FileSequencer__factory.bytecode };

/** The files of one Safe for one collection. */
export interface Sequence {
  sequencer: string;
  safe: string;
  collection: string;
}

/**
 * Where the sequencer is, or undefined if it is not deployed. A collection keeps the one that it has `recorded`, even if
 * another build has other code, since only plans with one sequencer exclude each other.
 */
export async function findSequencer(provider: Provider, recorded?: string): Promise<string | undefined> {
  if (recorded !== undefined && (await provider.getCode(recorded)) !== "0x") return recorded;
  return (await isDeployedOnce(SEQUENCER, provider)) ? sharedAddress(SEQUENCER.data) : undefined;
}

/** Deploys the sequencer: at its shared address, where the chain has the deterministic deployer. */
export async function deploySequencer(sender: Sender, provider: Provider): Promise<{ address: string; spent: Spent }> {
  if (await ensureDeployer(provider)) return deployOnce(SEQUENCER, sender, provider);
  // Nothing is written down beforehand: the address of a deployment that was never mined may come to hold other code.
  let address = "";
  const spent = await sender.deploy(`Deploying ${SEQUENCER.contract}`, SEQUENCER.data, (expected) => {
    address = expected;
    return Promise.resolve();
  });
  return { address, spent };
}

/** The mark of the last file that the Safe has run. Zero before the first. */
export function readMark({ sequencer, safe, collection }: Sequence, provider: Provider): Promise<string> {
  return FileSequencer__factory.connect(sequencer, provider).markOf(safe, collection);
}

/** Whether the Safe has run the file with this mark, however many it has run since. */
export async function hasRun(sequence: Sequence, mark: string, provider: Provider): Promise<boolean> {
  const { sequencer, safe, collection } = sequence;
  // A local chain that was restarted has no sequencer.
  if ((await provider.getCode(sequencer)) === "0x") return false;
  return FileSequencer__factory.connect(sequencer, provider).hasRun(safe, collection, mark);
}
