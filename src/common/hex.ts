/** An address or other hex, as viem and wagmi want it. Results have this type; inputs take any `string`. */
export type Hex = `0x${string}`;

/** Text as hex, also within a list. */
export type AsHex<T> = T extends string ? Hex : T extends readonly unknown[] ? { [I in keyof T]: AsHex<T[I]> } : T;

/** `T` with the named fields as hex. The named types keep `string`, so that a user can still build one. */
export type WithHex<T, Field extends string> = { [Name in keyof T]: Name extends Field ? AsHex<T[Name]> : T[Name] };

/** As `WithHex`, at any depth of plain data, and in what its functions give. */
export type DeepHex<T, Field extends string> = T extends (...args: infer Args) => infer Result
  ? (...args: Args) => DeepHex<Result, Field>
  : T extends Promise<infer Value>
    ? Promise<DeepHex<Value, Field>>
    : { [Name in keyof T]: Name extends Field ? AsHex<T[Name]> : DeepHex<T[Name], Field> };
