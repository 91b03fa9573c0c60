import { Interface, type Result } from "ethers";
import { ERROR_SIGNATURES } from "../abis/errors.js";
import { TraitkitError } from "../common/errors.js";
import { quote } from "../common/text.js";
import { revertIn } from "../rpc/node-errors.js";
import { decodeValue, valueText } from "../traits/codec.js";
import { labelOf, type Trait } from "../traits/trait.js";
import { explainSaleRevert } from "./drop/sale-errors.js";
import { ROLES } from "./roles.js";

let knownErrors: Interface | undefined;

function parseError(data: string): { name: string; args: Result } | null {
  knownErrors ??= new Interface(ERROR_SIGNATURES.map((signature) => `error ${signature}`));
  try {
    return knownErrors.parseError(data);
  } catch {
    return null;
  }
}

/** A contract's revert data in words, with traits called by their names. Undefined for an error that is not ours. */
export function explainRevert(data: string, traits: readonly Trait[] = []): string | undefined {
  const error = parseError(data);
  if (error === null) return explainSaleRevert(data);
  const [first, second] = error.args as unknown[];
  const traitWith = (key: unknown): Trait | undefined => traits.find((trait) => trait.key === key);
  const named = (key: unknown): string => {
    const trait = traitWith(key);
    return trait === undefined ? `the trait ${key}` : labelOf(trait);
  };

  switch (error.name) {
    case "Error":
      return `the contract says ${quote(String(first))}`;
    case "TokenDoesNotExist":
    case "ERC721NonexistentToken":
      return `token ${first} does not exist`;
    case "TokenAlreadyMinted":
      return `token ${first} exists already`;
    case "AboveSupplyCap":
      return `token ${first} is capped at ${second} copies`;
    case "ERC1155InsufficientBalance":
      return `${first} holds ${second} of token ${error.args[3]}, and ${error.args[2]} are needed`;
    case "ERC1155MissingApprovalForAll":
      return `${second} has not approved ${first} to move or burn its items`;
    case "TokenRetired":
      return `token ${first} was burned, and cannot be minted again`;
    case "TokenIsFrozen":
      return `token ${first} is frozen for good`;
    case "TraitIsFrozen":
      return `${named(first)} is frozen for good`;
    case "CollectionIsFrozen":
      return "the collection is frozen for good";
    case "NoChangesLeft":
      return `${named(second)} ${traitWith(second)?.mutability === "fixed" ? "is fixed at the mint" : "has no changes left"} for token ${first}`;
    case "TraitDoesNotExist":
      return `the contract does not have ${named(first)}. "nft launch" adds new traits`;
    case "TraitValueOutOfBounds": {
      const trait = traitWith(first);
      const value = trait && decodeValue(trait, BigInt(String(second)));
      const refusal = `the contract does not allow ${value === undefined ? "that value" : quote(valueText(value))} for ${named(first)}`;
      return trait?.closed === true ? `${refusal}. "nft launch" adds new labels` : refusal;
    }
    case "TraitValueChanged":
      return `someone else changed ${named(second)} of token ${first} first`;
    case "TraitWriteDenied":
      return `${first} may not write ${named(second)}. The owner can grant that with "nft roles"`;
    case "AccessControlUnauthorizedAccount":
      return `${first} lacks the ${Object.entries(ROLES).find(([, id]) => id === second)?.[0] ?? second} role`;
    case "OwnableUnauthorizedAccount":
      return `${first} is not the owner`;
    case "ERC721InvalidReceiver":
    case "ERC1155InvalidReceiver":
      return `${first} cannot receive the token`;
    case "TraitsAlreadyLoaded":
      return `token ${second}, or one next to it, has its first values already, from a load or its row of the deck. Mint an id that has a row with that row's values or with none, and set others afterwards`;
    case "InvalidDeck":
      return `the pages do not fit group ${first} and their range of ids`;
    case "InvalidDeckPage":
      return `the page of group ${first} that starts at token ${second} has the wrong length, or a value that is not allowed`;
    case "DeckRowsTaken":
      return `an id of the page that starts at token ${second} has a row in group ${first} already, and a row never changes`;
    case "DataNotStored":
      return `${first} holds no stored data (DataNotStored)`;
    case "DeckIsSealed":
      return "the deck is sealed: it takes no more rows, and only its dealer mints";
    case "DeckCannotBeSealed":
      return "a deck can be sealed only before any mint or freeze, with at least one row, for a dealer that is a contract";
    case "DeckIsNotWhole":
      return `the deck has no row for token ${second} in group ${first}`;
    case "DeckHasFrozenTrait":
      return `${named(first)} is frozen for good, so no id that has a row for it in the deck can be minted`;
    case "NotTheDealer":
      return `${first} is not the deck's dealer`;
    case "DeckExhausted":
      return `the deck has only ${first} left to deal`;
    case "InvalidReveal":
      return "the deck is not waiting for a seed, or the seed is zero";
    case "DeckNotRevealed":
      return "the deck is shuffled, and its tokens take no write and no freeze before the reveal";
    default:
      return `the contract refuses with ${error.name}(${error.args.join(", ")})`;
  }
}

/** Awaits a call or a transaction, and turns a revert into an error that says why. */
export async function explained<T>(call: Promise<T>, traits: readonly Trait[] = []): Promise<T> {
  try {
    return await call;
  } catch (error) {
    const data = revertIn(error);
    if (data === undefined) throw error;
    throw new TraitkitError(`${explainRevert(data, traits) ?? "the contract refuses, and gives no known reason"}.`, {
      cause: error,
    });
  }
}
