import { findSealedDeck } from "../../../chain/drop/state.js";
import { readHead } from "../../../collection/folder.js";
import { percentDecoded } from "../../../common/data-uri.js";
import { TraitkitError } from "../../../common/errors.js";
import { counted } from "../../../common/text.js";
import { writeDirectory } from "../../../export/output.js";
import { siteFiles } from "../../../export/site.js";
import { ArtFinder, parseGateway } from "../../../server/art.js";
import { readStaticMintPage } from "../../../server/gallery-files.js";
import type { CommandContext, Outcome } from "../../command.js";
import { withLaunched } from "../../launched.js";

/** `nft export --format site`. */
export async function exportSite(
  { dir, out, force, ...args }: { dir: string; out: string; force: boolean; gateway?: string },
  context: CommandContext,
): Promise<Outcome> {
  const gateway = args.gateway === undefined ? undefined : parseGateway(args.gateway);
  if ((await readHead(dir)).config.drop === undefined) {
    throw new TraitkitError('a site is the mint page of a drop, and collection.json has no "drop".');
  }
  if (!context.hre.globalOptions.network) {
    throw new TraitkitError("a site sells from a launched contract. Give the --network that it is on.");
  }
  return withLaunched(dir, context, async ({ collection, record, connection }) => {
    const deck = await findSealedDeck(record.token.address, connection.provider);
    if (deck === undefined) throw new TraitkitError('the contract has no sale. Finish "nft launch" first.');
    const art = new ArtFinder(dir);
    async function pictureAt(link: string): Promise<Uint8Array | undefined> {
      const found = (await art.ofCollection(link)) ?? (await art.ofCollection(percentDecoded(link)));
      return found && "bytes" in found ? Buffer.from(found.bytes) : undefined;
    }
    const source = { dir, collection, record, sale: deck.sale, gateway };
    const options = { page: await readStaticMintPage(), pictureAt, reporter: context.reporter };
    const files = await writeDirectory(out, siteFiles(source, options), force).finally(() => art.close());
    return {
      json: { format: "site", out, tokens: collection.tokens.length, files, lost: [] },
      text: `Wrote the mint page to ${out} (${counted(files, "file")}). Put the folder on any web host, or on IPFS.`,
    };
  });
}
