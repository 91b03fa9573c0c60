import { AbiCoder, concat, getBytes, Interface, keccak256, ZeroAddress, ZeroHash } from "ethers";
import { timeText } from "../../collection/drop/phases.js";
import { counted, listed } from "../../common/text.js";
import { unlessRefused } from "../../rpc/optional-view.js";
import { labelOf, type Trait } from "../../traits/trait.js";
import { collectionAt, type Compiled } from "../contracts.js";
import type { Access } from "../operate/access.js";
import { readLayout } from "../reader.js";
import { withoutMetadata } from "../released/code.js";
import { ROLES, writerRoleOf } from "../roles.js";
import { phaseAt } from "./offer.js";
import { saleAt, type Drop } from "./state.js";

/** Mirrors contracts/drop/SalePhases.sol. */
const LONGEST_EXTENSION = 90 * 86_400;

/** Something that the team can still do, and the accounts that can. */
export interface Power {
  power: string;
  accounts: string[];
}

/** What a buyer trusts the team not to abuse, as the chain has it now. */
export async function readPowers(drop: Drop, access: Access, traits: readonly Trait[]): Promise<Power[]> {
  const token = collectionAt(drop.address, drop.provider);
  const [isFrozen, layout, { hosted }] = await Promise.all([
    token.metadataFrozen(),
    readLayout(token),
    token.presentation(),
  ]);
  // The collection's owner can give itself any role.
  const holders = (...ids: string[]): string[] => [
    ...new Set([
      access.owner ?? ZeroAddress,
      ...access.roles.flatMap(({ id, accounts }) => (ids.includes(id) ? accounts : [])),
    ]),
  ];
  const changeable = layout.filter(({ changeLimit, frozen }) => changeLimit > 0 && !frozen).map(({ key }) => key);
  const names = changeable.map((key) => traits.filter((trait) => trait.key === key).map(labelOf)[0] ?? key);
  const isSelling = !drop.closed && phaseAt(drop) !== -1;
  const owner = [drop.owner];

  const all: [applies: boolean, power: string, accounts: string[]][] = [
    [isSelling, "pause the sale, or close it early", owner],
    [
      isSelling,
      `change or add phases that have not ended (price, limits, allowlist), up to ${timeText(drop.latestEnd)}`,
      owner,
    ],
    [isSelling, "name an adapter, which mints unsold tokens without paying the sale", owner],
    [isSelling, "mint unsold tokens without paying the sale, as its adapter", [drop.adapter]],
    [!drop.closed && drop.reserveLeft > 0, `mint ${counted(drop.reserveLeft, "token")} of the reserve`, owner],
    [isSelling || drop.balance > 0n, "change the payee", owner],
    [
      !isFrozen,
      "change how tokens are shown (pictures, text, labels, renderer), and add traits",
      holders(ROLES.metadata),
    ],
    [
      !isFrozen && names.length > 0,
      `change ${listed(names)} of any token${drop.revealed ? "" : ", after the reveal"}`,
      holders(ROLES.writer, ...changeable.map(writerRoleOf)),
    ],
    [!isFrozen, "freeze traits and tokens", holders()],
    [true, "change the royalty", holders()],
  ];
  const powers = all
    .map(([applies, power, accounts]) => ({
      power,
      accounts: accounts.filter((one) => applies && one !== ZeroAddress),
    }))
    .filter(({ accounts }) => accounts.length > 0);
  return hosted
    ? [...powers, { power: "serve other token JSON, which is hosted off the chain", accounts: [] }]
    : powers;
}

/**
 * Whether the sale runs the code of `stock`. The node is asked what that would deploy for this token on this chain, so
 * the values that a constructor builds into code are compared too.
 */
export async function isStockSale(drop: Drop, stock: Compiled): Promise<boolean> {
  const phase = {
    start: 0,
    end: Math.max(1, drop.latestEnd - LONGEST_EXTENSION),
    price: 0,
    perWallet: 1,
    isPublic: true,
    allowlist: ZeroHash,
  };
  const args = [drop.address, drop.address, drop.address, drop.reserve, [phase]];
  const data = concat([stock.bytecode, new Interface(stock.abi).encodeDeploy(args)]);
  const codes = await Promise.all([unlessRefused(drop.provider.call({ data })), drop.provider.getCode(drop.sale)]);
  const [expected, found] = codes.map((code = "0x") => keccak256(withoutMetadata(getBytes(code))));
  // Another constructor could leave the same code with a block already chosen, or with a larger reserve.
  return expected === found && (drop.closed || drop.drawBlock === 0) && drop.reserveLeft <= drop.reserve;
}

/** Whether the renderer or its manifest is another than at the close, after which the team could know the seed. */
export async function isShownAnew({ closed, address, sale, provider }: Drop): Promise<boolean> {
  if (!closed) return false;
  const { renderer, manifest } = await collectionAt(address, provider).presentation();
  const now = keccak256(AbiCoder.defaultAbiCoder().encode(["address", "address"], [renderer, manifest]));
  return now !== (await saleAt(sale, provider).presentationAtClose());
}
