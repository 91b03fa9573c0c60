import { task } from "hardhat/config";
import { ArgumentType } from "hardhat/types/arguments";

/* The builders' types record each argument for the action's sake, and are too long to write out. */
/* eslint-disable @typescript-eslint/explicit-module-boundary-types */

/** An option that takes a text and has no default. */
export function optional<Name extends string>(name: Name, description: string) {
  return { name, description, type: ArgumentType.STRING_WITHOUT_DEFAULT as const, defaultValue: undefined };
}

/** `nft <name>`, with `--json`. */
export function verb(name: string, description: string) {
  return task(["nft", name], description).addFlag({ name: "json", description: "Print the result as JSON" });
}

/** `nft <name> <dir>`. */
export function folderVerb(name: string, description: string) {
  return verb(name, description).addPositionalArgument({ name: "dir", description: "The collection folder" });
}

/** `nft <name> <dir>` for a command that sends transactions. */
export function sendingVerb(name: string, description: string) {
  return folderVerb(name, description)
    .addFlag({ name: "dryRun", description: "Show the transactions, gas and cost, and send nothing" })
    .addOption(optional("maxFee", "Wait while gas costs more than this many gwei"))
    .addOption(optional("confirmations", "Blocks to wait for after the last transaction"))
    .addOption(optional("safe", "Act as this Safe: write Transaction Builder files in place of sending"))
    .addOption(optional("safeDir", "Where the files of --safe go, in place of safe/ in the folder"));
}
