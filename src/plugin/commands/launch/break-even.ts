import { grouped } from "../../../common/text.js";
import type { Bill } from "../../../rpc/sender/spending.js";

/** What a clone saves against a full deployment, and after how many transactions their dearer calls have used that up. */
export function breakEven(clone: Bill, full: Bill, callGas: bigint): { json: object; text: string } {
  const saving = full.gasUsed - clone.gasUsed;
  const calls = saving > 0n ? saving / callGas : 0n;
  const dearer = `Each later transaction to it costs about ${grouped(callGas)} gas more`;
  const text =
    saving > 0n
      ? `The clone saves ${grouped(saving)} gas. ${dearer}, so it breaks even at ${grouped(calls)} transactions.`
      : `The clone costs ${grouped(-saving)} gas more than a full deployment, and never breaks even. ${dearer}. ` +
        "The first clone on a chain pays for the implementation, which only later ones get for nothing.";
  return { json: { cloneSaves: saving, cloneBreaksEvenAt: calls }, text };
}
