// The server of art.ts, in a process of its own so that its memory can be told from the chain's.
import { JsonRpcProvider } from "ethers";
import { requireRecord } from "../src/chain/deployment-record.js";
import { readFolder } from "../src/collection/folder.js";
import { serve } from "../src/server/index.js";

const [dir = "", nodeUrl] = process.argv.slice(2);
const provider = new JsonRpcProvider(nodeUrl);
const source = { dir, collection: await readFolder(dir), record: await requireRecord(dir, provider), provider };
const { url } = await serve(source, { host: "127.0.0.1", port: 0 });
process.on("message", () => process.send?.(process.memoryUsage.rss() / 2 ** 20));
process.on("disconnect", () => process.exit());
process.send?.(url);
