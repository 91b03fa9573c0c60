import { ZeroHash, type BigNumberish, type ContractRunner } from "ethers";
import { TraitZone__factory } from "../../bindings/factories/market/TraitZone__factory.js";
import { parseAddress } from "../../collection/config.js";
import { TraitkitError } from "../../common/errors.js";
import { unlessRefused } from "../../rpc/optional-view.js";
import type { Trait } from "../../traits/trait.js";
import { wordToHex } from "../../traits/word.js";
import type { DocumentOptions } from "../document.js";
import { shortfall, termsFor, type SaleItem, type Terms } from "./conditions.js";
import { COMPARISONS, decodeConditions, encodeConditions, type Condition } from "./encoding.js";

export type { Requirement, SaleItem } from "./conditions.js";
export { decodeConditions, encodeConditions, type Condition, type ConditionLists } from "./encoding.js";

// Seaport's OrderType and ItemType.
const [FULL_RESTRICTED, PARTIAL_RESTRICTED] = [2, 3] as const;
const [ERC721, ERC721_WITH_CRITERIA] = [2, 4];

export interface OrderOptions extends DocumentOptions {
  /** The address of a `TraitZone` that you trust. */
  zone: string;
  /** The NFTs to protect. */
  items: readonly SaleItem[];
  allowPartialFills?: boolean;
}

/** Spread it into the input of seaport-js's `createOrder`, and publish `extraData` beside the order. */
export interface OrderProtection extends Terms {
  zone: string;
  zoneHash: string;
  orderType: typeof FULL_RESTRICTED | typeof PARTIAL_RESTRICTED;
  /** seaport-js derives the order type from these two. */
  restrictedByZone: true;
  allowPartialFills: boolean;
  extraData: string;
}

/** As much of a Seaport order as decides how to fill it. */
export interface SeaportOrder {
  parameters: {
    zone: string;
    zoneHash: string;
    orderType: BigNumberish;
    offer: readonly { itemType: BigNumberish; token: string; identifierOrCriteria: BigNumberish }[];
  };
}

export interface FillOptions extends DocumentOptions {
  /** The address of a `TraitZone` that you trust. An order that names another is refused. */
  zone: string;
  /** Who gets what the order offers. */
  recipient: string;
  /** What was published beside an order that has conditions of its own. */
  extraData?: string;
  /** The NFTs to protect. By default, all that the order offers. */
  items?: readonly SaleItem[];
  /** For `fulfillOrders`: let the batch go on without this order if it fails. That takes a second check. */
  skippable?: boolean;
}

/** Spread it into the input of seaport-js's `fulfillOrder`. */
export interface FillProtection extends Terms {
  extraData: string;
  /** Without one, seaport-js may choose a route that drops `extraData`. */
  recipientAddress: string;
}

/**
 * The zone fields of an order that can be filled only while its NFTs meet their documents' sale rules, measured against
 * their traits as they are now.
 *
 * @example
 * const protection = await protectOrder(provider, { zone, items: [{ token, tokenId: 7n }] });
 * await seaport.createOrder({ offer, consideration, ...protection });
 */
export async function protectOrder(runner: ContractRunner, options: OrderOptions): Promise<OrderProtection> {
  const { items, allowPartialFills = false } = options;
  const zone = await requireZone(runner, options.zone);
  const terms = await allTerms(runner, items, options);
  if (terms.conditions.length === 0) {
    throw new TraitkitError(
      'there is nothing to protect: no trait of these items has a sale rule. Give "require" or "unchanged".',
    );
  }
  const orderType = allowPartialFills ? PARTIAL_RESTRICTED : FULL_RESTRICTED;
  const encoded = encodeConditions({ offerer: terms.conditions });
  return { zone, orderType, restrictedByZone: true, allowPartialFills, ...encoded, ...terms };
}

/**
 * What filling an order of the zone takes: the offerer's conditions if it has any, and the fulfiller's own on the NFTs
 * that it offers, measured against their traits as they are now.
 *
 * @example await seaport.fulfillOrder({ order, ...(await protectFill(provider, order, { zone, recipient })) });
 */
export async function protectFill(
  runner: ContractRunner,
  { parameters: order }: SeaportOrder,
  options: FillOptions,
): Promise<FillProtection> {
  const zone = await requireZone(runner, options.zone);
  const recipientAddress = parseAddress(options.recipient);
  const isRestricted = [FULL_RESTRICTED, PARTIAL_RESTRICTED].some((type) => type === Number(order.orderType));
  if (!isRestricted || order.zone.toLowerCase() !== zone.toLowerCase()) {
    throw new TraitkitError(
      `the order is not restricted to the zone ${zone}, so no condition would be checked. ` +
        "Match it with a protected order of your own instead.",
    );
  }
  const offerer = signedConditions(order.zoneHash, options.extraData);

  const offered = order.offer
    .filter(({ itemType }) => Number(itemType) >= ERC721)
    .map(({ itemType, token, identifierOrCriteria }) => ({
      token: parseAddress(token),
      tokenId: Number(itemType) >= ERC721_WITH_CRITERIA ? undefined : BigInt(identifierOrCriteria),
    }));
  const { conditions, warnings } = await allTerms(runner, options.items ?? offered, options);
  const covers = (condition: Condition, { token, tokenId }: (typeof offered)[number]): boolean =>
    condition.token === token && (condition.tokenId === tokenId || [condition.tokenId, tokenId].includes(undefined));
  const stray = conditions.find((condition) => !offered.some((item) => covers(condition, item)));
  if (stray !== undefined) {
    throw new TraitkitError(`the order does not offer token ${stray.tokenId ?? "ids"} of ${stray.token}.`);
  }

  const fulfiller = conditions.length === 0 ? undefined : conditions;
  const { extraData } = encodeConditions({ offerer, fulfiller, skippable: options.skippable });
  return { extraData, recipientAddress, conditions, warnings };
}

/**
 * The revert data of a sale that the zone refused, in words. Undefined for an error that is not the zone's.
 *
 * @example explainZoneRevert(error.data, document.traits) // "token 7: Level must be at least 12, and is 3"
 */
export function explainZoneRevert(data: string, traits: readonly Trait[] = []): string | undefined {
  const zoneAbi = TraitZone__factory.createInterface();
  const error = zoneAbi.getError(data.slice(0, 10));
  if (error === null) return undefined;
  const { token, tokenId, traitKey, comparison, expected, actual } = zoneAbi.decodeErrorResult(error, data).toObject();
  switch (error.name) {
    case "TraitConditionFailed": {
      const [trait, name] = [traits.find(({ key }) => key === traitKey), COMPARISONS[Number(comparison)]];
      return trait === undefined || name === undefined || name === "fingerprint"
        ? `token ${tokenId}: the trait ${traitKey} is ${actual}, which is not ${name} ${expected}`
        : `token ${tokenId}: ${shortfall(trait, name, BigInt(expected), BigInt(actual))}`;
    }
    case "TokenStateChanged":
      return `token ${tokenId} has changed since the conditions were made`;
    case "ConditionWithoutItem":
      return `a condition is about a token of ${token} that is not in the order`;
    case "MissingExtraData":
      return "the zone was given no extraData. seaport-js sends it only together with a recipientAddress";
    case "ZoneHashMismatch":
      return "the extraData does not hold the conditions that the order was signed with";
    case "UnsupportedExtraDataVersion":
    case "InvalidExtraDataEncoding":
    case "InvalidCondition":
      return "the extraData is not a list of sale conditions";
    default:
      return undefined;
  }
}

async function requireZone(runner: ContractRunner, address: string): Promise<string> {
  const zone = parseAddress(address);
  const metadata = await unlessRefused(TraitZone__factory.connect(zone, runner).getSeaportMetadata());
  if (metadata?.name !== "TraitZone") throw new TraitkitError(`there is no TraitZone at ${zone} on this chain.`);
  return zone;
}

async function allTerms(runner: ContractRunner, items: readonly SaleItem[], options: DocumentOptions): Promise<Terms> {
  const terms = await Promise.all(items.map((item) => termsFor(runner, item, options)));
  return { conditions: terms.flatMap((one) => one.conditions), warnings: terms.flatMap((one) => one.warnings) };
}

function signedConditions(zoneHash: string, extraData: string | undefined): Condition[] | undefined {
  const offerer = extraData === undefined ? undefined : decodeConditions(extraData).offerer;
  if ((offerer === undefined ? ZeroHash : encodeConditions({ offerer }).zoneHash) === wordToHex(BigInt(zoneHash))) {
    return offerer;
  }
  throw new TraitkitError(
    extraData === undefined
      ? "the order has conditions of its own. Give the extraData that was published with it."
      : "the extraData does not hold the conditions that the order was signed with.",
  );
}
