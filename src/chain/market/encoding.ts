import { AbiCoder, concat, getAddress, getBytes, hexlify, isHexString, keccak256 } from "ethers";
import { solidityPacked, toBeHex, toBigInt, toNumber, ZeroHash } from "ethers";
import { TraitkitError } from "../../common/errors.js";

/** Mirrors `Comparison` in contracts/market/SaleConditions.sol. The first six follow ERC-7496's sale rules. */
export const COMPARISONS = ["eq", "neq", "lt", "lte", "gt", "gte", "fingerprint"] as const;
export type Comparison = (typeof COMPARISONS)[number];

/** One demand that the zone checks. Mirrors `Condition` in contracts/market/SaleConditions.sol. */
export interface Condition {
  token: string;
  /** Without it, the condition is about every id of the token that its author receives. */
  tokenId?: bigint;
  comparison: Comparison;
  /** Zero for a fingerprint. */
  traitKey: string;
  /** A stored word, or a fingerprint, as 32 bytes of hex. */
  value: string;
}

/** The conditions that the offerer signs, those that the fulfiller brings, or both. */
export interface ConditionLists {
  offerer?: Condition[];
  fulfiller?: Condition[];
  /** The fulfiller asks for a check before the transfers too, so that a batch can skip this order. */
  skippable?: boolean;
}

const FIELDS = ["uint8", "bool", "address", "uint256", "bytes32", "bytes32"];
const [COUNT_SIZE, CONDITION_SIZE] = [2, 118];
const TWO_LISTS = ["bytes", "bytes"];

/**
 * The `extraData` that carries conditions to the zone, and the `zoneHash` that the order must have.
 *
 * @example const { extraData, zoneHash } = encodeConditions({ offerer: [condition] });
 */
export function encodeConditions(lists: ConditionLists): { extraData: string; zoneHash: string } {
  const { offerer, fulfiller = [], skippable = false } = lists;
  const own = concat([skippable ? "0x01" : "0x00", encodeList(fulfiller)]);
  if (offerer === undefined) return { extraData: concat(["0x00", own]), zoneHash: ZeroHash };
  const signed = encodeList(offerer);
  const hasOwn = lists.fulfiller !== undefined || skippable;
  const parts = hasOwn ? ["0x02", AbiCoder.defaultAbiCoder().encode(TWO_LISTS, [own, signed])] : ["0x01", signed];
  return { extraData: concat(parts), zoneHash: keccak256(signed) };
}

/**
 * The conditions in `extraData`. It refuses whatever the zone would not read.
 *
 * @example decodeConditions(extraData).offerer // what a seller must meet
 */
export function decodeConditions(extraData: string): ConditionLists {
  const refusal = "the extraData is not a list of sale conditions. It may have been cut, or be for another zone.";
  try {
    const lists = decodeLists(getBytes(extraData));
    if (encodeConditions(lists).extraData === extraData.toLowerCase()) return lists;
  } catch (cause) {
    throw new TraitkitError(refusal, { cause });
  }
  throw new TraitkitError(refusal);
}

function encodeList(conditions: readonly Condition[]): string {
  const encoded = conditions.map(({ comparison, token, tokenId, traitKey, value }) => {
    const isValid =
      COMPARISONS.includes(comparison) &&
      isHexString(value, 32) &&
      (comparison === "fingerprint" ? traitKey === ZeroHash : isHexString(traitKey, 32));
    if (!isValid) {
      throw new TraitkitError(
        "a condition needs a known comparison, and 32 bytes each of value and traitKey, which is zero for a fingerprint.",
      );
    }
    const fields = [COMPARISONS.indexOf(comparison), tokenId === undefined, token, tokenId ?? 0n, traitKey, value];
    return solidityPacked(FIELDS, fields);
  });
  return concat([toBeHex(conditions.length, COUNT_SIZE), ...encoded]);
}

// Lenient, since the caller encodes the result again and compares.
function decodeLists(bytes: Uint8Array): ConditionLists {
  const body = bytes.subarray(1);
  if (bytes[0] === 0) return decodeOwn(body);
  if (bytes[0] === 1) return { offerer: decodeList(body) };
  const [own, signed] = AbiCoder.defaultAbiCoder().decode(TWO_LISTS, body);
  return { offerer: decodeList(getBytes(signed)), ...decodeOwn(getBytes(own)) };
}

function decodeOwn(part: Uint8Array): ConditionLists {
  return { fulfiller: decodeList(part.subarray(1)), skippable: part[0] === 1 };
}

function decodeList(list: Uint8Array): Condition[] {
  return Array.from({ length: toNumber(list.subarray(0, COUNT_SIZE)) }, (_, index) => {
    const bytes = list.subarray(COUNT_SIZE + index * CONDITION_SIZE);
    return {
      comparison: COMPARISONS[toNumber(bytes.subarray(0, 1))] as Comparison,
      token: getAddress(hexlify(bytes.subarray(2, 22))),
      ...(bytes[1] === 0 && { tokenId: toBigInt(bytes.subarray(22, 54)) }),
      traitKey: hexlify(bytes.subarray(54, 86)),
      value: hexlify(bytes.subarray(86, CONDITION_SIZE)),
    };
  });
}
