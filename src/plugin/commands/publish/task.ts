import { folderVerb, optional } from "../verb.js";

export default folderVerb("publish", "Pack images and metadata for IPFS, put their links in the folder, and upload")
  .addOption(optional("images", "A folder in which to look for the local images"))
  .addOption(optional("endpoint", "The Kubo RPC API to upload to; its bearer token, if any, is IPFS_API_TOKEN"))
  .setAction(() => import("./action.js"))
  .build();
