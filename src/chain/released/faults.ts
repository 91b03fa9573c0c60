import type { CollectionHead } from "../../collection/collection.js";
import { uriTemplateOf } from "../../collection/metadata.js";
import { listed } from "../../common/text.js";
import { Kind, UNLIMITED } from "../../traits/spec.js";
import { labelOf, type Trait } from "../../traits/trait.js";
import type { ChainTrait } from "../reader.js";
import { FIRST_RELEASE } from "./code.js";

/** What decides which faults can touch a collection of the first release. */
export interface ReleasedState {
  kind: "preset" | "child";
  layout: readonly ChainTrait[];
  hosted: boolean;
  frozen: boolean;
}

/** The first release's faults that can touch this collection, each with what to do. docs/security.md lists them all. */
export function faultNotes(head: CollectionHead, state: ReleasedState): string[] {
  const faults = [...traitFaults(head, state), ...presentationFaults(head, state), ...supplyFaults(head, state)];
  if (faults.length === 0) return [];
  const what = state.kind === "preset" ? "is that of" : "is built on";
  return [
    `The contract ${what} Traitkit ${FIRST_RELEASE}, and cannot be patched. These faults of that release can touch it:`,
    ...faults.map((fault) => `- ${fault}`),
  ];
}

function traitFaults({ config, document }: CollectionHead, { layout }: ReleasedState): string[] {
  const about = (
    isTouched: (stored: ChainTrait, trait: Trait) => boolean,
    say: (names: string) => string,
  ): string[] => {
    const touched = document.traits.filter((trait) =>
      layout.some((stored) => stored.key === trait.key && !stored.frozen && isTouched(stored, trait)),
    );
    return touched.length === 0 ? [] : [say(listed(touched.map(labelOf)))];
  };
  const mints = config.standard === "erc721a" ? "mintWithTraits or a voucher" : "mintWithTraits, mintFor or a voucher";
  return [
    ...about(
      ({ changeLimit }) => changeLimit !== UNLIMITED,
      (names) =>
        `A mint by ${mints} that gives no value for ${names}, or the value that zero is mapped to, can leave the ` +
        'writer one more change than the limit. Mint with "nft launch", or with the typed client from an account ' +
        "that is also the writer. changesLeft tells the truth.",
    ),
    ...about(
      (_, trait) => defeatsAdjust(trait),
      (names) =>
        `adjustTrait on ${names} can refuse a result that setTrait takes. The typed client's adjust gets round it. ` +
        "From a contract, use compareAndSetTrait.",
    ),
    ...about(
      ({ kind, zeroClears, changeLimit }, { min, max }) =>
        kind === Kind.Number && zeroClears && changeLimit !== UNLIMITED && min <= 0n && max >= 0n,
      (names) =>
        `If a load that you pack yourself stores a zero for ${names}, writing that zero again counts as a change. ` +
        "Leave such a value unset, as the toolkit does.",
    ),
    ...about(
      ({ holderCanUpdate }) => holderCanUpdate,
      (names) =>
        `A holder who writes ${names} before a reveal can make the reveal revert, and the token loses the first ` +
        'values that are stored with it. Mint tokens with their traits, or run "nft launch" again: it names those tokens.',
    ),
  ];
}

/** Zero is outside bounds that are both negative, and a mapped word may be outside any. */
function defeatsAdjust({ type, signed, min, max, mappings }: Trait): boolean {
  if (type !== "decimal" && type !== "epochSeconds") return false;
  const mapped = [...mappings.keys()].map((word) => (signed ? BigInt.asIntN(256, word) : word));
  const isWide = max - min + 1n >= 2n ** 96n || min < -(2n ** 95n) || mapped.length > 0;
  return (max < 0n && isWide) || mapped.some((value) => value < min || value > max);
}

function presentationFaults(head: CollectionHead, { hosted, frozen }: ReleasedState): string[] {
  const announces = hosted && head.config.standard === "erc1155";
  const faults: string[] = [];
  if (!frozen) {
    faults.push(
      "setPresentation takes an EIP-7702 account as the renderer, which can change after a freeze, and a manifest " +
        `that is not stored, which breaks every URI${announces ? " and stops every trait write" : ""}. ` +
        'Present with "nft launch" and freeze with "nft freeze", which refuse both.',
    );
  }
  if (announces && uriTemplateOf(head)?.slots.some((slot) => typeof slot !== "string") === true) {
    faults.push(
      "When an id's last copy is burned and mint or mintBatch brings it back, no URI event tells of its new link. " +
        'Run "nft refresh" after such a mint.',
    );
  }
  return faults;
}

function supplyFaults({ config }: CollectionHead, { kind }: ReleasedState): string[] {
  if (config.standard !== "erc1155") return [];
  const ownCode =
    "If your own code calls _update from the zero address to the zero address, the id's supply grows. Never do.";
  return [
    "If mintFor adds copies to an id that was minted without it, the id can get a second blueprint after it is " +
      "burned. Do not mix mintFor with other mints for one id.",
    "If mintFor mints an id of a series that mintCollection has not reached, and it is burned, mintCollection " +
      "reverts for good. Keep the ids of mintFor out of those that getId gives for later series.",
    ...(kind === "child" ? [ownCode] : []),
  ];
}
