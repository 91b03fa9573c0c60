import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { type Page, problem, readPage } from "./pages.js";

/** The relative links that lead to no file, or to no heading. Links to other hosts are not followed. */
export function checkLinks(page: Page): string[] {
  return page.links.flatMap(({ line, text }) => {
    if (URL.canParse(text)) return [];
    const [file = "", anchor] = decodeURI(text).split("#");
    const path = file === "" ? page.path : join(dirname(page.path), file);
    if (file !== "" && !existsSync(path)) return problem(page, line, `there is no file ${path}.`);
    if (anchor === undefined) return [];
    const anchors = file === "" ? page.anchors : path.endsWith(".md") ? readPage(path).anchors : [];
    return anchors.includes(anchor) ? [] : problem(page, line, `${path} has no heading #${anchor}.`);
  });
}
