import { expect } from "chai";
import { hexlify, toUtf8Bytes, ZeroAddress } from "ethers";
import { ROLES } from "../../../src/chain/roles.js";
import { encodeMintingBlob } from "../../../src/traits/blueprint.js";
import { as, emits, refuses, returns, useFixture } from "../../support/evm.js";

describe("MintForProxy", () => {
  const [blob, blueprint] = [encodeMintingBlob(7n, "100,water"), hexlify(toUtf8Bytes("100,water"))];
  const f = useFixture(async ({ deploy, admin }) => {
    const token = await deploy("DataOnlyERC721");
    return {
      token,
      proxy: await deploy("MintForProxy", token, token.interface.getFunction("safeMint")!.selector, admin),
    };
  });

  it("mints through the token's own function, and keeps the blueprint", async () => {
    const sent = f.proxy.mintFor(f.holder, 1, blob);
    await emits(sent, ["AssetMinted", f.holder, 7, blueprint], ["Transfer", ZeroAddress, f.holder, 7]);
    await returns(Promise.all([f.token.ownerOf(7), f.proxy.blueprints(7)]), [f.holder, blueprint]);
  });

  it("serves minters only, one token at a time, from a strict blob", async () => {
    const stranger = as(f.proxy, f.stranger);
    await refuses(stranger.mintFor(f.holder, 1, blob), "AccessControlUnauthorizedAccount", f.stranger, ROLES.minter);
    await f.proxy.grantRole(ROLES.minter, f.stranger);
    for (const quantity of [0, 2])
      await refuses(stranger.mintFor(f.holder, quantity, blob), "InvalidMintAmount", quantity);
    await refuses(stranger.mintFor(f.holder, 1, toUtf8Bytes("{7}:{abc")), "MalformedMintingBlob");
  });

  it("refuses an id that exists, or that it minted before a burn", async () => {
    await f.token.safeMint(f.holder, 7);
    await refuses(f.proxy.mintFor(f.holder, 1, blob), "TokenAlreadyMinted", 7);
    await f.token.burn(7);
    await f.proxy.mintFor(f.holder, 1, encodeMintingBlob(7n));
    await f.token.burn(7);
    await refuses(f.proxy.mintFor(f.holder, 1, blob), "TokenAlreadyMinted", 7);
  });

  it("passes the token's refusal on, and keeps no blueprint then", async () => {
    await refuses(f.proxy.mintFor(ZeroAddress, 1, blob), "ERC721InvalidReceiver", ZeroAddress);
    expect(await f.proxy.blueprints(7)).to.equal("0x");
  });

  for (const mint of ["mint", "mintAndPassOn"]) {
    it(`mints no run of tokens through an ERC721A's ${mint}, which takes a quantity`, async () => {
      const token = await f.deploy("QuantityERC721A");
      const proxy = await f.deploy("MintForProxy", token, token.interface.getFunction(mint)!.selector, f.admin);
      for (const id of [2n, 500n])
        await refuses(proxy.mintFor(f.holder, 1, encodeMintingBlob(id, "x")), "OtherTokensMinted", id);
    });
  }

  it("mints an id between two that exist", async () => {
    for (const id of [6, 8]) await f.token.safeMint(f.holder, id);
    await f.proxy.mintFor(f.holder, 1, blob);
    await returns(f.token.balanceOf(f.holder), 3);
  });

  it("notices a mint function whose second argument is an amount", async () => {
    const coin = await f.deploy("GameCurrency", "Gold", "GOLD", f.admin, "", "");
    const proxy = await f.deploy("MintForProxy", coin, coin.interface.getFunction("mint")!.selector, f.admin);
    await coin.grantRole(ROLES.minter, proxy);
    await refuses(proxy.mintFor(f.holder, 1, blob), "TokenNotMinted", 7);
  });
});
