import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { type Contract, ContractFactory, id as keyOf, Interface, toBeHex } from "ethers";
import hre from "hardhat";
import { openCollection } from "../../../src/chain/client/index.js";
import { accessorsFor } from "../../../src/chain/client/solidity-accessors.js";
import { ROLES } from "../../../src/chain/roles.js";
import { HOLDER, listOf, sampleCollection, scratchDir } from "../../support/formats.js";
import { nft } from "../../support/nft.js";
import { GAME_TRAITS, gameCollection, launchedOnNode } from "../../support/operating.js";
import { compileSources } from "../../support/solc.js";

const labels = (count: number) => Array.from({ length: count }, (_, index) => `Kind ${index + 1}`);
const TRAITS = {
  ...GAME_TRAITS,
  Guild: {
    dataType: { type: "string", valueMappings: { [keyOf("Owls")]: "Owls", [keyOf("Foxes")]: "Foxes" } },
    traitkit: { closed: true },
  },
  Hat: listOf(labels(256)),
  Cape: listOf(labels(255)),
  Speed: { dataType: { type: "decimal", maxValue: 50, valueMappings: { "0x0": 10 } } },
  Title: { dataType: { type: "string", valueMappings: { "0x1": 'A "title" of more than thirty-two bytes' } } },
};

const GAME = `// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;
import {HeroTraits} from "./HeroTraits.sol";
import {HeroTraitsLib as Hero, IGameERC721} from "./HeroTraitsLib.sol";
contract Game {
    using Hero for IGameERC721;
    IGameERC721 heroes;
    constructor(IGameERC721 heroes_) { heroes = heroes_; }
    struct Sheet { Hero.Class class; uint256 level; int256 luck; Hero.Weapon weapon; bool awake; string motto; Hero.Guild guild; uint256 speed; }
    function read(uint256 id) external view returns (Sheet memory s) {
        (s.class, s.level, s.luck, s.weapon) = (heroes.class(id), heroes.level(id), heroes.luck(id), heroes.weapon(id));
        (s.awake, s.motto, s.guild, s.speed) = (heroes.awake(id), heroes.motto(id), heroes.guild(id), heroes.speed(id));
    }
    function has(uint256 id) external view returns (bool, bool) { return (heroes.hasLuck(id), heroes.hasWeapon(id)); }
    function title(uint256 id) external view returns (string memory) { return heroes.title(id); }
    function play(uint256 id) external {
        heroes.addLevel(id, 1);
        heroes.setLuck(id, -150);
        heroes.addLuck(id, -25);
        heroes.compareAndSetWeapon(id, Hero.Weapon.Unset, Hero.Weapon.Bow);
        heroes.setAwake(id, true);
        heroes.setBorn(id, 1767312000);
        heroes.setGold(id, 2 ** 200);
        heroes.setGuild(id, Hero.Guild.Foxes);
        heroes.setHat(id, HeroTraits.HAT_KIND_256);
        heroes.setCape(id, Hero.Cape.Kind255);
    }
    function say(uint256 id, string memory motto, string memory title_) external { heroes.setMotto(id, motto); heroes.setTitle(id, title_); }
    function disarm(uint256 id) external { heroes.clearWeapon(id); heroes.setLuck(id, 0); }
    function pace(uint256 id, uint256 speed) external { heroes.setSpeed(id, speed); }
    function classOf(bytes32 word) external pure returns (Hero.Class) { return Hero.decodeClass(word); }
    function recruit(address to, uint256 id) external {
        (bytes32[] memory keys, bytes32[] memory values) = (new bytes32[](1), new bytes32[](1));
        (keys[0], values[0]) = (HeroTraits.CLASS, Hero.encodeClass(Hero.Class.Ranger));
        heroes.mintWithTraits(to, id, 1, keys, values);
    }
}`;

describe("the Solidity accessors of nft types", () => {
  describe("on the EVM", () => {
    const rig = launchedOnNode(() => gameCollection({ traits: TRAITS }));
    let built: { abi: []; evm: { bytecode: { object: string } } };
    let game: Contract;
    const send = async (name: string, ...args: unknown[]) => (await game[name]!(...args)).wait();
    const refusalOf = (name: string, ...args: unknown[]) =>
      game[name]!.staticCall(...args).then(String, ({ data }) => game.interface.parseError(data)?.name);

    before(async () => {
      const out = scratchDir();
      await nft("types", { dir: rig.dir, out, name: "HeroTraits" });
      const files = ["HeroTraits.sol", "HeroTraitsLib.sol"].map((name) => [
        name,
        readFileSync(join(out, name), "utf8"),
      ]);
      const { messages, contracts } = compileSources({ ...Object.fromEntries(files), "Game.sol": GAME }, [
        "abi",
        "evm.bytecode.object",
      ]);
      expect(messages).to.deep.equal([]);
      built = contracts["Game.sol"].Game;
    });
    beforeEach(async () => {
      game = (await new ContractFactory(built.abi, built.evm.bytecode.object, rig.node.wallet()).deploy(
        rig.address,
      )) as Contract;
      for (const role of [ROLES.writer, ROLES.minter]) await (await rig.contract.grantRole(role, game.target)).wait();
    });

    it("writes what the client reads, and reads it back", async () => {
      expect([...(await game.read!(1))]).to.deep.equal([1n, 1n, 0n, 0n, false, "", 0n, 10n]);
      const [Motto, Title] = ["é".repeat(16), 'A "title" of more than thirty-two bytes'];
      await send("play", 1);
      await send("say", 1, Motto, Title);
      await send("pace", 1, 20);
      await send("recruit", HOLDER, 7);
      const heroes = await openCollection(rig.dir, rig.node.provider);
      expect(await heroes.traits(1)).to.deep.equal({
        ...{ Class: "Knight", Element: "Fire", Level: 2, Luck: -1.75, Weapon: "Bow", Awake: true, Born: 1767312000 },
        ...{ Gold: 2n ** 200n, Guild: "Foxes", Hat: "Kind 256", Cape: "Kind 255", Speed: 20, Motto, Title },
      });
      expect([...(await game.read!(1))]).to.deep.equal([1n, 2n, -175n, 2n, true, Motto, 2n, 20n]);
      expect(await game.title!(1)).to.equal(Title);
      expect((await heroes.traits(7)).Class).to.equal("Ranger");
    });

    it("tells an unset trait from zero", async () => {
      await send("play", 1);
      await send("disarm", 1);
      expect([[...(await game.has!(1))], [...(await game.has!(2))]]).to.deep.equal([
        [true, false],
        [false, false],
      ]);
    });

    it("reverts where a value would be cut or misread", async () => {
      expect(await refusalOf("say", 1, "x".repeat(33), "a")).to.equal("InvalidValue");
      expect(await refusalOf("say", 1, "a\0", "a")).to.equal("InvalidValue");
      expect(await refusalOf("pace", 1, 0)).to.equal("InvalidValue");
      expect(await refusalOf("classOf", toBeHex(3, 32))).to.equal("UnknownValue");
    });
  });

  it("compiles without a warning whatever the names, and gives a clashing name to none", async () => {
    const members = ["IGameERC721", "IGameERC1155"].map((name) => hre.artifacts.readArtifact(name));
    const functions = (await Promise.all(members)).flatMap(({ abi }) =>
      new Interface(abi).fragments.flatMap((one) => (one.type === "function" ? [one.format().split("(")[0]!] : [])),
    );
    const words = [
      ..."type,address,uint8,fixed,bytes,msg,this,at,error,layout,days,Panic,Odd lib,Unknown value,Unset,Hidden,Level,set level".split(
        ",",
      ),
      ...[
        "Blue hat",
        "blue-hat",
        "剣",
        "盾",
        "3D",
        "-1",
        "1",
        '"; } //',
        "*/ a\nb",
        "SPDX-License-Identifier: GPL",
        "\u202eevil",
        "@dev",
        "_key",
      ],
    ];
    const traits = {
      ...Object.fromEntries([...new Set([...words, ...functions, "Trait"])].map((name) => [name, listOf(["A"])])),
      Labels: listOf([...words, ""]),
      Empty: listOf([]),
      Veiled: {
        dataType: { type: "string", valueMappings: { "0x0": "Plain", "0x1": null, "0x5": null } },
        traitkit: { closed: true },
      },
      Said: { dataType: { type: "string", valueMappings: { "0x0": null, "0x1": '"; } //\u202e' } } },
      Odds: { dataType: { type: "decimal", valueMappings: { "0x0": null, "0x1": -0.5 } } },
      Debt: { dataType: { type: "decimal", signed: true, valueMappings: { "0x0": -3 } } },
      Lit: { dataType: { type: "boolean", valueMappings: { "0x0": null, "0x2": false } } },
    };
    const { document } = sampleCollection({ traits, tokens: [] });
    const code = accessorsFor("OddLib", document.traits, "traitkit/contracts/interfaces/IGameCollection.sol");
    expect(compileSources({ "OddLib.sol": code }).messages).to.deep.equal([]);
    const written = [...code.matchAll(/function (\w+)/g)].map(([, name]) => name!);
    expect(written.filter((name) => [...functions, "setLevel", "blueHat"].includes(name))).to.deep.equal([]);
    expect(written).to.include.members(["type_", "setType", "ownerOf_", "trait3d"]);
    expect(code).to.match(/^[\n -~]*$/);
  });
});
