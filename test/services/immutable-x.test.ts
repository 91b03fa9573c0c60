import { expect } from "chai";
import { HDNodeWallet, id as hashText } from "ethers";
import {
  mintSignerOf,
  mintSigningText,
  signMintV1,
  signMintV2,
  type MintRequestV2,
} from "../../src/services/immutable-x.js";
import { failureOf, HOLDER as user } from "../support/formats.js";

const owner = HDNodeWallet.fromPhrase("test test test test test test test test test test test junk");
const contract = "0x5FbDB2315678afecb367f032d93F642f64180aa3";
const artist = "0x3C44CdDdB6a900fa2b585dd299e03d12FA4293BC";

const plain = { contract, users: [{ user, tokens: [{ id: 1n, blueprint: "100,water,2,3" }] }] };
const withRoyalties = {
  contract,
  royalties: [{ percentage: 2.5, recipient: artist }],
  users: [
    { user, tokens: [{ id: 2n, blueprint: "a:{b}", royalties: [{ recipient: user, percentage: 1 }] }, { id: "3" }] },
  ],
};

describe("Immutable X mint requests", () => {
  it("signs a v2 request as Immutable's SDK does, and sends `user` where it signed `ether_key`", async () => {
    const signed = await signMintV2(owner, plain);
    expect(hashText(mintSigningText(signed))).to.equal(
      "0x6b654179cf27741cb0a38080a9e7e929967712434375cd4e109c79319e46d998",
    );
    expect(signed).to.deep.equal({
      users: [{ user: user.toLowerCase(), tokens: [{ id: "1", blueprint: "100,water,2,3" }] }],
      contract_address: contract.toLowerCase(),
      auth_signature:
        "0x6d35948bc1042a18728cef5ca447f08597935ba84305de5425318f5b0daf5f937d6148b90cc97118e9829ab5e65c3608169d7e00fdd7a0e736aee86c3deb8ac000",
    });
  });

  it("signs royalties of the request and of a token as Immutable's SDK does", async () => {
    const signed = await signMintV2(owner, withRoyalties);
    expect(hashText(mintSigningText(signed))).to.equal(
      "0x5d736ecc8b11670444cd2e0acccbdc9e04759663b6559b6d0f764ad6073c1a64",
    );
    expect(signed.auth_signature).to.equal(
      "0xba47fc67fd5b9719a3e0f86554e3046057b42a93c5f4730e7d1b05b20ac9d2ed6da325418b4ca728b021981d9d8c97a188412b18277b3ae39b7bb404d8917e6200",
    );
  });

  it("signs a v1 request to its vector", async () => {
    const signed = await signMintV1(owner, { contract, ...plain.users[0]!, nonce: 1 });
    expect(hashText(mintSigningText(signed))).to.equal(
      "0x7a6842c76404a9ed2ca720728c51044858fb687866dd0a221cbc734ff781e889",
    );
    expect(signed.auth_signature).to.equal(
      "0x5c25eef5e2ce5a85fc2ea0a626bb223bc7df3214ae90eef81786451cb0b4f2bc1802c4564632e17ac8937bb6fee96904d30373a9fca088e471071eab78dc053001",
    );
    expect(mintSignerOf(signed)).to.equal(owner.address);
  });

  it("leaves an empty list of royalties out", async () => {
    expect(await signMintV2(owner, { ...plain, royalties: [] })).to.deep.equal(await signMintV2(owner, plain));
  });

  it("recovers the signer whatever the order of the keys, and another account once the request is altered", async () => {
    const signed = await signMintV2(owner, withRoyalties);
    const reversed = JSON.parse(JSON.stringify(signed), (_, value) =>
      value.constructor === Object ? Object.fromEntries(Object.entries(value).reverse()) : value,
    );
    expect(mintSignerOf(reversed)).to.equal(owner.address);
    reversed.users[0].tokens[1].id = "4";
    expect(mintSignerOf(reversed)).not.to.equal(owner.address);
    expect(() => mintSignerOf({ ...signed, auth_signature: "0x12" })).to.throw("not a valid signature");
  });

  it("does not let a v1 signature vouch for v2 fields put beside it", async () => {
    const signed = await signMintV1(owner, { contract, ...plain.users[0]!, nonce: 1 });
    const mixed = { ...(await signMintV2(owner, withRoyalties)), ...signed };
    expect(() => mintSignerOf(mixed)).to.throw("both versions");
  });

  const tokens = (...tokens: MintRequestV2["users"][0]["tokens"]) => ({ users: [{ user, tokens }] });
  const shares = (...percentages: number[]) => ({
    royalties: percentages.map((percentage) => ({ recipient: artist, percentage })),
  });
  for (const [what, change, message] of [
    ["no token", tokens(), "at least one token"],
    ["an id twice", tokens({ id: 7n }, { id: "007" }), "token 7 is in the mint request twice"],
    ["an id past uint256", tokens({ id: 2n ** 256n }), "not a valid token id"],
    ["an angle bracket", tokens({ id: 7n, blueprint: "a<b" }), 'token 7: the blueprint "a<b"'],
    ["a mistyped address", { contract: contract.replace("Fb", "fb") }, "contract: the address"],
    ["a royalty that is no number", shares(NaN), "not NaN"],
    ["royalties above the price", shares(60, 40.5), "add up to 100.5%"],
  ] as const) {
    it(`refuses a request with ${what}`, async () => {
      expect(await failureOf(signMintV2(owner, { ...plain, ...change }))).to.include(message);
    });
  }

  it("refuses a nonce that is not a whole number", async () => {
    expect(await failureOf(signMintV1(owner, { contract, ...plain.users[0]!, nonce: 1.5 }))).to.include(
      "the nonce 1.5",
    );
  });
});
