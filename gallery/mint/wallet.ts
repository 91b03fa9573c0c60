/** A wallet's provider, as EIP-1193 has it. */
export interface Provider {
  request(call: { method: string; params?: unknown[] }): Promise<unknown>;
  on?(event: string, listener: () => void): void;
  removeListener?(event: string, listener: () => void): void;
}

export interface Wallet {
  /** The same on every visit. */
  id: string;
  name: string;
  icon?: string;
  provider: Provider;
}

interface Announcement {
  info?: { rdns?: string; name?: string; icon?: string };
  provider?: Provider;
}

const EVENTS = ["accountsChanged", "chainChanged"];
const announced = new Map<string, Wallet>();

/** Asks the browser's wallets to announce themselves (EIP-6963). One may do so at any later time. */
export function discoverWallets(onFound: () => void): void {
  addEventListener("eip6963:announceProvider", (event) => {
    const { info, provider } = (event as CustomEvent<Announcement | null>).detail ?? {};
    if (provider === undefined || typeof info?.name !== "string") return;
    const id = info.rdns ?? info.name;
    if (announced.get(id)?.provider === provider) return;
    // An icon at a link would tell its host of the visit.
    const icon = info.icon?.startsWith("data:image/") ? info.icon : undefined;
    announced.set(id, { id, name: info.name, icon, provider });
    onFound();
  });
  dispatchEvent(new Event("eip6963:requestProvider"));
}

/** Those that announced themselves, or else the one that an older wallet puts in `window.ethereum`. */
export function wallets(): Wallet[] {
  const { ethereum } = window as { ethereum?: Provider };
  if (announced.size > 0 || ethereum === undefined) return [...announced.values()];
  return [{ id: "injected", name: "Browser wallet", provider: ethereum }];
}

export function ask<T = string>(provider: Provider, method: string, ...params: unknown[]): Promise<T> {
  return provider.request({ method, params }) as Promise<T>;
}

let unwatch = (): void => undefined;

/** Follows the account and chain of this wallet, and of no earlier one. */
export function watch(provider: Provider, onChange: () => void): void {
  unwatch();
  for (const event of EVENTS) provider.on?.(event, onChange);
  unwatch = () => EVENTS.forEach((event) => provider.removeListener?.(event, onChange));
}

export const quantityOf = (number: number | bigint): string => `0x${number.toString(16)}`;
