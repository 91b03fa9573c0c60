import type { HardhatRuntimeEnvironment } from "hardhat/types/hre";
import type { DeploymentRecord } from "../../../chain/deployment-record.js";
import { TraitkitError } from "../../../common/errors.js";
import { counted, grouped, listed, quote } from "../../../common/text.js";
import type { Dialect, Endpoint } from "../../../services/api.js";
import { IMMUTABLE, immutablePlace } from "../../../services/immutable.js";
import { OPENSEA, openSeaPlace } from "../../../services/opensea.js";
import { relay, type RelayReport } from "../../../services/relay/index.js";
import type { Sink } from "../../../services/relay/sink.js";
import { immutableSink } from "../../../services/relay/sinks/immutable.js";
import { jsonLinesSink } from "../../../services/relay/sinks/jsonl.js";
import { nearSink } from "../../../services/relay/sinks/near.js";
import { openSeaSink } from "../../../services/relay/sinks/opensea.js";
import { relayStatePath } from "../../../services/relay/state.js";
import { command } from "../../command.js";
import { senderOptions } from "../../connection.js";
import { withLaunched } from "../../launched.js";
import { secretOf } from "../../secret.js";

interface Args {
  dir: string;
  json: boolean;
  to?: string;
  once: boolean;
  all: boolean;
  fromNow: boolean;
  stacks: boolean;
  confirmations?: string;
  state?: string;
  immutableUrl?: string;
  immutableChain?: string;
  openseaUrl?: string;
  openseaChain?: string;
}

const SERVICES = { immutable: [IMMUTABLE, immutablePlace], opensea: [OPENSEA, openSeaPlace] } as const;
const NAMES = ["immutable", "opensea", "jsonl", "near"] as const;
type Name = (typeof NAMES)[number];
type Service = keyof typeof SERVICES;

const isService = (name: Name): name is Service => name in SERVICES;

export default command<Args>(async (args, context) => {
  const names = namesOf(args);
  return withLaunched(args.dir, context, async ({ record, connection }) => {
    const { provider, embedded } = connection;
    if (embedded && names.some(isService)) {
      throw new TraitkitError("No service can see the embedded chain. Give --network, or rehearse with --to jsonl.");
    }
    const { confirmations } = senderOptions(args, connection);
    const sinks: Sink[] = [];
    for (const name of names) sinks.push(await sinkOf(name, args, record, context.hre));

    // Nothing else makes blocks on the embedded chain, so there is nothing to follow or to keep.
    const run = embedded
      ? { once: true }
      : { once: args.once, confirmations, statePath: args.state || relayStatePath(args.dir, record.chainId) };
    const { dir, all, fromNow } = args;
    const { reporter } = context;
    const [report, wasStopped] = await untilStopped((signal) =>
      relay({ dir, record, provider, sinks, all, fromNow, reporter, signal, ...run }),
    );

    const outcomes = Object.values(report.sinks);
    const isShort = run.once && (wasStopped || outcomes.some(({ refused }) => refused.length > 0));
    const failed = isShort || outcomes.some(({ error }) => error !== undefined);
    const text = summaryOf(report, sinks);
    if (names.every(isService)) return { json: report, text, failed };
    reporter.note(text);
    return { json: report, text: "", failed };
  });
});

function namesOf(args: Args): Name[] {
  const names = [...new Set((args.to ?? "jsonl").split(",").map((name) => name.trim().toLowerCase() as Name))];
  for (const name of names) {
    if (!NAMES.includes(name)) throw new TraitkitError(`--to has ${quote(name)}. It takes ${NAMES.join(", ")}.`);
    if (args.json && !isService(name)) {
      throw new TraitkitError(`--json and --to ${name} both need standard output. Leave out one, or name a service.`);
    }
  }
  const own = {
    immutable: {
      stacks: args.stacks || undefined,
      "immutable-url": args.immutableUrl,
      "immutable-chain": args.immutableChain,
    },
    opensea: { "opensea-url": args.openseaUrl, "opensea-chain": args.openseaChain },
  };
  for (const [service, flags] of Object.entries(own)) {
    const [flag] = Object.entries(flags).find(([, value]) => value !== undefined) ?? [];
    if (flag !== undefined && !names.includes(service as Service)) {
      throw new TraitkitError(`--${flag} has no effect without --to ${service}.`);
    }
  }
  if (args.all && args.fromNow) throw new TraitkitError("--all pushes every token, and --from-now none. Give one.");
  return names;
}

async function sinkOf(name: Name, args: Args, record: DeploymentRecord, hre: HardhatRuntimeEnvironment): Promise<Sink> {
  if (name === "jsonl") return jsonLinesSink(process.stdout, record);
  if (name === "near") return nearSink(process.stdout);
  const [dialect, placeOf] = SERVICES[name];
  const known = placeOf(record.chainId);
  const [url, chain] = [args[`${name}Url`] ?? known.url, args[`${name}Chain`] ?? known.chain];
  if (url === undefined || chain === undefined) {
    const flags = [url === undefined && `--${name}-url`, chain === undefined && `--${name}-chain`].filter(Boolean);
    throw new TraitkitError(
      `${dialect.title} is not known to serve chain ${record.chainId}. If it does, give ${flags.join(" and ")}.`,
    );
  }
  const endpoint: Endpoint = { url, chain, address: record.token.address, apiKey: await keyOf(dialect, hre) };
  return name === "immutable" ? immutableSink(endpoint, { stacks: args.stacks }) : openSeaSink(endpoint);
}

async function keyOf({ keyName, title }: Dialect, hre: HardhatRuntimeEnvironment): Promise<string> {
  const key = await secretOf(hre, keyName);
  if (key !== undefined) return key;
  throw new TraitkitError(
    `${title} needs ${keyName}. Run "npx hardhat keystore set ${keyName}", or set it in the environment.`,
  );
}

/** The first Ctrl-C or SIGTERM lets `work` save its progress. A second one ends the process as usual. */
async function untilStopped<T>(work: (signal: AbortSignal) => Promise<T>): Promise<[T, boolean]> {
  const controller = new AbortController();
  const stop = (): void => {
    process.off("SIGINT", stop).off("SIGTERM", stop);
    controller.abort();
  };
  process.on("SIGINT", stop).on("SIGTERM", stop);
  try {
    return [await work(controller.signal), controller.signal.aborted];
  } finally {
    stop();
  }
}

function summaryOf({ sinks: reports }: RelayReport, sinks: readonly Sink[]): string {
  const lines = Object.entries(reports).map(([name, { pushed, waiting, refused, error }]) => {
    const parts = [
      `${counted(pushed, "token")} pushed`,
      waiting > 0 && `${grouped(waiting)} waiting`,
      refused.length > 0 && `${grouped(refused.length)} refused (${listed(refused.map(({ id }) => id))})`,
    ];
    return `${sinks.find((sink) => sink.name === name)?.title}: ${parts.filter(Boolean).join(", ")}. ${error ?? ""}`.trim();
  });
  return lines.join("\n");
}
