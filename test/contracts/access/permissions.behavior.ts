import { expect } from "chai";
import { ZeroAddress, type FunctionFragment } from "ethers";
import { ROLES, writerRoleOf } from "../../../src/chain/roles.js";
import { encodeMintingBlob } from "../../../src/traits/blueprint.js";
import { as, refusalOf, word, type Evm } from "../../support/evm.js";
import { BARE, KEY, NEXT, UNKNOWN_KEY, type Preset } from "../../support/preset.js";
import { numberSpec } from "../traits/TraitRegistry.behavior.js";

/** Each has the one power that its name says. `nickWriter` has the role for the trait Nick, which holders write too. */
const ACTORS = [
  "owner",
  "heir",
  "minter",
  "writer",
  "nickWriter",
  "metadata",
  "renderer",
  "holder",
  "operator",
  "stranger",
] as const;
type Actor = (typeof ACTORS)[number];
/** `pastTheGuard`: the error with which the call then ends, where the fixture is not in a state to take it. */
type Row = [who: readonly Actor[], args: (p: Preset) => unknown[] | Promise<unknown[]>, pastTheGuard?: string];

const WRITERS: Actor[] = ["writer", "nickWriter"];
const MOVERS: Actor[] = ["holder", "operator"];
const NICK = word("Al");

const COMMON: Record<string, Row> = {
  transferOwnership: [["owner"], (p) => [p.other]],
  acceptOwnership: [["heir"], () => []],
  renounceOwnership: [["owner"], () => []],
  grantRole: [["owner"], (p) => [ROLES.minter, p.other]],
  revokeRole: [["owner"], (p) => [ROLES.minter, p.other]],
  renounceRole: [["holder"], (p) => [ROLES.minter, p.holder]],
  setRoyalty: [["owner"], (p) => [p.other, 500]],
  limitTraitChanges: [["owner"], () => [KEY.Level, 1]],
  freezeTrait: [["owner"], () => [KEY.Level]],
  freezeTokens: [["owner"], () => [[1]]],
  freezeMetadata: [["owner"], () => []],

  defineTraits: [["metadata"], () => [[numberSpec(UNKNOWN_KEY)]]],
  extendMaxValue: [["metadata"], () => [KEY.Level, 100]],
  addLabels: [["metadata"], () => [KEY.Class, 4, []]],
  setPresentation: [["metadata"], (p) => [p.record.renderer!.address, p.record.manifest, false]],
  refresh: [["metadata", "renderer"], () => [1, 2]],

  setTrait: [[...WRITERS, "holder"], () => [1, KEY.Nick, NICK]],
  setTraits: [[...WRITERS, "holder"], () => [1, [KEY.Nick], [NICK]]],
  compareAndSetTrait: [[...WRITERS, "holder"], () => [1, KEY.Nick, word(0), NICK]],
  adjustTrait: [["writer"], () => [1, KEY.Level, 1]],
  setTraitList: [WRITERS, () => [KEY.Nick, [1], [NICK]]],
  setTraitListUniform: [WRITERS, () => [KEY.Nick, [1], NICK]],
  setTraitRange: [WRITERS, () => [KEY.Nick, 1, [NICK]]],
  setTraitRangeUniform: [WRITERS, () => [KEY.Nick, 1, 1, NICK]],
  loadTraits: [["writer"], (p) => [[p.pack(BARE, [{ Nick: NICK }])]]],
  writeData: [["holder"], () => [1, word(1)]],

  mintLots: [["minter"], (p) => [[[p.other, NEXT, NEXT, 1]], []]],
  mintWithTraits: [["minter"], (p) => [p.other, NEXT, 1, [KEY.Class], [word(1)]]],
  setApprovalForAll: [ACTORS, (p) => [p.other, true]],
};

const ERC721: Record<string, Row> = {
  approve: [MOVERS, (p) => [p.other, 1]],
  transferFrom: [MOVERS, (p) => [p.holder, p.other, 1]],
  "safeTransferFrom(address,address,uint256)": [MOVERS, (p) => [p.holder, p.other, 1]],
  "safeTransferFrom(address,address,uint256,bytes)": [MOVERS, (p) => [p.holder, p.other, 1, "0x"]],
  burn: [MOVERS, () => [1]],
};

/** Attaching takes two roles, and the others a dealer, so no actor here is admitted. The deck's tests admit them. */
const DECK: Record<string, Row> = {
  attachDeck: [[], (p) => [p.groupOf(KEY.Class), NEXT, NEXT, [p.record.manifest], p.record.renderer!.address]],
  sealDeck: [["owner"], (p) => [p.receiver, NEXT, 1, false], "DeckCannotBeSealed"],
  deal: [[], (p) => [p.other, 1]],
  revealDeck: [[], () => [1]],
  mintTo: [[], (p) => [p.other, 1]],
};

const BLUEPRINTS: Record<string, Row> = {
  mintFor: [["minter"], (p) => [p.other, 1, encodeMintingBlob(NEXT, "1,Mage,,")]],
  setBlueprintDecoder: [["metadata"], () => [ZeroAddress]],
};

const TABLES: Record<Preset["standard"], Record<string, Row>> = {
  erc721: { ...COMMON, ...ERC721, ...DECK, ...BLUEPRINTS, mint: [["minter"], (p) => [p.other, NEXT]] },
  erc721a: { ...COMMON, ...ERC721, ...DECK },
  erc1155: {
    ...COMMON,
    ...BLUEPRINTS,
    mint: [["minter"], (p) => [p.other, NEXT, 1]],
    mintBatch: [["minter"], (p) => [p.other, [NEXT], [1], "0x"]],
    mintCollection: [["minter"], (p) => [p.other, 1]],
    safeTransferFrom: [MOVERS, (p) => [p.holder, p.other, 1, 1, "0x"]],
    safeBatchTransferFrom: [MOVERS, (p) => [p.holder, p.other, [1], [1], "0x"]],
    burn: [MOVERS, (p) => [p.holder, 1, 1]],
    keepItemsForGood: [["owner"], () => []],
    tightenSupply: [["owner"], () => [1, 5]],
    burnBatch: [MOVERS, (p) => [p.holder, [1], [1]]],
  },
};

/** The errors that say "not you", as against "not that". */
const DENIALS =
  /Unauthorized|BadConfirmation|TraitWriteDenied|NotTheHolder|InsufficientApproval|InvalidApprover|MissingApproval|NotOwnerNorApproved|NotTheDealer/;

async function castActors(p: Preset): Promise<Record<Actor, string>> {
  const [heir, minter, writer, nickWriter, metadata] = (await p.ethers.getSigners()).slice(5);
  const grants: [string, Evm["admin"]][] = [
    [ROLES.minter, minter],
    [ROLES.writer, writer],
    [ROLES.metadata, metadata],
  ];
  for (const [role, account] of grants) {
    await p.token.grantRole(role, account);
    await p.token.renounceRole(role, p.admin);
  }
  await p.token.grantRole(writerRoleOf(KEY.Nick), nickWriter);
  await p.token.transferOwnership(heir);
  await as(p.token, p.holder).setApprovalForAll(p.operator, true);
  const { admin: owner, holder, operator, stranger } = p;
  const accounts = { owner, heir, minter, writer, nickWriter, metadata, holder, operator, stranger };
  const addresses = Object.entries(accounts).map(([name, { address }]) => [name, address]);
  return { ...Object.fromEntries(addresses), renderer: p.record.renderer!.address };
}

export function shouldGuardEveryFunction(p: Preset): void {
  const table = TABLES[p.standard];

  describe("who may call what", () => {
    it("is written down for every function that changes state", () => {
      const abi = p.token.interface;
      const changing = abi.fragments.filter((each) => each.type === "function" && !(each as FunctionFragment).constant);
      const listed = Object.keys(table).map((name) => abi.getFunction(name)!.format());
      expect(listed).to.have.members(changing.map((each) => each.format()));
    });

    it("admits exactly those whom the table names, and denies all others", async () => {
      const actors = await castActors(p);
      const admitted: Record<string, Actor[]> = {};
      for (const [name, [, argsOf, pastTheGuard]] of Object.entries(table)) {
        const { to, data } = await p.token[name].populateTransaction(...(await argsOf(p)));
        admitted[name] = [];
        for (const actor of ACTORS) {
          const call = p.provider.request({ method: "eth_call", params: [{ from: actors[actor], to, data }] });
          const refusal = await refusalOf(call);
          if (refusal?.[0] === pastTheGuard) admitted[name].push(actor);
          else expect(refusal?.[0], `${name} by ${actor}`).to.match(DENIALS);
        }
      }
      expect(admitted).to.deep.equal(Object.fromEntries(Object.entries(table).map(([name, [who]]) => [name, who])));
    });
  });
}
