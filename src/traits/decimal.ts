const NUMBER = /^([+-]?)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,3}))?$/i;

/** Far more than a word holds. Arithmetic on a megabyte of digits would take minutes. */
const MAX_LENGTH = 400;

/** An exact decimal: `units` times 10^-`places`, with no trailing zero after the point. */
export interface Decimal {
  units: bigint;
  places: number;
}

/** Reads `-12.50` or `1e3` exactly. Undefined if the text is no such number. */
export function parseDecimal(text: string): Decimal | undefined {
  if (text.length > MAX_LENGTH) return undefined;
  const [, sign, whole = "", fraction = "", exponent = "0"] = NUMBER.exec(text) ?? [];
  if (whole + fraction === "") return undefined;
  let units = BigInt(whole + fraction);
  let places = fraction.length - Number(exponent);
  if (places < 0) [units, places] = [units * 10n ** BigInt(-places), 0];
  while (places > 0 && units % 10n === 0n) [units, places] = [units / 10n, places - 1];
  return { units: sign === "-" ? -units : units, places };
}

/** The decimal times 10^`decimals`. Undefined if that would cut digits off. */
export function scaleDecimal({ units, places }: Decimal, decimals: number): bigint | undefined {
  return places > decimals ? undefined : units * 10n ** BigInt(decimals - places);
}

/** The shortest plain spelling of `scaled` times 10^-`decimals`: `formatDecimal(-1250n, 2)` is `-12.5`. */
export function formatDecimal(scaled: bigint, decimals: number): string {
  const digits = (scaled < 0n ? -scaled : scaled).toString().padStart(decimals + 1, "0");
  const point = digits.length - decimals;
  const fraction = digits.slice(point).replace(/0+$/, "");
  return `${scaled < 0n ? "-" : ""}${digits.slice(0, point)}${fraction && `.${fraction}`}`;
}

/** The shortest plain spelling of a number's text, so that equal numbers compare equal. Other text stays as it is. */
export function canonicalDecimal(text: string): string {
  const decimal = parseDecimal(text);
  return decimal === undefined ? text : formatDecimal(decimal.units, decimal.places);
}
