import { importBytes, type ImporterOptions } from "ipfs-unixfs-importer";

/**
 * How everything is laid out for IPFS: the `unixfs-v1-2025` profile of IPIP-499. Launched contracts hold CIDs that
 * were computed with it, so it must never change.
 */
export const UNIXFS_SETTINGS: Readonly<ImporterOptions> = Object.freeze({ profile: "unixfs-v1-2025" });

/** A larger trait document goes to IPFS: on chain it would cost over 20M gas. */
export const MAX_DOCUMENT_BYTES = 96_000;

/**
 * The CID of one file, computed locally.
 *
 * @example const uri = `ipfs://${await documentCid(Buffer.from(stringifyJson(document.json)))}`;
 */
export async function documentCid(bytes: Uint8Array): Promise<string> {
  const { cid } = await importBytes(bytes, { put: (cid) => cid }, { ...UNIXFS_SETTINGS });
  return cid.toString();
}
