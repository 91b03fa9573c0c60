import { ZeroAddress, ZeroHash, type ContractTransactionReceipt, type ContractTransactionResponse } from "ethers";
import type { Signer } from "ethers";
import { TraitVouchers__factory } from "../../bindings/factories/vouchers/TraitVouchers__factory.js";
import type { TraitVouchers } from "../../bindings/index.js";
import { parseAddress } from "../../collection/config.js";
import { parseUint } from "../../collection/token.js";
import { at, TraitkitError } from "../../common/errors.js";
import { chainIdOf } from "../../rpc/chain-id.js";
import { faultOf, revertDataOf } from "../../rpc/node-errors.js";
import { unlessRefused } from "../../rpc/optional-view.js";
import { providerOf } from "../../rpc/sender/funds.js";
import { encodeValue, type TraitInput } from "../../traits/codec.js";
import type { TraitDocument } from "../../traits/document.js";
import { findTrait, labelOf, type Trait } from "../../traits/trait.js";
import { wordToHex } from "../../traits/word.js";
import { collectionAt } from "../contracts.js";
import { readTraitDocument, type DocumentOptions } from "../document.js";
import { readTokens } from "../reader.js";
import { explained } from "../reverts.js";
import { issueClock } from "./clock.js";
import { parseVoucher, typedDataOf, VOUCHER_FORMAT, voucherDigest } from "./format.js";
import type { MintVoucher, SignedVoucher, UnsignedVoucher, UpdateVoucher } from "./format.js";
import { explainVoucherRevert } from "./reverts.js";

export { voucherDigest, type MintVoucher, type SignedVoucher, type UpdateVoucher };

export interface VoucherSignerOptions extends Pick<DocumentOptions, "fetchText"> {
  /** In place of the document that the collection gives. */
  document?: TraitDocument;
  /** The ERC-1271 contract that holds the role, and accepts this key's signatures as its own. */
  signAs?: string;
}

export interface VoucherOptions {
  /** Seconds until the deadline. The default is an hour. */
  validFor?: number;
}

export interface UpdateOptions extends VoucherOptions {
  /** It works only while this account holds the token, so that a seller cannot use it after the sale. */
  holder?: string;
  /** It works only while the token is as it is now, so that it cannot undo a write that was made without a voucher. */
  unchanged?: boolean;
}

export interface MintOptions extends VoucherOptions {
  /** Copies of an ERC-1155. */
  amount?: bigint;
}

/** Signs vouchers for one `TraitVouchers` contract. Of two vouchers, the one that was asked for later is the newer. */
export interface VoucherSigner {
  signUpdate(tokenId: bigint, values: Record<string, TraitInput>, options?: UpdateOptions): Promise<UpdateVoucher>;
  /** An ERC721A mints its ids in order, so give it `"next"`. */
  signMint(
    to: string,
    tokenId: bigint | "next",
    values: Record<string, TraitInput>,
    options?: MintOptions,
  ): Promise<MintVoucher>;
}

/**
 * Reads the collection's traits once, and signs vouchers by their names. The key needs a provider, but no funds.
 *
 * @example
 * const server = await openVoucherSigner(address, wallet);
 * const voucher = await server.signUpdate(7n, { Level: 12 }, { holder: player });
 */
export async function openVoucherSigner(
  address: string,
  key: Signer,
  options: VoucherSignerOptions = {},
): Promise<VoucherSigner> {
  const provider = providerOf(key);
  const { vouchers, token } = await vouchersAt(address, key);
  const collection = collectionAt(token, provider);
  const { traits } = options.document ?? (await readTraitDocument(token, provider, options));
  const signer = parseAddress(options.signAs ?? (await key.getAddress()));
  const head = { format: VOUCHER_FORMAT, chainId: await chainIdOf(provider), contract: parseAddress(address) } as const;
  const issueTime = issueClock(vouchers.connect(provider), provider, signer, head);

  const common = async (tokenId: bigint, values: Record<string, TraitInput>, { validFor = 3600 }: VoucherOptions) => {
    if (!Number.isSafeInteger(validFor) || validFor < 1) {
      throw new TraitkitError(`validFor is a whole number of seconds above zero, not ${validFor}.`);
    }
    const words = at(`token ${tokenId}`, () => wordsFor(traits, values));
    const { issuedAt, now } = await issueTime();
    return { signer, tokenId: String(tokenId), ...words, issuedAt: String(issuedAt), deadline: String(now + validFor) };
  };
  const sign = async <T extends UnsignedVoucher>(unsigned: T): Promise<T & { signature: string }> => ({
    ...unsigned,
    signature: await key.signTypedData(...typedDataOf(unsigned)),
  });

  return {
    async signUpdate(id, values, update = {}) {
      const tokenId = parseUint(String(id));
      if (Object.keys(values).length === 0) throw new TraitkitError(`token ${tokenId}: an update needs a trait.`);
      const holder = update.holder === undefined ? ZeroAddress : parseAddress(update.holder);
      const [fields, [state]] = await Promise.all([
        common(tokenId, values, update),
        readTokens(collection, [tokenId], []),
      ]);
      const isBound = update.unchanged === true || state?.wasBurned === true;
      const fingerprint = isBound ? await explained(collection.getStateFingerprint(tokenId)) : ZeroHash;
      return sign({ ...head, kind: "update", voucher: { ...fields, holder, fingerprint } });
    },
    async signMint(to, id, values, mint = {}) {
      const nextId = id === "next";
      const amount = parseUint(String(mint.amount ?? 1), "amount");
      if (amount === 0n) throw new TraitkitError("a mint needs an amount of at least 1.");
      const own = { to: parseAddress(to), nextId, amount: String(amount) };
      const fields = await common(nextId ? 0n : parseUint(String(id)), values, mint);
      return sign({ ...head, kind: "mint", voucher: { ...fields, ...own } });
    },
  };
}

/**
 * Sends a voucher, from any account, and waits until it is mined. Gives the id that it updated or minted.
 *
 * @example const { tokenId } = await submitVoucher(await response.json(), player);
 */
export async function submitVoucher(
  voucher: SignedVoucher,
  sender: Signer,
): Promise<{ tokenId: bigint; receipt: ContractTransactionReceipt }> {
  const { receipt, vouchers } = await send(voucher, sender, (contract, signed) =>
    signed.kind === "update"
      ? contract.update(signed.voucher, signed.signature)
      : contract.mint(signed.voucher, signed.signature),
  );
  const topics = await vouchers.filters.VoucherRedeemed(voucherDigest(voucher)).getTopicFilter();
  const log = receipt.logs.find((entry) => entry.topics[0] === topics[0] && entry.topics[1] === topics[1]);
  if (log?.topics[3] === undefined) throw new TraitkitError(`transaction ${receipt.hash} redeemed no voucher.`);
  return { tokenId: BigInt(log.topics[3]), receipt };
}

/** Cancels a voucher that has not been used. For its signer and the collection's owner. */
export async function cancelVoucher(voucher: SignedVoucher, sender: Signer): Promise<ContractTransactionReceipt> {
  const sent = await send(voucher, sender, (contract, signed) =>
    contract.cancel(signed.voucher.signer, voucherDigest(signed)),
  );
  return sent.receipt;
}

function wordsFor(
  traits: readonly Trait[],
  values: Record<string, TraitInput>,
): { traitKeys: string[]; values: string[] } {
  const words = new Map<string, string>();
  for (const [name, input] of Object.entries(values)) {
    const trait = findTrait(traits, name);
    if (words.has(trait.key)) throw new TraitkitError(`${labelOf(trait)} is given twice.`);
    words.set(trait.key, wordToHex(encodeValue(trait, input)));
  }
  return { traitKeys: [...words.keys()], values: [...words.values()] };
}

async function vouchersAt(address: string, signer: Signer): Promise<{ vouchers: TraitVouchers; token: string }> {
  const vouchers = TraitVouchers__factory.connect(parseAddress(address), signer);
  const domain = await unlessRefused(vouchers.eip712Domain());
  if (domain?.name !== "TraitVouchers")
    throw new TraitkitError(`there is no TraitVouchers at ${address} on this chain.`);
  return { vouchers, token: await vouchers.TOKEN() };
}

async function send(
  json: SignedVoucher,
  sender: Signer,
  call: (vouchers: TraitVouchers, signed: SignedVoucher) => Promise<ContractTransactionResponse>,
): Promise<{ receipt: ContractTransactionReceipt; vouchers: TraitVouchers }> {
  const signed = parseVoucher(json);
  const chainId = await chainIdOf(providerOf(sender));
  if (signed.chainId !== chainId) {
    throw new TraitkitError(`the voucher is for chain ${signed.chainId}, and this is chain ${chainId}.`);
  }
  const { vouchers, token } = await vouchersAt(signed.contract, sender);
  try {
    // With one confirmation to wait for, there always is a receipt.
    return { receipt: (await (await call(vouchers, signed)).wait()) as ContractTransactionReceipt, vouchers };
  } catch (error) {
    const fault = faultOf(error);
    const data = fault && revertDataOf(fault);
    if (data === undefined) throw error;
    // The document only lends its names to the message, and may be one that cannot be fetched.
    const traits = (await readTraitDocument(token, sender).catch(() => undefined))?.traits ?? [];
    const reason = explainVoucherRevert(data, traits);
    if (reason === undefined) return explained(Promise.reject(error), traits);
    throw new TraitkitError(`${reason}.`, { cause: error });
  }
}
