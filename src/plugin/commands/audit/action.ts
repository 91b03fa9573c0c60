import { auditCode } from "../../../chain/operate/audit-code.js";
import { auditCollection } from "../../../chain/operate/audit.js";
import type { Difference } from "../../../chain/operate/difference.js";
import { groupBy } from "../../../common/batches.js";
import { TraitkitError } from "../../../common/errors.js";
import { counted, grouped, quote } from "../../../common/text.js";
import { checkLinks } from "../../../services/ipfs/links.js";
import { command } from "../../command.js";
import { withLaunched } from "../../launched.js";

const SHOWN_OF_A_KIND = 20;

export default command<{ dir: string; sample: string; gateway?: string }>(async (args, context) => {
  const { dir, gateway } = args;
  const { reporter } = context;
  if (!/^(all|\d+)$/.test(args.sample))
    throw new TraitkitError(`--sample takes a number or "all", not ${quote(args.sample)}.`);
  const sample = args.sample === "all" ? Infinity : Number(args.sample);
  const audit = await withLaunched(dir, context, async ({ collection, record, connection, history }) => ({
    ...(await auditCollection(collection, record, connection.provider, { ...history, sample })),
    code: await auditCode(collection, record, connection.provider),
  }));
  const { problems, ...links } = await checkLinks(audit.links, { dir, gateway, reporter });

  const { tokens, sampled, notes, code } = audit;
  const broken = problems.map(({ id, problem }): Difference => ({
    kind: "link",
    id,
    message: `token ${id}: ${problem}`,
  }));
  const differences = [...audit.differences, ...broken];
  const unfollowed =
    links.unchecked > 0 ? ` Not followed: ${counted(links.unchecked, "link")} to other hosts or IPFS roots.` : "";
  const lines = [
    ...[...groupBy(differences, ({ kind }) => kind)].flatMap(([kind, ofKind]) => linesOf(kind, ofKind)),
    ...notes,
    ...code.notes,
    `Read the values of ${counted(tokens, "token")} and the URIs of ${grouped(sampled)}.${unfollowed}`,
    differences.length === 0 ? "The chain equals the folder." : `${counted(differences.length, "difference")}.`,
  ];
  return {
    json: { tokens, sampled, links, differences, notes, code },
    text: lines.join("\n"),
    failed: differences.length > 0,
  };
});

function linesOf(kind: string, differences: readonly Difference[]): string[] {
  const more = differences.length - SHOWN_OF_A_KIND;
  return [
    `${kind} (${grouped(differences.length)})`,
    ...differences.slice(0, SHOWN_OF_A_KIND).map(({ message }) => `  ${message}`),
    ...(more > 0 ? [`  and ${grouped(more)} more, which --json lists.`] : []),
  ];
}
