import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium, type Browser, type BrowserContextOptions } from "playwright-core";

const NAMES = ["chromium", "chromium-browser", "google-chrome"];

/** The Chromium that `CHROMIUM` names, or else the first on PATH. */
export function startBrowser(): Promise<Browser> {
  const places = (process.env.PATH ?? "").split(delimiter).flatMap((dir) => NAMES.map((name) => join(dir, name)));
  const executablePath = process.env.CHROMIUM ?? places.find((path) => existsSync(path));
  if (executablePath === undefined) throw new Error("These tests need Chromium: put it on PATH, or set CHROMIUM.");
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
}

/** Opens a page, and notes each request that it makes and each script error, dialog and breach of its policy. */
export async function visit(browser: Browser, url: string, options: BrowserContextOptions = {}) {
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 }, ...options });
  const requests: string[] = [];
  const troubles: string[] = [];
  page.on("request", (request) => requests.push(request.url()));
  page.on("pageerror", (error) => troubles.push(error.message));
  page.on("dialog", (dialog) => (troubles.push(`A dialog: ${dialog.message()}`), dialog.dismiss()));
  page.on("console", (line) => /Content.Security|Trusted/i.test(line.text()) && troubles.push(line.text()));
  await page.goto(url);

  return {
    page,
    requests,
    troubles,
    card: (id: number | bigint) => page.locator(`.card[data-id="${id}"]`),
    /** Waits until the element with this selector has this text. */
    shows: (selector: string, text: string | RegExp) => page.locator(selector, { hasText: text }).first().waitFor(),
    /** Waits until a picture has been decoded, and gives its address. */
    async picture(selector: string) {
      const image = page.locator(selector).last();
      await image.waitFor();
      while (!(await image.evaluate((element: HTMLImageElement) => element.complete && element.naturalWidth > 0))) {
        await page.waitForTimeout(20);
      }
      return (await image.getAttribute("src"))!;
    },
  };
}
