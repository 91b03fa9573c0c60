import { existsSync, readFileSync } from "node:fs";

/** What this process has used. On Linux `maxRSS` starts at the parent's size, so the peak is read from /proc there. */
export function usage() {
  const status = existsSync("/proc/self/status") ? readFileSync("/proc/self/status", "utf8") : "";
  const used = process.resourceUsage();
  return { ...used, maxRSS: Number(/VmHWM:\s*(\d+)/.exec(status)?.[1] ?? used.maxRSS) };
}

/** For `node --import`: runs `code` in a child before its own script, with `usage` in scope. */
export function meter(code) {
  return `data:text/javascript,${encodeURIComponent(`import { usage } from ${JSON.stringify(import.meta.url)}; ${code}`)}`;
}
