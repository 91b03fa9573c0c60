import { termsOf, withTrees, type Phase } from "../../collection/drop/phases.js";
import { singleCall, type Job } from "../../rpc/sender/job.js";
import { deckAbi } from "../deck.js";
import { saleAbi } from "../drop/sale-abi.js";
import { saleCall } from "../drop/state.js";
import { deploymentOf, type Deployment } from "./deployment.js";
import type { LaunchPlan } from "./plan.js";
import type { SalePlan } from "./sale-plan.js";

/** The folder's phases as the sale of the token at `token` takes them. */
export function phasesFor({ wanted }: SalePlan, token: string): Phase[] {
  return withTrees(wanted.phases, token).map(termsOf);
}

export function saleDeployment(
  { deploy, wanted }: SalePlan,
  token: string,
  owner: string,
  phases: Phase[],
): Deployment | undefined {
  return deploy && deploymentOf("DropSale", deploy, [token, owner, wanted.payee, wanted.reserve, phases]);
}

/** The calls that follow a sale's deployment, in order. Nothing is sold before the last of the reserve is minted. */
export function saleJobs(plan: LaunchPlan, { seal, changes, toReserve }: SalePlan, token: string, sale: string): Job[] {
  const { config, tokens } = plan.collection;
  const sealing: [string, bigint, number, boolean] = [
    sale,
    tokens[0]?.id ?? 0n,
    tokens.length,
    config.drop?.reveal === "shuffle",
  ];
  const setting = (name: string, value: unknown): Job[] =>
    value === undefined ? [] : [saleCall("Setting the sale's terms", sale, name, value)];
  return [
    ...(seal ? [singleCall("Sealing the deck", token, deckAbi.encodeFunctionData("sealDeck", sealing))] : []),
    ...setting("setPayee", changes.payee),
    ...setting("setPhases", changes.phases),
    ...setting("setAdapter", changes.adapter),
    {
      label: "Minting the reserve",
      count: toReserve,
      most: plan.maxMints,
      request: (start, end) => ({
        to: sale,
        data: saleAbi.encodeFunctionData("mintReserve", [plan.account, end - start]),
      }),
    },
  ];
}
