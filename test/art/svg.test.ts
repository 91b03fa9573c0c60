import { expect } from "chai";
import { rasterise } from "../../src/art/pixels.js";
import { parseSvgLayer } from "../../src/art/svg-layer.js";

const svg = (inside: string, root = "") =>
  `<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" viewBox="0 0 3 1" ${root}>${inside}</svg>`;

async function drawn(...sources: string[]): Promise<string> {
  const markup = sources.map((source) => parseSvgLayer(source).markup).join("");
  return (await rasterise({ kind: "svg", width: 3, height: 1, markup })).rgba.toString("hex");
}

describe("an SVG layer", () => {
  for (const [source, message] of [
    [svg("<script>1</script>"), "has a script"],
    [svg("<metadata><script/></metadata>"), "has a script"],
    [svg("", 'onload="1"'), "event handler onload"],
    [svg("<foreignObject/>"), "foreignObject"],
    [svg('<image href="data:image/png;base64,AA"/>'), "bitmap"],
    [svg('<use xlink:href="other.svg#a"/>'), "links outside"],
    [svg('<rect fill="url(other.svg#a)"/>'), "links outside"],
    [svg("<rect style=\"fill:URL( 'other.svg' )\"/>"), "links outside"],
    [svg('<rect style="fill:u\\72l(a)"/>'), "not plain CSS"],
    [svg("<rect style=\"mask:image-set('a.png' 1x)\"/>"), "image-set()"],
    [svg('<style>@import "a.css";</style>'), "rule with @"],
    [svg("<style>~ g rect{fill:red}</style>"), "the selector"],
    [svg('<style>a{fill:"}b{fill:"}</style>'), "not plain CSS"],
    [svg('<set attributeName="href" to="a"/>'), "may not have <set>"],
    [`<!DOCTYPE svg [<!ENTITY a "b">]>${svg("")}`, "declares entities"],
    [`<?xml-stylesheet href="a.css"?>${svg("")}`, "links a style sheet"],
    [svg("<g>".repeat(200)), "nested more than"],
    [svg("<g>"), "damaged"],
    [`<?xml version="1.1"?>${svg("<text>&#1;</text>")}`, "damaged"],
    ["<svg/>", "neither a viewBox"],
  ] as const) {
    it(`is refused with "${message}"`, () => expect(() => parseSvgLayer(source)).to.throw(message));
  }

  it("keeps its ids, classes and styles from the other layers", async () => {
    const layer = (x: number, color: string) =>
      svg(`<style><![CDATA[/* a */ rect, .a > #r { fill: url("#paint") }]]></style>
        <defs><linearGradient id="paint"><stop stop-color="${color}"/></linearGradient>
        <rect id="r" x="${x}" width="1" height="1"/></defs><use class="a" xlink:href="#r"/>`);
    const plain = svg('<rect id="r" class="a" x="2" width="1" height="1" fill="#0f0"/>');
    expect(await drawn(layer(0, "red"), layer(1, "blue"), plain)).to.equal("ff0000ff0000ffff00ff00ff");
  });

  it("blends within itself alone, however the style is spelt", () => {
    expect(parseSvgLayer(svg('<rect style="MIX-BLEND-MODE:multiply"/>')).markup).to.include("isolation:isolate");
  });

  it("loses an editor's notes, and nothing that is drawn", async () => {
    const source = svg(
      '<title>a</title><i:view/><rect i:label="b" data-name="c" width="1" height="1"/>',
      'xmlns:i="urn:i"',
    );
    expect(await drawn(`<?xml version="1.0"?>${source}`)).to.equal(`000000ff${"0".repeat(16)}`);
    expect(parseSvgLayer(source).markup).not.to.match(/title|i:|data-/);
  });
});
