import { readLiveCollection } from "../chain/live-collection.js";
import type { Collection } from "../collection/collection.js";
import type { CommandContext } from "./command.js";
import { withLaunched } from "./launched.js";

/** The folder's head and text, with the tokens, holders and values of the chain that the command runs on. */
export function liveCollection(dir: string, context: CommandContext): Promise<Collection> {
  return withLaunched(dir, context, ({ collection, record, connection, history }) =>
    readLiveCollection(collection, record, connection.provider, history),
  );
}
