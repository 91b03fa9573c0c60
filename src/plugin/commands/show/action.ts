import { DynamicERC721__factory } from "../../../bindings/factories/presets/DynamicERC721__factory.js";
import { findSealedDeck } from "../../../chain/drop/state.js";
import { Items } from "../../../chain/items.js";
import { liveToken } from "../../../chain/live-collection.js";
import { readTokens } from "../../../chain/reader.js";
import { explained } from "../../../chain/reverts.js";
import { tokenRows } from "../../../chain/token-rows.js";
import { metadataRenderer } from "../../../collection/metadata.js";
import { parseUint } from "../../../collection/token.js";
import { dataUriText } from "../../../common/data-uri.js";
import { TraitkitError } from "../../../common/errors.js";
import { parseJson, stringifyJson } from "../../../common/json.js";
import { grouped } from "../../../common/text.js";
import { command } from "../../command.js";
import { withLaunched } from "../../launched.js";
import { tokenText } from "../../token-text.js";
import { writePicture } from "./picture.js";

export default command<{ dir: string; id: string; image?: string }>((args, context) => {
  const id = parseUint(args.id);
  return withLaunched(args.dir, context, async ({ collection, contract, record, connection }) => {
    const [state] = await readTokens(contract, [id], await contract.getTraitKeys());
    const deck = await findSealedDeck(record.token.address, connection.provider);
    const isOnSale = deck !== undefined && id >= deck.firstId && id < deck.firstId + BigInt(deck.size);
    const absence = state?.wasBurned ? "was burned" : isOnSale ? "has not been sold" : "does not exist";
    if (state?.exists !== true) throw new TraitkitError(`token ${id} ${absence}.`);

    const rows = tokenRows(collection, deck);
    const rowId = rows.dealing ? rows.dealing.rowOf(id)?.id : id;
    if (rowId === undefined) context.reporter.note("The drop is not revealed, so this is its placeholder.");
    else if (rowId !== id) context.reporter.note(`The reveal gave it the row of token ${rowId} in tokens.jsonl.`);

    if (record.standard === "erc1155") {
      const items = new Items(record.token.address, connection.provider);
      const [supply, cap] = [await items.supplyOf(id), (await items.capsOf([id])).get(id)];
      context.reporter.note(`Copies: ${grouped(supply)}${cap === undefined ? "" : `, capped at ${grouped(cap)}`}.`);
    }

    // Every preset has tokenURI, the ERC-1155 too.
    const uri = await explained(DynamicERC721__factory.connect(record.token.address, connection.provider).tokenURI(id));
    let text = dataUriText(uri);
    if (text === undefined) {
      context.reporter.note(`The JSON is hosted at ${uri}, which was not fetched. This is what it should hold.`);
      text = stringifyJson(
        metadataRenderer(collection, rows.dealing)(liveToken(collection.document.traits, state, rows)),
      );
    }
    const json = parseJson(text);
    if (args.image !== undefined) {
      const token = rows.areHidden ? undefined : liveToken(collection.document.traits, state, rows);
      await writePicture(args.image, { dir: args.dir, collection, token, json });
      context.reporter.note(`Wrote its picture to ${args.image}.`);
    }
    return { json, text: tokenText(json) };
  });
});
