import { concat, id as hashText, Signature, toBeHex, verifyMessage, type Signer } from "ethers";
import { parseAddress } from "../collection/config.js";
import { parseUint } from "../collection/token.js";
import { at, TraitkitError } from "../common/errors.js";
import { quote } from "../common/text.js";

export interface MintRoyalty {
  recipient: string;
  /** 2.5 is 2.5%. */
  percentage: number;
}

export interface MintToken {
  id: bigint | string;
  /** Empty, if absent. */
  blueprint?: string;
}

export interface MintRequestV1 {
  contract: string;
  /** Who receives the tokens. */
  user: string;
  tokens: readonly MintToken[];
  nonce: number;
}

export interface MintRequestV2 {
  contract: string;
  /** For the tokens that have none of their own. */
  royalties?: readonly MintRoyalty[];
  users: readonly { user: string; tokens: readonly (MintToken & { royalties?: readonly MintRoyalty[] })[] }[];
}

/** An item of `mints` in the body of `POST /v1/mints`. */
export interface SignedMintV1 {
  user: string;
  tokens: { type: "ERC721"; data: { id: string; blueprint: string; token_address: string } }[];
  nonce: number;
  auth_signature: string;
}

/** An item of the array that is the body of `POST /v2/mints`. */
export interface SignedMintV2 {
  users: { user: string; tokens: { id: string; blueprint: string; royalties?: MintRoyalty[] }[] }[];
  royalties?: MintRoyalty[];
  contract_address: string;
  auth_signature: string;
}

export type SignedMint = SignedMintV1 | SignedMintV2;

type MessageSigner = Pick<Signer, "signMessage">;

/**
 * Builds and signs an Immutable X mint request of version 1, which has no royalties.
 *
 * @example const body = { mints: [await signMintV1(owner, { contract, user, tokens: [{ id: 1n }], nonce: 1 })] };
 */
export async function signMintV1(signer: MessageSigner, request: MintRequestV1): Promise<SignedMintV1> {
  const { nonce } = request;
  if (!Number.isSafeInteger(nonce) || nonce < 0)
    throw new TraitkitError(`the nonce ${nonce} is not a whole number from 0 up.`);
  const token_address = addressOf("contract", request.contract);
  const tokens = request.tokens.map((token) => ({
    type: "ERC721" as const,
    data: { ...tokenOf(token), token_address },
  }));
  requireDistinct(tokens.map(({ data }) => data.id));
  return signed(signer, { user: addressOf("user", request.user), tokens, nonce, auth_signature: "" });
}

/**
 * Builds and signs an Immutable X mint request of version 2.
 *
 * @example const body = [await signMintV2(owner, { contract, users: [{ user, tokens: [{ id: 1n, blueprint: "100,water" }] }] })];
 */
export async function signMintV2(signer: MessageSigner, request: MintRequestV2): Promise<SignedMintV2> {
  const users = request.users.map(({ user, tokens }) => ({
    user: addressOf("user", user),
    tokens: tokens.map((token) => ({
      ...tokenOf(token),
      ...at(`token ${token.id}`, () => royaltiesOf(token.royalties)),
    })),
  }));
  requireDistinct(users.flatMap(({ tokens }) => tokens.map(({ id }) => id)));
  const contract_address = addressOf("contract", request.contract);
  return signed(signer, { users, ...royaltiesOf(request.royalties), contract_address, auth_signature: "" });
}

/** The JSON text that a request's signature covers. Its keys differ from the request's, and their order is fixed. */
export function mintSigningText(request: SignedMint): string {
  if ("nonce" in request) {
    const tokens = request.tokens.map(({ type, data: { id, blueprint, token_address } }) => ({
      type,
      data: { id, blueprint, token_address },
    }));
    return JSON.stringify({ ether_key: request.user, tokens, nonce: request.nonce, auth_signature: "" });
  }
  const ordered = (royalties?: MintRoyalty[]): MintRoyalty[] | undefined =>
    royalties?.map(({ recipient, percentage }) => ({ recipient, percentage }));
  const users = request.users.map(({ user, tokens }) => ({
    ether_key: user,
    tokens: tokens.map(({ id, blueprint, royalties }) => ({ id, blueprint, royalties: ordered(royalties) })),
  }));
  const { contract_address, royalties } = request;
  return JSON.stringify({ contract_address, royalties: ordered(royalties), users, auth_signature: "" });
}

/**
 * The account that signed a request. A minter must compare it with the one that it trusts: an altered request gives
 * some other address, not an error.
 */
export function mintSignerOf(request: SignedMint): string {
  if ("nonce" in request && "users" in request) {
    throw new TraitkitError("the request has fields of both versions, and a signature covers only one.");
  }
  const message = hashText(mintSigningText(request));
  try {
    return verifyMessage(message, request.auth_signature);
  } catch {
    throw new TraitkitError("the request's auth_signature is not a valid signature.");
  }
}

// What is signed is the hash's 66 characters, not its 32 bytes, and the last byte is 0 or 1, not 27 or 28.
async function signed<Request extends SignedMint>(signer: MessageSigner, request: Request): Promise<Request> {
  const { r, s, yParity } = Signature.from(await signer.signMessage(hashText(mintSigningText(request))));
  return { ...request, auth_signature: concat([r, s, toBeHex(yParity, 1)]) };
}

// Immutable's two SDKs sign the same text only when addresses are in lower case and empty lists are left out.
function addressOf(role: string, address: string): string {
  return at(role, () => parseAddress(address).toLowerCase());
}

function royaltiesOf(given: readonly MintRoyalty[] = []): { royalties?: MintRoyalty[] } {
  const royalties = given.map(({ recipient, percentage }) => {
    if (!Number.isFinite(percentage) || percentage <= 0 || percentage > 100) {
      throw new TraitkitError(`a royalty is a percentage above 0 and up to 100, not ${percentage}.`);
    }
    return { recipient: addressOf("royalty recipient", recipient), percentage };
  });
  const total = Number(royalties.reduce((sum, { percentage }) => sum + percentage, 0).toFixed(9));
  if (total > 100) throw new TraitkitError(`the royalties add up to ${total}%, which is more than the price.`);
  return royalties.length === 0 ? {} : { royalties };
}

function tokenOf({ id, blueprint = "" }: MintToken): { id: string; blueprint: string } {
  if (/[<>]/.test(blueprint) || !blueprint.isWellFormed()) {
    throw new TraitkitError(
      `token ${id}: the blueprint ${quote(blueprint)} holds <, > or half a character, which a mint request cannot.`,
    );
  }
  return { id: parseUint(id.toString()).toString(), blueprint };
}

function requireDistinct(ids: readonly string[]): void {
  if (ids.length === 0) throw new TraitkitError("a mint request needs at least one token.");
  const seen = new Set<string>();
  for (const id of ids) {
    if (seen.has(id)) throw new TraitkitError(`token ${id} is in the mint request twice.`);
    seen.add(id);
  }
}
