// The address holds all of the page's state: `token`, and the parameters of /tokens. So every view can be linked to.

const OURS = /^(token|q|owner|stack|stacks|sort|(trait|min|max)\..*)$/s;

interface Navigation {
  /** Takes the place of the present step in the history. */
  replace?: boolean;
}

let onRoute: (() => void) | undefined;

/** The address's parameters, less any that a link from elsewhere added. */
export function parameters(): URLSearchParams {
  return new URLSearchParams([...new URLSearchParams(location.search)].filter(([name]) => OURS.test(name)));
}

/** The parameters that choose and order the grid's tokens. */
export function query(): URLSearchParams {
  const all = parameters();
  all.delete("token");
  return all;
}

export function linkTo(entries: string[][] | Record<string, string> | URLSearchParams): string {
  const text = new URLSearchParams(entries).toString();
  return text === "" ? "./" : `?${text}`;
}

export function go(link: string, { replace = false }: Navigation = {}): void {
  history[replace ? "replaceState" : "pushState"](null, "", link);
  onRoute?.();
}

/** Goes to the grid with a changed query. */
export function edit(change: (next: URLSearchParams) => void, options?: Navigation): void {
  const next = query();
  change(next);
  go(linkTo(next), options);
}

/** Sets one parameter, or with an empty value removes it. */
export function put(name: string, value: string, options?: Navigation): void {
  edit((next) => (value === "" ? next.delete(name) : next.set(name, value)), options);
}

/** Calls `listener` now and whenever the address changes. */
export function startRouting(listener: () => void): void {
  onRoute = listener;
  history.scrollRestoration = "manual";
  addEventListener("popstate", listener);
  document.addEventListener("click", (event) => {
    if (!(event.target instanceof Element)) return;
    const link = event.target.closest("a")?.getAttribute("href") ?? "";
    if (!/^(\?|\.\/$)/.test(link) || event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
    event.preventDefault();
    go(link);
  });
  listener();
}
