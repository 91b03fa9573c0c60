import { z } from "zod";
import { JsonNumber } from "../../common/json.js";
import { wholeNumber } from "../../common/schema.js";
import { quote } from "../../common/text.js";
import { parseDecimal, scaleDecimal } from "../../traits/decimal.js";
import { address } from "../address-schema.js";

/** The contract keeps a wallet's limit in 32 bits. */
export const MAX_LIMIT = 2 ** 32 - 1;

const TIME = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d)(:\d\d)?(?:\.0+)?(Z|[+-]\d\d:\d\d)$/;

/** A time with its zone, in seconds. Undefined if the text is none. */
export function secondsOf(text: string): number | undefined {
  const [, day, minute, second = ":00", zone] = TIME.exec(text) ?? [];
  const [written, utc] = [Date.parse(`${day}T${minute}${second}${zone}`), new Date(`${day}T00:00:00Z`)];
  // Date takes 30 February for a day in March.
  return zone !== undefined && written >= 0 && utc.toISOString().startsWith(`${day}`) ? written / 1000 : undefined;
}

/** A price in the chain's coin, in wei. Undefined if it is no such price, or would have to be rounded. */
export function weiOf(text: string): bigint | undefined {
  const decimal = parseDecimal(text);
  const wei = decimal && scaleDecimal(decimal, 18);
  return wei !== undefined && wei >= 0n && wei < 2n ** 128n ? wei : undefined;
}

const time = z.string().refine((value) => secondsOf(value) !== undefined, {
  error: ({ input }) =>
    `${quote(String(input))} is not a time with its zone, such as "2027-02-01T17:00:00Z" or "2027-02-01T18:00:00+01:00"`,
});

const price = z.preprocess(
  (value) => (value instanceof JsonNumber ? value.value : value),
  z.string().refine((value) => weiOf(value) !== undefined, {
    error: ({ input }) =>
      `${quote(String(input))} is not an amount of the chain's coin with at most 18 decimals, such as "0.01" or "0"`,
  }),
);

const phase = z.strictObject({
  name: z.string().trim().min(1).describe("What buyers see. It is not stored on chain."),
  start: time.describe("Its first second, with a zone: 2027-02-01T17:00:00Z."),
  end: time.describe("The first second after it."),
  price: price.describe("Of one token, in the chain's coin."),
  perWallet: wholeNumber(1, MAX_LIMIT).describe("How many tokens one account may buy in this phase."),
  allowlist: z.string().min(1).optional().describe("A sheet of the addresses that may buy, from this folder."),
  public: z.boolean().optional().describe("Anyone may buy. A phase has either this or an allowlist."),
});

/** What `drop` in `collection.json` says of the sale. */
export const saleSchema = z.strictObject({
  payee: address.optional().describe("Who gets the takings. The launching account, if left out."),
  reserve: wholeNumber(0, MAX_LIMIT).default(0).describe("How many tokens the launch mints to the launching account."),
  reveal: z.enum(["shuffle", "none"]).default("shuffle").describe('With "none", each id shows its own row at once.'),
  adapter: address.optional().describe("OpenSea's mint adapter, which may then call the token's mintTo."),
  phases: z.array(phase).min(1, "a drop needs at least one phase"),
});
