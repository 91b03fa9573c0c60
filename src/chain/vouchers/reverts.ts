import { TraitVouchers__factory } from "../../bindings/factories/vouchers/TraitVouchers__factory.js";
import { labelOf, type Trait } from "../../traits/trait.js";
import { ROLES, writerRoleOf } from "../roles.js";

/** The voucher contract's own revert data in words. Undefined for any other, such as the collection's. */
export function explainVoucherRevert(data: string, traits: readonly Trait[]): string | undefined {
  const abi = TraitVouchers__factory.createInterface();
  const error = abi.getError(data.slice(0, 10));
  if (error === null) return undefined;
  const { signer, role, deadline, tokenId, traitKey, holder, account } = abi.decodeErrorResult(error, data).toObject();
  const trait = traits.find(({ key }) => key === traitKey || writerRoleOf(key) === role);
  const named = trait === undefined ? "one of its traits" : labelOf(trait);

  switch (error.name) {
    case "InvalidVoucherSignature":
      return `${signer} did not sign this voucher for this contract and chain`;
    case "SignerLacksRole":
      return `the voucher's signer, ${signer}, may not ${role === ROLES.minter ? "mint" : `write ${named}`}`;
    case "VoucherExpired":
      return `the voucher expired at ${new Date(Number(deadline) * 1000).toISOString()}`;
    case "IssuedInTheFuture":
      return "the voucher's time is more than an hour ahead of the chain's. Check the signer's clock";
    case "VoucherAlreadyUsed":
      return "the voucher has been used";
    case "VoucherIsCancelled":
      return "the voucher was cancelled";
    case "VoucherSuperseded":
      return `a newer voucher has set ${named} of token ${tokenId}`;
    case "EmptyVoucher":
      return "the voucher sets no trait";
    case "HolderChanged":
      return `the voucher is for ${holder}, who does not hold token ${tokenId}`;
    case "FingerprintChanged":
      return `token ${tokenId} has changed since the voucher was signed`;
    case "TokenWasBurned":
      return `token ${tokenId} was burned`;
    case "NoNextId":
      return "only an ERC721A has a next id. Sign the voucher with an id";
    case "CancelDenied":
      return `${account} is neither the voucher's signer nor the collection's owner`;
    default:
      return undefined;
  }
}
