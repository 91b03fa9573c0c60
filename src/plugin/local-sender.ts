import { journalPath } from "../chain/deployment-record.js";
import { explainRevert } from "../chain/reverts.js";
import type { Collection } from "../collection/collection.js";
import { openSender, type Sender } from "../rpc/sender/index.js";
import type { CommandContext } from "./command.js";
import { senderOptions, type SigningConnection } from "./connection.js";

/** The flags of `sendingVerb`. */
export interface SendingArgs {
  dir: string;
  dryRun: boolean;
  maxFee?: string;
  confirmations?: string;
  safe?: string;
  safeDir?: string;
}

/** The sender of the connection's account, with the folder's journal. */
export function openLocalSender(
  collection: Collection,
  connection: SigningConnection,
  args: SendingArgs,
  { reporter }: CommandContext,
): Promise<Sender> {
  return openSender({
    ...senderOptions(args, connection),
    signer: connection.signer,
    journal: connection.embedded ? undefined : journalPath(args.dir, connection.chainId),
    dryRun: args.dryRun,
    reporter,
    explain: (data) => explainRevert(data, collection.document.traits),
  });
}
