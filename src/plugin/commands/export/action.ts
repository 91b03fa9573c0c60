import { readPaintedFolder } from "../../../art/paint.js";
import { parseUint } from "../../../collection/token.js";
import { TraitkitError } from "../../../common/errors.js";
import { counted, quote } from "../../../common/text.js";
import type { FormatOptions } from "../../../export/format.js";
import { exportCollection, parseFormat } from "../../../export/index.js";
import { describeLoss } from "../../../export/losses.js";
import { mediaHash } from "../../../services/ipfs/media-hash.js";
import { CarStore } from "../../../services/ipfs/store.js";
import { command } from "../../command.js";
import { liveCollection } from "../../live.js";
import { exportSite } from "./site.js";

interface Args {
  dir: string;
  format?: string;
  out?: string;
  force: boolean;
  chainId?: string;
  tableIds?: string;
  gateway?: string;
}

export default command(async (args: Args, context) => {
  const { dir, out, force } = args;
  if (!args.format || !out) {
    throw new TraitkitError(
      `say what to write and where, as in "nft export ${dir} --format opensea --out build/json".`,
    );
  }
  const format = args.format.toLowerCase() === "site" ? "site" : parseFormat(args.format, ["site"]);
  if (format !== "tableland" && (args.chainId ?? args.tableIds) !== undefined) {
    throw new TraitkitError(
      "--chain-id and --table-ids are for --format tableland. To export a chain's tokens, give --network.",
    );
  }
  if (format === "site") return exportSite({ ...args, out }, context);
  if (args.gateway !== undefined) throw new TraitkitError("--gateway is for --format site.");
  const tables = tablesOf(args);
  const collection = await (context.hre.globalOptions.network ? liveCollection(dir, context) : readPaintedFolder(dir));

  const store = new CarStore(dir);
  const options = { ...tables, format, dir, out, force, reporter: context.reporter };
  const result = await exportCollection(collection, {
    ...options,
    mediaHash: (link) => mediaHash(link, store),
  }).finally(() => store.close());

  const lines = [`Wrote ${counted(result.tokens, "token")} as ${format} to ${out} (${counted(result.files, "file")}).`];
  if (result.uri !== undefined) lines.push(`The metadata.uri that matches: ${result.uri}`);
  if (result.lost.length > 0)
    lines.push("This format cannot hold:", ...result.lost.map((loss) => `  ${describeLoss(loss)}`));
  return { json: { format, out, ...result }, text: lines.join("\n") };
});

function tablesOf({ chainId, tableIds }: Args): FormatOptions {
  const chain = chainId === undefined ? undefined : Number(parseUint(chainId, "chain id"));
  if (tableIds === undefined) return { chainId: chain };
  const [tokens, attributes, ...more] = tableIds.split(",").map((id) => parseUint(id.trim(), "table id"));
  if (tokens === undefined || attributes === undefined || more.length > 0 || tokens === attributes) {
    throw new TraitkitError(`--table-ids takes the ids of the two tables, such as 41,42, not ${quote(tableIds)}.`);
  }
  return { chainId: chain, tableIds: [tokens, attributes] };
}
