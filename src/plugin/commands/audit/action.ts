import { auditCode } from "../../../chain/operate/audit-code.js";
import { auditCollection } from "../../../chain/operate/audit.js";
import type { Difference } from "../../../chain/operate/difference.js";
import { readHead } from "../../../collection/folder.js";
import { folderWarnings } from "../../../collection/uploads.js";
import { groupBy } from "../../../common/batches.js";
import { at, TraitkitError } from "../../../common/errors.js";
import { counted, grouped, quote } from "../../../common/text.js";
import { checkLinks } from "../../../services/ipfs/links.js";
import { traitsListed } from "../../../traits/named.js";
import type { Trait } from "../../../traits/trait.js";
import { command } from "../../command.js";
import { withLaunched } from "../../launched.js";

const SHOWN_OF_A_KIND = 20;
/** What mints and burns after the launch lead to. */
const OF_PLAY: readonly Difference["kind"][] = ["extra", "burned", "supply"];

interface Args {
  dir: string;
  sample: string;
  gateway?: string;
  ignore?: string;
}

export default command<Args>(async (args, context) => {
  const { dir, gateway } = args;
  const { reporter } = context;
  if (!/^(all|\d+)$/.test(args.sample))
    throw new TraitkitError(`--sample takes a number or "all", not ${quote(args.sample)}.`);
  const sample = args.sample === "all" ? Infinity : Number(args.sample);
  const { traits } = (await readHead(dir)).document;
  const passedOver = chosenBy(args.ignore, traits);
  const audit = await withLaunched(dir, context, async ({ collection, record, connection, history }) => ({
    ...(await auditCollection(collection, record, connection.provider, { ...history, sample })),
    code: await auditCode(collection, record, connection.provider),
    warnings: await folderWarnings(dir, collection),
  }));
  const { problems, ...links } = await checkLinks(audit.links, { dir, gateway, reporter });

  const { tokens, sampled, notes, code, warnings } = audit;
  for (const { message } of warnings) reporter.note(`Warning: ${message}`);
  const broken = problems.map(({ id, problem }): Difference => ({
    kind: "link",
    id,
    message: `token ${id}: ${problem}`,
  }));
  const otherValues = audit.differences.filter((difference) => !isValueOf(passedOver, difference));
  const kept = otherValues.filter(({ kind }) => args.ignore !== "changeable" || !OF_PLAY.includes(kind));
  const played = otherValues.length - kept.length;
  const ignored = audit.differences.length - kept.length;
  const differences = [...kept, ...broken];
  const changeable = chosenBy("changeable", traits);
  const mayBePlay = args.ignore === undefined && kept.some((difference) => isValueOf(changeable, difference));
  const unfollowed =
    links.unchecked > 0 ? ` Not followed: ${counted(links.unchecked, "link")} to other hosts or IPFS roots.` : "";
  const lines = [
    ...[...groupBy(differences, ({ kind }) => kind)].flatMap(([kind, ofKind]) => linesOf(kind, ofKind)),
    ...notes,
    ...code.notes,
    ...(ignored > played ? [`Passed over: ${counted(ignored - played, "changed value")}.`] : []),
    ...(played > 0 ? [`Passed over: the mints and burns of ${counted(played, "token")}.`] : []),
    ...(mayBePlay
      ? ['To pass over values that are meant to change, add --ignore changeable or --ignore "<traits>".']
      : []),
    `Read the values of ${counted(tokens, "token")} and the URIs of ${grouped(sampled)}.${unfollowed}`,
    differences.length === 0
      ? `${ignored > 0 ? "Otherwise the" : "The"} chain equals the folder.`
      : `${counted(differences.length, "difference")}.`,
  ];
  return {
    json: { tokens, sampled, links, differences, ignored, notes, warnings, code },
    text: lines.join("\n"),
    failed: differences.length > 0,
  };
});

/** The names of the traits that `--ignore` chooses. */
function chosenBy(ignore: string | undefined, traits: readonly Trait[]): Set<string> {
  if (ignore === undefined) return new Set();
  const chosen =
    ignore === "changeable"
      ? traits.filter(({ mutability }) => mutability !== "fixed")
      : at("--ignore", () => traitsListed(traits, ignore));
  return new Set(chosen.map(({ name }) => name));
}

function isValueOf(names: ReadonlySet<string>, { kind, trait = "" }: Difference): boolean {
  return kind === "value" && names.has(trait);
}

function linesOf(kind: string, differences: readonly Difference[]): string[] {
  const more = differences.length - SHOWN_OF_A_KIND;
  return [
    `${kind} (${grouped(differences.length)})`,
    ...differences.slice(0, SHOWN_OF_A_KIND).map(({ message }) => `  ${message}`),
    ...(more > 0 ? [`  and ${grouped(more)} more, which --json lists.`] : []),
  ];
}
