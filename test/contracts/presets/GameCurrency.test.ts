import { expect } from "chai";
import { ROLES } from "../../../src/chain/roles.js";
import { as, refuses, returns, useFixture } from "../../support/evm.js";
import { jsonIn } from "../../support/launch.js";

describe("GameCurrency", () => {
  const [name, description, image] = ['Gold "coins"', "Back\\slash\n\x01🙂", "ipfs://coin"];
  const f = useFixture(async ({ deploy, admin }) => ({
    coin: await deploy("GameCurrency", name, "GOLD", admin, description, image),
  }));

  it("gives ERC-1046 JSON that agrees with the contract, whatever the text", async () => {
    const json = { interop: { erc1046: true }, name, symbol: "GOLD", decimals: 18, description, image };
    expect(jsonIn(await f.coin.tokenURI())).to.deep.equal(json);
    await returns(Promise.all([f.coin.name(), f.coin.symbol(), f.coin.decimals()]), [name, "GOLD", 18]);
  });

  it("leaves empty fields out of its JSON", async () => {
    const bare = await f.deploy("GameCurrency", "Gold", "", f.admin, "", "");
    expect(jsonIn(await bare.tokenURI())).to.deep.equal({ interop: { erc1046: true }, name: "Gold", decimals: 18 });
  });

  it("is minted by minters only, whom only the admin names", async () => {
    const stranger = as(f.coin, f.stranger);
    await refuses(stranger.mint(f.holder, 1), "AccessControlUnauthorizedAccount", f.stranger, ROLES.minter);
    await refuses(
      stranger.grantRole(ROLES.minter, f.stranger),
      "AccessControlUnauthorizedAccount",
      f.stranger,
      ROLES.admin,
    );
    await f.coin.grantRole(ROLES.minter, f.stranger);
    await stranger.mint(f.holder, 5);
    await returns(f.coin.balanceOf(f.holder), 5);
  });

  it("is transferred and burned by its holder, and by others only within an allowance", async () => {
    const holder = as(f.coin, f.holder);
    await f.coin.mint(f.holder, 10);
    await holder.transfer(f.other, 1);
    await holder.burn(2);
    await holder.approve(f.admin, 3);
    await f.coin.burnFrom(f.holder, 3);
    await refuses(f.coin.burnFrom(f.holder, 1), "ERC20InsufficientAllowance", f.admin, 0, 1);
    await returns(
      Promise.all([f.coin.balanceOf(f.holder), f.coin.balanceOf(f.other), f.coin.totalSupply()]),
      [4, 1, 5],
    );
  });
});
