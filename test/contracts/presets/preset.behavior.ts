import type { Preset } from "../../support/preset.js";
import { shouldBehaveLikeOwnedRoles } from "../access/OwnedRoles.behavior.js";
import { shouldGuardEveryFunction } from "../access/permissions.behavior.js";
import { shouldBehaveLikeERC1948 } from "../data/ERC1948.behavior.js";
import { shouldBehaveLikeERC4906 } from "../metadata/ERC4906.behavior.js";
import { shouldBehaveLikeRenderedMetadata } from "../metadata/RenderedMetadata.behavior.js";
import { shouldBehaveLikeMintFor } from "../minting/mintFor.behavior.js";
import { shouldWithstandReceivers } from "../minting/receivers.behavior.js";
import { shouldBehaveLikeTraitMinting } from "../minting/TraitMinting.behavior.js";
import { shouldBehaveLikeERC1155 } from "../tokens/ERC1155.behavior.js";
import { shouldBehaveLikeERC721 } from "../tokens/ERC721.behavior.js";
import { shouldBehaveLikeAtomicTraits } from "../traits/AtomicTraits.behavior.js";
import { shouldBehaveLikeBulkTraits } from "../traits/BulkTraits.behavior.js";
import { shouldBehaveLikeERC7496 } from "../traits/ERC7496.behavior.js";
import { shouldBehaveLikeFreezableTraits } from "../traits/FreezableTraits.behavior.js";
import { shouldExtendMaxValues } from "../traits/extendMaxValue.behavior.js";
import { shouldCheckPackedLoads } from "../traits/loadTraits.behavior.js";
import { shouldBehaveLikeTraitRegistry } from "../traits/TraitRegistry.behavior.js";
import { shouldBehaveLikeDynamicCollection } from "./DynamicCollection.behavior.js";

/** Every suite that a preset must pass, however it was launched. */
export function shouldBehaveLikePreset(preset: Preset): void {
  const { standard } = preset;
  if (standard === "erc1155") shouldBehaveLikeERC1155(preset);
  else shouldBehaveLikeERC721(preset);
  shouldBehaveLikeDynamicCollection(preset);
  shouldBehaveLikeOwnedRoles(preset);
  shouldGuardEveryFunction(preset);
  shouldBehaveLikeERC7496(preset);
  shouldBehaveLikeTraitRegistry(preset);
  shouldExtendMaxValues(preset);
  shouldBehaveLikeBulkTraits(preset);
  shouldCheckPackedLoads(preset);
  shouldBehaveLikeAtomicTraits(preset);
  shouldBehaveLikeFreezableTraits(preset);
  shouldBehaveLikeERC4906(preset);
  shouldBehaveLikeRenderedMetadata(preset);
  shouldBehaveLikeERC1948(preset);
  shouldBehaveLikeTraitMinting(preset);
  shouldWithstandReceivers(preset);
  if (standard !== "erc721a") shouldBehaveLikeMintFor(preset);
}
