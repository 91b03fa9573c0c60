// Launches Moonbirds with their layers on the embedded chain. resvg, which shares no code with us, draws the image in
// each tokenURI, and that is compared with the finished PNG. So is what Chromium shows of some, enlarged.
import { ok } from "node:assert/strict";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Resvg } from "@resvg/resvg-js";
import hre from "hardhat";
import { measureMoonbirds, moonbirdsFolder } from "../../bench/gas/moonbirds.js";
import { startBrowser } from "../../e2e/gallery/browser.js";
import { decodePng, type Pixels } from "../../src/art/pixels.js";
import { DynamicERC721__factory } from "../../src/bindings/index.js";
import { launch } from "../../src/chain/launch/index.js";
import type { Collection } from "../../src/collection/collection.js";
import { metadataRenderer } from "../../src/collection/metadata.js";
import { dataUriText } from "../../src/common/data-uri.js";
import { grouped, table } from "../../src/common/text.js";
import { estimateGas } from "../../src/import/gas-estimate.js";
import { connect } from "../../src/plugin/connection.js";
import { encodeValue } from "../../src/traits/codec.js";
import { findTrait } from "../../src/traits/trait.js";
import { wordToHex } from "../../src/traits/word.js";
import { requireClose } from "./estimates.js";
import { dataFolder } from "./sources.js";

const SIDE = 42;
const TOLERANCE = 2;
/** No multiple of the side, so that edges fall within the screen's pixels, where a seam or a blur would show. */
const ENLARGED = 997;
const IN_BROWSER = 4;

const source = join(dataFolder(), "moonbirds");
const screenshot = process.argv[3];
const finished = (id: number): Promise<Pixels> => decodePng(readFileSync(join(source, "finished", `${id}.png`)));

/** The largest difference in any channel. A pixel whose middle is all but on an edge may take either side's colour. */
function differenceOf(drawn: Pixels, wanted: Pixels): number {
  const cellsAt = (at: number): number[] => [0.4, 0.6].map((part) => Math.floor(((at + part) * SIDE) / drawn.width));
  let worst = 0;
  for (let place = 0; place < drawn.width * drawn.height; place++) {
    const cells = cellsAt(Math.floor(place / drawn.width)).flatMap((y) =>
      cellsAt(place % drawn.width).map((x) => y * SIDE + x),
    );
    const from = (cell: number): number =>
      Math.max(
        ...[0, 1, 2, 3].map((at) =>
          Math.abs(drawn.rgba.readUint8(4 * place + at) - wanted.rgba.readUint8(4 * cell + at)),
        ),
      );
    worst = Math.max(worst, Math.min(...[...new Set(cells)].map(from)));
  }
  return worst;
}

async function checkInBrowser(images: [id: number, uri: string][]): Promise<void> {
  const browser = await startBrowser();
  try {
    const page = await browser.newPage({ viewport: { width: ENLARGED, height: ENLARGED } });
    for (const [id, uri] of images.toReversed()) {
      await page.setContent(
        `<body style="margin:0;background:#f0f"><img width="${ENLARGED}" style="display:block" src="${uri}">`,
      );
      const png = await page.screenshot();
      if (screenshot !== undefined) writeFileSync(screenshot, png);
      const difference = differenceOf(await decodePng(png), await finished(id));
      ok(difference <= TOLERANCE, `enlarged in Chromium, bird ${id} differs by ${difference}`);
    }
    console.log(`ok    ${images.length} birds at ${ENLARGED} pixels in Chromium have no seam and no blur`);
  } finally {
    await browser.close();
  }
}

/** Launches one bird whose traits are not fixed, and gives it a hat. */
async function checkChange(birds: Collection): Promise<void> {
  const [first] = birds.tokens;
  const other = birds.tokens.find(({ traits }) => ![undefined, "None"].includes(traits.get("Headwear") as string));
  ok(first && other);
  const hat = other.traits.get("Headwear") as string;
  const { address } = await launch("", { ...birds, tokens: [first] }, signer, { temporary: true });
  const token = DynamicERC721__factory.connect(address, signer);
  const before = imageIn(await token.tokenURI(first.id));
  const trait = findTrait(birds.document.traits, "Headwear");
  await (await token.setTrait(first.id, trait.key, wordToHex(encodeValue(trait, hat)))).wait();
  const after = imageIn(await token.tokenURI(first.id));
  ok(
    after !== before &&
      after === metadataRenderer(birds)({ ...first, traits: new Map(first.traits).set("Headwear", hat) }).image,
  );
  console.log(`ok    setting Headwear to ${hat} changes the picture of bird ${first.id}`);
}

function imageIn(uri: string): string {
  return (JSON.parse(dataUriText(uri) ?? "") as { image: string }).image;
}

const work = mkdtempSync(join(tmpdir(), "traitkit-art-"));
const { signer, close } = await connect(hre, { signer: true });
try {
  const birds = await moonbirdsFolder(source, work, "all");
  const { token, steps, rows } = await measureMoonbirds(birds, signer);
  console.log(
    table([
      ...steps.map(({ step, gasUsed }) => [step, grouped(gasUsed)]),
      ...rows.map(({ name, gas }) => [name, grouped(gas)]),
    ]),
  );
  for (const { name, gas, most } of rows) ok(gas <= most, `${name}: ${grouped(gas)} gas is above ${grouped(most)}`);
  const estimate = estimateGas(birds);
  console.log(`ok    ${requireClose("Moonbirds' art", estimate.art ?? 0, rows[0]?.gas ?? 0)}`);
  console.log(`ok    ${requireClose("Moonbirds with art", estimate.total, rows.at(-1)?.gas ?? 0)}`);

  const images: [number, string][] = [];
  let worst = 0;
  for (const id of readdirSync(join(source, "finished")).map((file) => parseInt(file))) {
    const image = imageIn(await token.tokenURI(id));
    const options = { fitTo: { mode: "width", value: SIDE }, font: { loadSystemFonts: false } } as const;
    const drawn = await decodePng(new Resvg(dataUriText(image) ?? "", options).render().asPng());
    ok(drawn.width === SIDE && drawn.height === SIDE);
    worst = Math.max(worst, differenceOf(drawn, await finished(id)));
    ok(worst <= TOLERANCE, `bird ${id} differs from its finished picture by ${worst}`);
    images.push([id, image]);
  }
  ok(images.length > 0, "there is no finished picture");
  console.log(`ok    ${images.length} birds equal their finished pictures, within ${worst} in each channel`);
  await checkChange(await moonbirdsFolder(source, work));
  await checkInBrowser(images.sort(([, a], [, b]) => b.length - a.length).slice(0, IN_BROWSER));
} finally {
  await close();
  rmSync(work, { recursive: true });
}
