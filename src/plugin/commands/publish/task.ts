import { folderVerb, optional } from "../verb.js";

export default folderVerb("publish", "Pack images and metadata for IPFS, put their links in the folder, and upload")
  .addOption(optional("images", "A folder in which to look for the local images"))
  .addOption(optional("endpoint", "The Kubo RPC API to upload to; its bearer token, if any, is IPFS_API_TOKEN"))
  .addFlag({ name: "uploaded", description: "Record that you have uploaded the CAR files yourself" })
  .setAction(() => import("./action.js"))
  .build();
