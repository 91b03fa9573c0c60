import { readPaintedFolder } from "../../../art/paint.js";
import { findRecord, recordPath } from "../../../chain/deployment-record.js";
import { heedWarnings, launch, prepareLaunch, skippedIn, type LaunchOptions } from "../../../chain/launch/index.js";
import { mintedBy, type LaunchPlan } from "../../../chain/launch/plan.js";
import type { Collection } from "../../../collection/collection.js";
import { isConsecutive } from "../../../collection/rules.js";
import { silent } from "../../../common/reporter.js";
import { counted, grouped, listed } from "../../../common/text.js";
import { command, type CommandContext, type Outcome } from "../../command.js";
import { connect, senderOptions, type SigningConnection } from "../../connection.js";
import { billJson, billText } from "../../cost-report.js";
import { REHEARSAL_NOTE, type SendingArgs } from "../../launched.js";
import { ownContracts } from "../../own-contracts.js";
import { requireFunds } from "../../launch-funds.js";
import { cloneCallGas, rehearse } from "../../rehearsal.js";
import { isNotPermitted, suggestSafe } from "../../safe/hint.js";
import { safeOf } from "../../safe/propose.js";
import { asSafe } from "./as-safe.js";
import { breakEven } from "./break-even.js";
import { priceOtherWay } from "./other-way.js";

interface Args extends SendingArgs {
  acceptWarnings: boolean;
  relabel: boolean;
  maxMints?: string;
  skipRefused: boolean;
  clone: boolean;
}

export default command<Args>(async (args, context) => {
  const { hre, reporter } = context;
  const { dir, acceptWarnings, relabel, skipRefused, clone } = args;
  const maxMints = args.maxMints === undefined ? undefined : Number(args.maxMints);
  const collection = await readPaintedFolder(dir);
  const connection = await connect(hre, { signer: true, reporter });
  try {
    const temporary = connection.embedded;
    const options = {
      ...senderOptions(args, connection),
      contracts: ownContracts(hre),
      acceptWarnings,
      relabel,
      maxMints,
      skipRefused,
      clone,
      reporter,
      temporary,
    };
    if (temporary) reporter.note(REHEARSAL_NOTE);
    const safe = await safeOf(args, connection);
    if (safe !== undefined) return await asSafe({ safe, collection, connection, args, context }, options);
    const orSafe = async (error: unknown): Promise<never> => {
      const { provider } = connection;
      const record = isNotPermitted(error) && (await findRecord(dir, provider));
      if (typeof record !== "object" || !isNotPermitted(error)) throw error;
      return suggestSafe(error, { record, provider, history: { dir, reporter } }, (other) =>
        prepareLaunch(dir, collection, provider, other, { ...options, reporter: silent }),
      );
    };
    if (args.dryRun) return await dryRun(dir, collection, connection, options, context).catch(orSafe);

    const approve = (plan: LaunchPlan): Promise<void> => requireFunds(plan, connection, context);
    const launched = await launch(dir, collection, connection.signer, { ...options, approve }).catch(orSafe);
    const { address, tokens, minted, skipped } = launched;
    const record = temporary ? "" : `\nCommit its record, ${recordPath(dir, connection.chainId)}.`;
    const left =
      skipped.length > 0 ? `\nLeft for a later launch: ${listed(skipped.map(({ id }) => `token ${id}`))}.` : "";
    const sale = collection.config.drop && launched.record.sale?.address;
    const kept =
      sale !== undefined
        ? `\nIts sale is at ${sale}. "nft drop ${dir}" shows how it goes.`
        : minted + skipped.length < tokens
          ? '\nTokens that were on chain keep their values there. "nft audit" lists any that differ.'
          : "";
    return {
      json: {
        address,
        ...(sale !== undefined && { sale }),
        chainId: connection.chainId,
        tokens,
        minted,
        skipped,
        ...billJson(launched),
      },
      text: `${billText(launched, false)}\n${collection.config.name} is at ${address}: minted ${grouped(minted)} of ${counted(tokens, "token")}.${left}${kept}${record}`,
    };
  } finally {
    await connection.close();
  }
});

async function dryRun(
  dir: string,
  collection: Collection,
  connection: SigningConnection,
  options: LaunchOptions,
  context: CommandContext,
): Promise<Outcome> {
  const account = await connection.signer.getAddress();
  const planFor = (wanted: Collection, changes: LaunchOptions = {}): Promise<LaunchPlan> =>
    prepareLaunch(dir, wanted, connection.provider, account, { ...options, ...changes });
  const plan = await planFor(collection);
  await heedWarnings(dir, plan, true, options);
  const bill = await rehearse(plan, connection, context);
  const asClone =
    plan.deployToken?.cloneOf &&
    breakEven(
      bill,
      await rehearse(await planFor(collection, { clone: false, reporter: silent }), connection, context),
      await cloneCallGas(connection.provider),
    );
  const otherWay = await priceOtherWay(
    plan,
    bill,
    (wanted) => planFor(wanted, { reporter: silent }),
    (other) => rehearse(other, connection, context),
  );
  const text = billText(bill, true) + otherWay.text + (asClone === undefined ? "" : `\n${asClone.text}`);
  const json = {
    dryRun: true,
    address: plan.record.token?.address ?? null,
    tokens: collection.tokens.length,
    minted: mintedBy(plan),
    skipped: skippedIn(plan),
    ...billJson(bill),
    ...asClone?.json,
    ...otherWay.json,
  };

  const { config, tokens } = collection;
  const couldSwitch = config.standard === "erc721" && config.contract === undefined && config.blueprint === undefined;
  if (
    !couldSwitch ||
    plan.skipped.length > 0 ||
    plan.deployToken === undefined ||
    plan.sale !== undefined ||
    !isConsecutive(tokens)
  )
    return { json, text };
  const other = await rehearse(
    await planFor({ ...collection, config: { ...config, standard: "erc721a" } }),
    connection,
    context,
  );
  const saving = bill.gasUsed - other.gasUsed;
  const advice = `\nThe ids are consecutive: "standard": "erc721a" in collection.json would save ${grouped(saving)} gas (${(100n * saving) / bill.gasUsed}%).`;
  return { json: { ...json, erc721aSaves: saving }, text: text + (saving > 0n ? advice : "") };
}
