import { dataUriText } from "../../src/common/data-uri.js";
import { at, TraitkitError } from "../../src/common/errors.js";
import { parseJson } from "../../src/common/json.js";
import { quote } from "../../src/common/text.js";
import { Gateway, GatewayError } from "../../src/services/ipfs/gateway.js";
import { parseIpfsUri, schemeOf } from "../../src/services/ipfs/uri.js";
import { parseDocument, type TraitDocument } from "../../src/traits/document.js";
import { answerTo } from "./node.js";
import { settings } from "./setup.js";
import type { BlockMemory } from "./step.js";

const MAX_DOCUMENT_BYTES = 32_000_000;

/** Names are indexed, and an entry of an index holds about 2,700 bytes. */
const MAX_NAME_BYTES = 2000;

/**
 * The trait document at the block's end; undefined if the contract has none yet. One that cannot be read gives the
 * reason instead, since a later one may be sound. An outage is thrown: going on would leave values undecoded for good.
 */
export async function readDocument(block: BlockMemory): Promise<TraitDocument | TraitkitError | undefined> {
  const uri = settings.document === undefined ? await answerTo(block.contract.getTraitMetadataURI()) : "";
  try {
    const text = settings.document ?? (uri ? await textAt(uri) : undefined);
    return text === undefined ? undefined : at("the trait document", () => parse(text));
  } catch (error) {
    if (error instanceof TraitkitError && !(error instanceof GatewayError)) return error;
    throw error;
  }
}

function parse(text: string): TraitDocument {
  const document = parseDocument(parseJson(text));
  const long = document.traits.find(({ name }) => Buffer.byteLength(name) > MAX_NAME_BYTES);
  if (long !== undefined) throw new TraitkitError(`the name ${quote(long.name)} is over ${MAX_NAME_BYTES} bytes long.`);
  return document;
}

async function textAt(uri: string): Promise<string> {
  const inline = dataUriText(uri);
  if (inline !== undefined) return inline;
  const isIpfs = schemeOf(uri) === "ipfs";
  if (!isIpfs || settings.gateway === undefined) {
    throw new TraitkitError(
      `the trait document is at ${quote(uri)}, and the indexer fetches nothing by itself. ` +
        `Give the file as TRAIT_DOCUMENT${isIpfs ? ", or an IPFS_GATEWAY" : ""}.`,
    );
  }
  try {
    const bytes = await new Gateway(settings.gateway).read(parseIpfsUri(uri), MAX_DOCUMENT_BYTES);
    if (bytes.length > MAX_DOCUMENT_BYTES) throw new TraitkitError("is too large");
    return new TextDecoder().decode(bytes);
  } catch (error) {
    if (!(error instanceof TraitkitError) || error instanceof GatewayError) throw error;
    throw new TraitkitError(
      `the trait document's link ${quote(uri)} ${error.message}. Give the file as TRAIT_DOCUMENT.`,
    );
  }
}
