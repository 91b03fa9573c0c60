import { readHead } from "../../../collection/folder.js";
import { beforeSending } from "../../../common/errors.js";
import { readChanges } from "../../../import/changes.js";
import { parseReadFlags, type ReadFlags } from "../../../import/options.js";
import { recall } from "../../../import/remembered.js";
import { command } from "../../command.js";
import type { SendingArgs } from "../../launched.js";
import { sendChanges } from "../../send-changes.js";

export default command<SendingArgs & ReadFlags & { file: string }>(async (args, context) => {
  const { traits } = (await readHead(args.dir)).document;
  const options = { ...parseReadFlags(args), reporter: context.reporter };
  const rows = await readChanges(args.file, traits, options, recall(args.dir)).catch(beforeSending);
  // Any holder can burn a token, and that must not hold up the changes of all others.
  const optional = "ifBurned" as const;
  const changes = rows.map(({ id, place, values }) => ({ id, place: `${place}, token ${id}`, values, optional }));
  return sendChanges(args, context, traits, changes);
});
