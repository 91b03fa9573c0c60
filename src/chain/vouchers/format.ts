import { isAddress, TypedDataEncoder, type TypedDataDomain, type TypedDataField } from "ethers";
import { z } from "zod";
import { at } from "../../common/errors.js";
import { readVersioned } from "../../common/versioned.js";

export const VOUCHER_FORMAT = 1;

const address = z.string().refine((text) => isAddress(text), "expected an address");
const word = z.string().regex(/^0x[0-9a-f]{64}$/i, "expected 32 bytes of hex");
const uint = (bits: bigint): z.ZodType<string> =>
  z.string().refine((text) => /^\d{1,78}$/.test(text) && BigInt(text) >> bits === 0n, `expected a uint${bits} as text`);

const shared = {
  signer: address,
  tokenId: uint(256n),
  traitKeys: z.array(word),
  values: z.array(word),
  issuedAt: uint(64n),
  deadline: uint(64n),
};
const envelope = {
  format: z.literal(VOUCHER_FORMAT),
  chainId: z.int().positive(),
  contract: address,
  signature: z.string().regex(/^0x([0-9a-f]{2})*$/i, "expected hex"),
};
const schema = z.discriminatedUnion("kind", [
  z.object({
    ...envelope,
    kind: z.literal("update"),
    voucher: z.object({ ...shared, holder: address, fingerprint: word }),
  }),
  z.object({
    ...envelope,
    kind: z.literal("mint"),
    voucher: z.object({ ...shared, to: address, nextId: z.boolean(), amount: uint(256n) }),
  }),
]);

/** A voucher with all that submitting it takes. It is plain JSON, so a server can send it as it is. */
export type SignedVoucher = z.infer<typeof schema>;
export type UpdateVoucher = Extract<SignedVoucher, { kind: "update" }>;
export type MintVoucher = Extract<SignedVoucher, { kind: "mint" }>;

/** What a signature covers. */
export type UnsignedVoucher = Omit<UpdateVoucher, "signature"> | Omit<MintVoucher, "signature">;

// Mirrors contracts/vouchers/Vouchers.sol.
const TYPES = {
  update: {
    UpdateVoucher: fieldsOf(
      "address signer,uint256 tokenId,bytes32[] traitKeys,bytes32[] values," +
        "address holder,bytes32 fingerprint,uint64 issuedAt,uint64 deadline",
    ),
  },
  mint: {
    MintVoucher: fieldsOf(
      "address signer,address to,uint256 tokenId,bool nextId,uint256 amount," +
        "bytes32[] traitKeys,bytes32[] values,uint64 issuedAt,uint64 deadline",
    ),
  },
};

/** A voucher that came from elsewhere, once its shape is checked. Its signature is the contract's to check. */
export function parseVoucher(json: unknown): SignedVoucher {
  return at("the voucher", () => readVersioned(schema, VOUCHER_FORMAT, json));
}

/** The arguments of `signTypedData` for a voucher. */
export function typedDataOf({
  kind,
  chainId,
  contract,
  voucher,
}: UnsignedVoucher): [TypedDataDomain, Record<string, TypedDataField[]>, Record<string, unknown>] {
  return [{ name: "TraitVouchers", version: "1", chainId, verifyingContract: contract }, TYPES[kind], voucher];
}

/** The EIP-712 digest, by which the contract's events and errors name a voucher. */
export function voucherDigest(voucher: UnsignedVoucher): string {
  return TypedDataEncoder.hash(...typedDataOf(voucher));
}

function fieldsOf(members: string): TypedDataField[] {
  return members.split(",").map((member) => {
    const [type = "", name = ""] = member.split(" ");
    return { name, type };
  });
}
