import { folderVerb, optional } from "../verb.js";

export default folderVerb("relay", "Follow confirmed changes, and push them to services that ignore events")
  .addOption(optional("to", "Any of immutable, opensea, jsonl and near, joined by commas (default jsonl)"))
  .addFlag({ name: "once", description: "Catch up and exit" })
  .addFlag({ name: "all", description: "Push every token, changed or not" })
  .addFlag({ name: "fromNow", description: "Give a service that is named for the first time only later changes" })
  .addFlag({ name: "stacks", description: "For immutable: refresh a stack that changed alike by its metadata_id" })
  .addOption(optional("confirmations", "Blocks that must hold or follow a change before it is pushed"))
  .addOption(optional("state", "The file that keeps the progress (default deployments/<chainId>.relay)"))
  .addOption(optional("immutableUrl", "In place of Immutable's own API; the key is IMMUTABLE_API_KEY"))
  .addOption(optional("immutableChain", "Immutable's name for the chain, such as imtbl-zkevm-testnet"))
  .addOption(optional("openseaUrl", "In place of OpenSea's own API; the key is OPENSEA_API_KEY"))
  .addOption(optional("openseaChain", "OpenSea's name for the chain, such as base"))
  .setAction(() => import("./action.js"))
  .build();
