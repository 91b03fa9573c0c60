import { ponder } from "ponder:registry";
import { Orphaned } from "./node.js";
import { idsFrom, listed, ranged } from "./rows.js";
import { target } from "./setup.js";
import { stepOf, type Db, type LogEvent, type Step } from "./step.js";
import { transfer, transferCopies, writeData } from "./tokens.js";
import { openCollection, updateDocument } from "./traits.js";
import { updateTrait } from "./values.js";

/** On no chain does Ponder take a block for final sooner than this. */
const LEAST_FINALITY = 30;

function handler<Args>(handle: (step: Step, args: Args) => Promise<void>) {
  return async ({ event, context }: { event: LogEvent & { args: Args }; context: { db: Db } }): Promise<void> => {
    const step = stepOf(context.db, event);
    try {
      await openCollection(step);
      await handle(step, event.args);
    } catch (error) {
      // Ponder is about to see the reorganisation too, and will roll back whatever this block wrote. It would not for
      // a block that it took for final.
      if (!(error instanceof Orphaned) || step.place.block <= target.head - LEAST_FINALITY) throw error;
      console.warn(error.message);
    }
  };
}

ponder.on(
  "Token:Transfer",
  handler((step, { id, from, to }) => transfer(step, [id], from, to)),
);
ponder.on(
  "Token:ConsecutiveTransfer",
  handler((step, { firstId, lastId, from, to }) => transfer(step, idsFrom(firstId, lastId), from, to)),
);
ponder.on(
  "Token:TransferSingle",
  handler((step, { from, to, id, amount }) => transferCopies(step, { from, to, ids: [id], amounts: [amount] })),
);
ponder.on("Token:TransferBatch", handler(transferCopies));

ponder.on(
  "Token:TraitUpdated",
  handler((step, { key, id, word }) => updateTrait(step, key, listed(step, [id]), word)),
);
ponder.on(
  "Token:TraitUpdatedList",
  handler((step, { key, ids }) => updateTrait(step, key, listed(step, ids))),
);
ponder.on(
  "Token:TraitUpdatedListUniformValue",
  handler((step, { key, ids, word }) => updateTrait(step, key, listed(step, ids), word)),
);
ponder.on(
  "Token:TraitUpdatedRange",
  handler((step, { key, firstId, lastId }) => updateTrait(step, key, ranged(step, firstId, lastId))),
);
ponder.on(
  "Token:TraitUpdatedRangeUniformValue",
  handler((step, { key, firstId, lastId, word }) => updateTrait(step, key, ranged(step, firstId, lastId), word)),
);

ponder.on("Token:TraitMetadataURIUpdated", handler(updateDocument));
ponder.on(
  "Token:DataUpdated",
  handler((step, { id, newData }) => writeData(step, id, newData, "event")),
);
