import type { Change, CollectionSummary, Details, Failure, Health, Page } from "../../src/server/api-schemas.js";

/** The body of each route that a page reads. */
interface Routes {
  collection: CollectionSummary;
  tokens: Page;
  [details: `tokens/${string}/details`]: Details;
}

/** The server answered, but not with what was asked for. */
class Refused extends Error {
  constructor(
    message: string,
    readonly status: number,
  ) {
    super(message);
  }
}

export const statusOf = (error: unknown): number | undefined => (error instanceof Refused ? error.status : undefined);
export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

/** JSON in which a token's own numbers stay the digits that were sent. */
export function parseExactly(text: string): unknown {
  return JSON.parse(text, (key: string, value: unknown, context?: { source?: string }): unknown =>
    key === "value" && typeof value === "number" ? (context?.source ?? String(value)) : value,
  );
}

/** A route's JSON. */
export async function get<Route extends keyof Routes>(
  route: Route,
  parameters: string[][] = [],
): Promise<Routes[Route]> {
  const query = new URLSearchParams(parameters).toString();
  const response = await fetch(query === "" ? route : `${route}?${query}`).catch(() => {
    throw new Error("The server does not answer.");
  });
  const text = await response.text();
  if (response.ok) return parseExactly(text) as Routes[Route];
  const message = text.startsWith("{")
    ? (JSON.parse(text) as Failure).error
    : `The server answered ${response.status}.`;
  throw new Refused(message.charAt(0).toUpperCase() + message.slice(1), response.status);
}

/** `work`, run one at a time: the calls that come while it runs are merged into one more run. */
export function merged(work: () => Promise<void>): () => Promise<void> {
  let state: "idle" | "due" | "running" = "idle";
  const isDue = (): boolean => state === "due";
  return async () => {
    const isRunning = state !== "idle";
    state = "due";
    if (isRunning) return;
    try {
      while (isDue()) {
        state = "running";
        await work();
      }
    } finally {
      state = "idle";
    }
  };
}

/** Calls `onChange` with each change, or with none when some may have been missed, and `onHealth` with none when cut off. */
export function listen(onChange: (change?: Change) => void, onHealth: (health?: Health) => void): void {
  let source: EventSource | undefined;
  let timer: number | undefined;
  function connect(): void {
    source?.close();
    clearTimeout(timer);
    // A browser allows a host only a few connections, which tabs in the background would use up.
    if (document.hidden) return;
    source = new EventSource("events");
    source.onopen = () => onChange();
    source.addEventListener("change", ({ data }) => onChange(JSON.parse(data) as Change));
    source.addEventListener("health", ({ data }) => onHealth(JSON.parse(data) as Health));
    // By itself the browser gives up for good after an error page, such as a proxy sends during a restart.
    source.onerror = () => {
      source?.close();
      onHealth();
      timer = window.setTimeout(connect, 2000);
    };
  }
  document.addEventListener("visibilitychange", connect);
  connect();
}
