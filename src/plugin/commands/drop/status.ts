import { ZeroAddress } from "ethers";
import { PRESETS } from "../../../chain/contracts.js";
import { phaseAt, phaseName, stageOf, STOPPED } from "../../../chain/drop/offer.js";
import { isShownAnew, isStockSale, readPowers } from "../../../chain/drop/powers.js";
import { drawWindowText, revealStepOf } from "../../../chain/drop/reveal.js";
import { saleCode } from "../../../chain/drop/sale-code.js";
import { coinText } from "../../../chain/drop/sale-errors.js";
import type { Drop } from "../../../chain/drop/state.js";
import { readAccess } from "../../../chain/operate/access.js";
import { timeText } from "../../../collection/drop/phases.js";
import { groupBy } from "../../../common/batches.js";
import { counted, grouped, quote, table } from "../../../common/text.js";
import type { CommandContext, Outcome } from "../../command.js";
import type { OnChain } from "../../launched.js";
import { ownContracts } from "../../own-contracts.js";
import { phaseJson, phaseTable } from "../../phase-report.js";

const SOURCES = {
  randao: "the beacon chain's randomness in one block",
  blockHash: "the hash of one block, which that block's producer can influence",
  arbitrumBlockHash: "the hash of one Arbitrum block, which the sequencer can influence",
};

/** The state of a drop, for its team and for a buyer. Only the phases' names are taken from the folder. */
export async function status(dir: string, drop: Drop, onChain: OnChain, { hre }: CommandContext): Promise<Outcome> {
  const { collection, record, history } = onChain;
  const { config, document } = collection;
  const phases = drop.phases.map((phase, index) => ({ ...phase, name: phaseName(config.drop?.phases ?? [], index) }));
  const [stage, phase] = [stageOf(drop), drop.closed ? undefined : phases[phaseAt(drop)]];
  const access = await readAccess(record, drop.provider, document.traits, history);
  const powers = await readPowers(drop, access, document.traits);
  const stockSale = await isStockSale(drop, await saleCode(ownContracts(hre)));
  const shownAnew = await isShownAnew(drop);
  const { address, sale, size, sold, reserve, closed, paused, revealed, redraws, payee, balance, withdrawn } = drop;

  const now = {
    ...STOPPED,
    selling: `${quote(phase?.name ?? "")} is open until ${timeText(phase?.end ?? 0)}`,
    waiting: `${quote(phase?.name ?? "")} opens at ${timeText(phase?.start ?? 0)}`,
  };
  const rows = [
    [config.name, address],
    [
      "Sale",
      `${sale}, ${stockSale ? "with Traitkit's own code" : "whose code is NOT that of this release of Traitkit"}`,
    ],
    ["Now", now[stage]],
    ["Sold", `${grouped(sold)} of ${grouped(size - reserve)}, beside a reserve of ${grouped(reserve)}`],
    [
      "Takings",
      `${coinText(balance + withdrawn)} of the chain's coin, of which ${coinText(balance)} waits for ${payee}`,
    ],
    ["Reveal", await revealText(dir, drop)],
    ...(redraws > 0
      ? [["Redraws", `${counted(redraws, "chosen block")} passed undrawn, with an outcome that anyone could see`]]
      : []),
  ];
  const lists = [...groupBy(powers, ({ accounts }) => accounts.join(", ") || "Whoever runs the server")].map(
    ([who, held]) => `${who} can still:\n${held.map(({ power }) => `  - ${power}`).join("\n")}`,
  );
  if (shownAnew) lists.push("Since the close, the team has changed the pictures, text, labels or renderer.");
  if (record.token.contract !== PRESETS[record.standard]) {
    lists.push(`The token is the team's own contract, ${record.token.contract}, whose code may give more powers.`);
  }
  return {
    json: {
      ...{ address, sale, stockSale, stage, phase: phase?.name ?? null, size, reserve, sold, minted: drop.dealt },
      ...{
        paused,
        closed,
        revealed,
        shuffled: drop.isShuffled,
        source: drop.source,
        drawBlock: drop.drawBlock,
        redraws,
      },
      seed: drop.seed === 0n ? null : String(drop.seed),
      ...{ payee, takings: String(balance + withdrawn), balance: String(balance) },
      adapter: drop.adapter === ZeroAddress ? null : drop.adapter,
      phases: phases.map(phaseJson),
      shownAnew,
      powers,
    },
    text: [table(rows), phaseTable(phases), ...lists].join("\n\n"),
  };
}

async function revealText(dir: string, drop: Drop): Promise<string> {
  const [block, run] = [`block ${grouped(drop.drawBlock)}`, `Anyone may run "nft reveal ${dir}".`];
  if (!drop.isShuffled) return "none: each id shows its own row";
  const step = await revealStepOf(drop);
  if (step === "done") return `done, by ${block}`;
  if (step === "close") return `after the close, by ${SOURCES[drop.source]}${phaseAt(drop) === -1 ? `. ${run}` : ""}`;
  return step === "redraw" ? `${block} passed out of reach. ${run}` : `due. ${await drawWindowText(drop)} ${run}`;
}
