/** A route's JSON, in which a token's own numbers stay the digits that were sent. A failure has the reply's `status`. */
export async function get(route, parameters = []) {
  const query = new URLSearchParams(parameters).toString();
  const response = await fetch(query === "" ? route : `${route}?${query}`).catch(() => {
    throw new Error("The server does not answer.");
  });
  const exact = (key, value, context) =>
    key === "value" && typeof value === "number" ? (context?.source ?? String(value)) : value;
  const text = await response.text();
  if (response.ok) return JSON.parse(text, exact);
  const message = text.startsWith("{") ? JSON.parse(text).error : `The server answered ${response.status}.`;
  throw Object.assign(new Error(message[0].toUpperCase() + message.slice(1)), { status: response.status });
}

/** `work`, run one at a time: the calls that come while it runs are merged into one more run. */
export function merged(work) {
  let state = "idle";
  return async () => {
    const isRunning = state !== "idle";
    state = "due";
    if (isRunning) return;
    try {
      while (state === "due") {
        state = "running";
        await work();
      }
    } finally {
      state = "idle";
    }
  };
}

/** Calls `onChange` with each change, or with none when some may have been missed, and `onHealth` with none when cut off. */
export function listen(onChange, onHealth) {
  let source;
  let timer;
  function connect() {
    source?.close();
    clearTimeout(timer);
    // A browser allows a host only a few connections, which tabs in the background would use up.
    if (document.hidden) return;
    source = new EventSource("events");
    source.onopen = () => onChange();
    source.addEventListener("change", ({ data }) => onChange(JSON.parse(data)));
    source.addEventListener("health", ({ data }) => onHealth(JSON.parse(data)));
    // By itself the browser gives up for good after an error page, such as a proxy sends during a restart.
    source.onerror = () => {
      source.close();
      onHealth();
      timer = setTimeout(connect, 2000);
    };
  }
  document.addEventListener("visibilitychange", connect);
  connect();
}
