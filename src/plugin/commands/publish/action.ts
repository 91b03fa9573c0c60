import { dirname } from "node:path";
import { readHead } from "../../../collection/folder.js";
import { counted, table } from "../../../common/text.js";
import { publishFolder } from "../../../services/ipfs/publish.js";
import { command } from "../../command.js";
import { secretOf } from "../../secret.js";

interface Args {
  dir: string;
  images?: string;
  endpoint?: string;
  uploaded: boolean;
}

export default command(async ({ dir, images, endpoint: url, uploaded }: Args, { hre, reporter }) => {
  if (hre.globalOptions.network) reporter.note("nft publish packs the folder's tokens, and does not read the network.");
  const endpoint = url === undefined ? undefined : { url, token: await secretOf(hre, "IPFS_API_TOKEN") };
  const result = await publishFolder(dir, { images, endpoint, uploaded, reporter });

  const rows = (["images", "metadata", "traits"] as const).flatMap((part) => {
    const car = result[part];
    if (car === undefined) return [];
    return [[part, `ipfs://${car.root}`, counted("files" in car ? car.files : 1, "file"), counted(car.bytes, "byte")]];
  });
  const isHosted = (await readHead(dir)).config.metadata.mode === "hosted";
  const lines = [
    table(rows),
    `metadata.uri is ${result.uri}${isHosted ? "" : ', which a contract uses once metadata.mode is "hosted"'}.`,
    result.uploaded
      ? endpoint === undefined
        ? "Recorded as uploaded."
        : "Uploaded and pinned, with the same roots."
      : `Nothing was uploaded, so no one can follow these links yet. Give --endpoint, or upload the CAR files in ${dirname(result.metadata.path)} and run this again with --uploaded.`,
  ];
  return { json: result, text: lines.join("\n") };
});
