import { TraitkitError } from "../../../common/errors.js";
import { counted, quote } from "../../../common/text.js";
import { parseGateway } from "../../../server/art.js";
import { requireFree, serve } from "../../../server/index.js";
import { command, type Outcome } from "../../command.js";
import { withLaunched } from "../../launched.js";

export default command<{ dir: string; port?: string; host?: string; gateway?: string }>(async (args, context) => {
  const { dir, host = "127.0.0.1", port = "7496" } = args;
  if (!/^\d+$/.test(port) || Number(port) > 65_535) {
    throw new TraitkitError(`--port ${quote(port)} is not a whole number from 0 to 65535.`);
  }
  // Node would take an empty host to mean every address.
  if (host.trim() === "") throw new TraitkitError("--host is empty. Give an address such as 127.0.0.1 or 0.0.0.0.");
  const gateway = args.gateway === undefined ? undefined : parseGateway(args.gateway);
  const options = { host, port: Number(port), gateway, reporter: context.reporter };
  await requireFree(options);

  // The outcome is printed as soon as the server is ready, and the connection stays open for as long as that runs.
  return new Promise<Outcome>((resolve, reject) => {
    withLaunched(dir, context, async ({ collection, record, connection }) => {
      const source = { dir, collection, record, provider: connection.provider, temporary: connection.embedded };
      const { url, tokens, close } = await serve(source, options);
      const { chainId, token } = record;
      const hint = connection.embedded
        ? '\nNothing else can reach this chain. To see changes live, launch on "hardhat node" and serve with --network localhost.'
        : "";
      const mint = collection.config.drop ? `\nThe mint page is at ${url}/mint` : "";
      resolve({
        json: { url, address: token.address, chainId, tokens },
        text: `Serving ${counted(tokens, "token")} of ${record.name} at ${url}${mint}\nPress Ctrl+C to stop.${hint}`,
      });
      await new Promise((stop) => process.once("SIGINT", stop).once("SIGTERM", stop));
      await close();
      // With the node down, a request to it may go on retrying for long, and nothing is left to wait for.
    }).then(() => process.exit(), reject);
  });
});
