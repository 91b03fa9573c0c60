import type { Provider } from "ethers";
import { LayerPainter__factory } from "../../bindings/factories/art/LayerPainter__factory.js";
import type { Collection } from "../../collection/collection.js";
import { collectionAt } from "../contracts.js";
import type { DeploymentRecord } from "../deployment-record.js";
import { viewFault } from "../presentation/view-bounds.js";
import { readLayout } from "../reader.js";
import { FIRST_RELEASE, firstReleaseKind, isMadeBy, rendererCodeOf, type RendererCode } from "../released/code.js";
import { faultNotes } from "../released/faults.js";

/** What the deployed code is. None of it is a difference from the folder. */
export interface CodeAudit {
  renderer: RendererCode;
  /** What to tell the owner: what the renderer is, and the known faults that can touch the collection. */
  notes: string[];
}

const RENDERERS: Record<RendererCode, string> = {
  stock:
    "The renderer's code is Traitkit's own, which reads nothing that can change, and calls only a painter of on-chain art.",
  "first-release": `The renderer's code is that of Traitkit ${FIRST_RELEASE}, which reads nothing that can change.`,
  other: "The renderer's code is not a stock one. A freeze is only as good as the renderer, so read its source.",
  delegated: "The renderer is an EIP-7702 account. Its key can change every token's JSON, even after a freeze.",
  none: "The renderer has no code, so every URI reverts.",
};

export async function auditCode(
  collection: Collection,
  record: DeploymentRecord,
  provider: Provider,
): Promise<CodeAudit> {
  const contract = collectionAt(record.token.address, provider);
  const { renderer: address, hosted } = await contract.presentation();
  const renderer = rendererCodeOf(await provider.getCode(address));
  const kind = await firstReleaseKind(provider, record.token.address);
  const state = kind && { kind, hosted, layout: await readLayout(contract), frozen: await contract.metadataFrozen() };
  const tooDear = viewFault(collection);
  return {
    renderer,
    notes: [
      RENDERERS[renderer],
      ...(await painterNotes(collection, record, provider)),
      ...(state ? faultNotes(collection, state) : []),
      ...(tooDear ? [tooDear] : []),
    ],
  };
}

/**
 * The renderer calls the painter that the manifest names, so a frozen picture depends on that code too. A manifest that
 * names another painter than the record's is not the folder's, and so fails the audit.
 */
async function painterNotes(
  { painting }: Collection,
  { painter }: DeploymentRecord,
  provider: Provider,
): Promise<string[]> {
  if (painting === undefined || painter === undefined) return [];
  return isMadeBy(await provider.getCode(painter.address), LayerPainter__factory.bytecode)
    ? ["The painter's code is Traitkit's own, which reads only the manifest."]
    : [
        `The painter's code, at ${painter.address}, is not that of this Traitkit. It draws the pictures, so read its source.`,
      ];
}
