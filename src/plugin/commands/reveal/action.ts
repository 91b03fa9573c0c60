import { awaitDrawBlock, drawWindowText, planReveal } from "../../../chain/drop/reveal.js";
import { readDrop } from "../../../chain/drop/state.js";
import { TraitkitError } from "../../../common/errors.js";
import { Tally } from "../../../rpc/sender/spending.js";
import { command, type CommandContext, type Outcome } from "../../command.js";
import { billJson, billText } from "../../cost-report.js";
import { sendOn, withLaunched, type OnChain, type SendingArgs } from "../../launched.js";

export default command<SendingArgs>(async (args, context) => {
  if (args.safe !== undefined) {
    throw new TraitkitError(
      "a draw needs no role, and cannot wait for signers. Run it without --safe, from any account.",
    );
  }
  return withLaunched(args.dir, context, (onChain) => reveal(onChain, args, context), true);
});

async function reveal(onChain: OnChain, args: SendingArgs, context: CommandContext): Promise<Outcome> {
  const [{ provider }, { address }, { dryRun }] = [onChain.connection, onChain.record.token, args];
  const tally = new Tally();
  for (let hasRedrawn = false; ;) {
    const { plan, bill } = await sendOn(onChain, args, context, async (_, account) => {
      const next = await planReveal(await readDrop(address, provider), provider, account);
      if (next.step !== "redraw" || !hasRedrawn) return next;
      throw new TraitkitError("the newly chosen block is out of reach too. Run this again, on a node that keeps up.");
    });
    for (const spent of bill.steps) tally.add(spent.step, spent);
    const { step, effect } = plan;
    const drop = await readDrop(address, provider);

    if (dryRun || step === "draw" || step === "done") {
      const { sale, revealed, seed, drawBlock, redraws } = drop;
      const state = { address, sale, revealed, seed: seed === 0n ? null : String(seed), drawBlock, redraws };
      const rest = step === "draw" || step === "done" ? "" : "\nThe draw comes after that, and cannot be priced yet.";
      return {
        json: { dryRun, step, effect, ...state, ...billJson(tally.bill) },
        text: `${billText(tally.bill, dryRun)}\n${dryRun && plan.jobs.length > 0 ? "Afterwards: " : ""}${effect}${rest}`,
      };
    }
    hasRedrawn ||= step === "redraw";
    context.reporter.note(step === "wait" ? await drawWindowText(drop) : effect);
    if (step === "wait") await awaitDrawBlock(drop, context.reporter);
  }
}
