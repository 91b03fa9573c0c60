import { planFreeze, type FreezePlan, type FreezeTarget } from "../../../chain/operate/freeze.js";
import { lowerMutability, readHead } from "../../../collection/folder.js";
import { folderWarnings } from "../../../collection/uploads.js";
import { TraitkitError } from "../../../common/errors.js";
import { quote } from "../../../common/text.js";
import { UNLIMITED } from "../../../traits/spec.js";
import { findTrait, type Trait } from "../../../traits/trait.js";
import { command } from "../../command.js";
import { confirm } from "../../confirm.js";
import { billJson, billText, isAhead } from "../../cost-report.js";
import { parseIds } from "../../ids.js";
import { sendPlanned, type OnChain, type SendingArgs } from "../../launched.js";

interface Args extends SendingArgs {
  trait?: string;
  changes?: string;
  tokens?: string;
  all: boolean;
  yes: boolean;
}

export default command<Args>(async (args, context) => {
  const { dir, dryRun } = args;
  const target = targetOf(args, (await readHead(dir)).document.traits);
  const prepare = async ({ collection, contract, connection, record }: OnChain, account: string) => {
    const plan = await planFreeze(target, collection, contract, account, connection.provider, record.painter?.address);
    const locksJson = plan.jobs.length > 0 && args.trait === undefined;
    if (locksJson) plan.warnings.push(...(await folderWarnings(dir, collection)).map(({ message }) => message));
    for (const warning of plan.warnings) context.reporter.note(`Warning: ${warning}`);
    return { ...plan, where: `${collection.config.name} on ${connection.networkName}` };
  };
  const ask = ({ effect, where }: FreezePlan & { where: string }): Promise<void> =>
    confirm(`${where}: ${effect}. This cannot be undone.`);
  const { plan, bill, onChain } = await sendPlanned(args, context, prepare, args.yes ? undefined : ask);

  // After the chain, so that a run which is cut short in between is mended by the next.
  const isKept = !isAhead(bill, dryRun) && !onChain.connection.embedded;
  const limited = typeof target === "object" && "trait" in target ? target : undefined;
  if (isKept && limited?.changes !== undefined && (await lowerMutability(dir, limited.trait.name, limited.changes))) {
    context.reporter.note(`Wrote the limit to traits.json. "nft launch ${dir}" publishes the changed document.`);
  }
  const { effect, warnings } = plan;
  return {
    json: { dryRun, effect, warnings, ...billJson(bill) },
    text: `${billText(bill, dryRun)}\n${isAhead(bill, dryRun) ? "Afterwards: " : ""}${effect}.`,
  };
});

function targetOf({ trait, changes, tokens, all }: Args, traits: readonly Trait[]): FreezeTarget {
  if ([trait !== undefined, tokens !== undefined, all].filter(Boolean).length !== 1) {
    throw new TraitkitError("say what to freeze, with one of --trait <name>, --tokens <ids> and --all.");
  }
  if (changes !== undefined && trait === undefined) throw new TraitkitError("--changes goes with --trait.");
  if (trait === undefined) return tokens === undefined ? "collection" : { tokens: parseIds(tokens) };
  if (changes !== undefined && !(/^\d+$/.test(changes) && Number(changes) < UNLIMITED)) {
    throw new TraitkitError(`--changes ${quote(changes)} is not a whole number from 0 to ${UNLIMITED - 1}.`);
  }
  return { trait: findTrait(traits, trait), changes: changes === undefined ? undefined : Number(changes) };
}
