import { expect } from "chai";
import { HOLDER } from "../support/formats.js";
import { imported, importedFrom, inputAt, workbookOf, type Files } from "../support/importing.js";

const CID = "ipfs://bafybeigdyrzt5sfp7udm7hu76uh7y26nf3efuylqabf3oclgtqy55fbzdi";
const POLICY = "ab".repeat(28);
const VALUES = [
  { Wing: "Grey", Speed: 4 },
  { Wing: "Gold", Speed: 5 },
];
const MOTHS = VALUES.map((values, index) => ({
  id: String(index + 1),
  values,
  own: {
    name: `Moth #${index + 1}`,
    image: `${CID}/${index + 1}.png`,
    attributes: Object.entries(values).map(([trait_type, value]) => ({ trait_type, value })),
  },
}));
type Moth = (typeof MOTHS)[number];

const counted = ({ attributes }: Moth["own"]) =>
  attributes.map((one) => ({ ...one, display_type: null, max_value: null, trait_count: 7, order: null }));
const moralis = { token_address: HOLDER, contract_type: "ERC721", name: "Moths", symbol: "MOTH", amount: "1" };
const RECORDS: Record<string, [list: string, record: (moth: Moth) => object]> = {
  "Alchemy v3": [
    "ownedNfts",
    ({ id, own }) => ({ tokenId: id, name: null, image: { cachedUrl: "https://cdn.test/a" }, raw: { metadata: own } }),
  ],
  "Alchemy v2": [
    "nfts",
    ({ id, own }) => ({ id: { tokenId: `0x${id.padStart(64, "0")}` }, title: own.name, media: [], metadata: own }),
  ],
  "Alchemy's SDK": ["nfts", ({ id, own }) => ({ tokenId: id, tokenType: "ERC721", rawMetadata: own })],
  Moralis: ["result", ({ id, own }) => ({ ...moralis, token_id: id, metadata: JSON.stringify(own) })],
  "Moralis, normalized": [
    "result",
    ({ id, own }) => ({
      ...moralis,
      token_id: id,
      metadata: null,
      normalized_metadata: { ...own, attributes: counted(own) },
    }),
  ],
  "OpenSea v2": [
    "nfts",
    ({ id, own }) => ({
      identifier: id,
      token_standard: "erc721",
      name: own.name,
      image_url: own.image,
      traits: counted(own),
    }),
  ],
  "OpenSea v1": [
    "assets",
    ({ id, own }) => ({
      id: 9000 + Number(id),
      token_id: id,
      asset_contract: { address: HOLDER },
      name: own.name,
      image_url: "https://cdn.test/a",
      image_original_url: own.image,
      traits: counted(own),
    }),
  ],
};

async function expectMoths(files: Files, options = {}) {
  const { ids, values, rendered, warnings } = await imported(files, options);
  expect([ids, values, warnings]).to.deep.equal([[1n, 2n], VALUES, ""]);
  expect(rendered).to.deep.equal(MOTHS.map(({ own }) => ({ ...own, interop: { erc721: true } })));
}

describe("importing what was made elsewhere", () => {
  for (const [api, [list, record]] of Object.entries(RECORDS)) {
    it(`reads ${api}, as one page or many`, async () => {
      const pages = MOTHS.map((moth, index) => ({ [list]: [record(moth)], cursor: index === 0 ? "more" : null }));
      await expectMoths({ "a.json": { page: 1, [list]: MOTHS.map(record) } });
      await expectMoths({ "a.json": pages });
      await expectMoths({ "a.json": { 7: pages[0], 8: pages[1] } });
      await expectMoths({ "a.json": MOTHS.map((moth) => [record(moth)]) });
      await expectMoths({ "a.jsonl": pages.map((page) => JSON.stringify(page)).join("\n") });
      await expectMoths({ "page-7.json": pages[0], "page-8.json": pages[1] });
    });
  }

  it("reads Alchemy's answer with its collection, and warns of the page that is missing", async () => {
    const { values, rendered, collection, warnings } = await importedFrom(inputAt("api-dump.json"));
    expect(values).to.deep.equal(VALUES);
    expect(rendered[1].image).to.equal(`${CID}/2.png`);
    expect(collection.config).to.include({ name: "Moths", symbol: "MOTH" });
    expect(warnings).to.include("points to a further page");
  });

  it("makes no traits of an API's own fields, and sees a wallet of several collections", async () => {
    const result = [1, 2].map((id) => ({ ...moralis, token_address: `0x0${id}`, token_id: id, metadata: null }));
    const { values, notes, warnings } = await imported({ "a.json": { result } });
    expect(values).to.deep.equal([{}, {}]);
    expect(notes).to.include("no metadata, and so no traits, for 2 tokens");
    expect(warnings).to.include("several contracts: 0x01, 0x02");
  });

  it("lets --columns name a nested field, or one of the API's", async () => {
    const columns = { "contract.symbol": "trait", tokenType: "trait", "image.cachedUrl": "external_url" } as const;
    const { values, rendered } = await importedFrom(inputAt("api-dump.json"), { columns });
    expect(values[0]).to.deep.equal({ ...VALUES[0], "contract.symbol": "MOTH", tokenType: "ERC721" });
    expect(rendered[0].external_url).to.equal("https://cdn.moths.test/1");
  });

  it("finds the list under any key", async () => {
    const { ids, values } = await importedFrom(inputAt("moths_v2.json"));
    expect([ids, values]).to.deep.equal([
      [1n, 2n],
      [{ Wing: "Grey" }, { Wing: "Gold" }],
    ]);
    const moths = MOTHS.map(({ id, own }) => ({ id, ...own }));
    await expectMoths({ "a_3.json": { data: { drop: { moths } }, meta: { took: 3 } } });
    await expectMoths({ "a.json": { id: 9, name: "Moths", team: [{ name: "Art" }], moths } });
    await expectMoths({ "a.json": { v: 1, moths: { 1: MOTHS[0]!.own, 2: MOTHS[1]!.own } } });
  });

  it("leaves a token its own list of objects", async () => {
    const token = { name: "Moth", Wing: "Grey", skills: [{ id: 4, name: "Flit" }] };
    expect((await imported({ "7.json": token })).ids).to.deep.equal([7n]);
  });

  const SPELLINGS = [
    ...[
      "attributes/N/M",
      "attributes.N.M",
      "attributes[N].M",
      "attributes[N][M]",
      "attributes__N__M",
      "attributes_N_M",
    ],
    ...[
      "attributes|N|M",
      "Attributes N M",
      "$.attributes[N]['M']",
      "metadata.attributes.N.M",
      "attributes.M.N",
      "M_N",
      "M",
    ],
  ];
  for (const spelling of SPELLINGS) {
    it(`reads columns flattened as ${spelling}`, async () => {
      const header = ["0", "1"].flatMap((n) =>
        ["trait_type", "value"].map((m) => spelling.replace("N", n).replace("M", m)),
      );
      const rows = MOTHS.map(({ id, own, values }) => [id, own.name, own.image, ...Object.entries(values).flat()]);
      await expectMoths({ "a.csv": [["id", "name", "image", ...header], ...rows].join("\n") });
    });
  }

  it("reads flattened attributes in any order, with gaps and display types", async () => {
    expect((await importedFrom(inputAt("flattened.csv"))).values).to.deep.equal([
      { Wing: "Grey", Eyes: "Red" },
      { Wing: "Gold", Eyes: "Blue" },
    ]);
    const header = ["trait_type", "value", "display_type"].map((member) => `attributes/0/${member}`);
    const { rendered } = await imported({
      "a.csv": `id,${header}\n1,Born,1546360800,date\n2,,,\n3,Boost,5,boost_number`,
    });
    expect(rendered.map(({ attributes }: Moth["own"]) => attributes)).to.deep.equal([
      [{ trait_type: "Born", value: 1546360800, display_type: "date" }],
      [],
      [{ trait_type: "Boost", value: 5, display_type: "boost_number" }],
    ]);
  });

  it("joins the columns of an attribute, however each is spelled", async () => {
    const { values } = await imported({ "a.csv": "id,Attributes/0/Trait Type,attributes/0/Value\n1,Wing,Grey" });
    expect(values).to.deep.equal([{ Wing: "Grey" }]);
  });

  it("reads a row for each attribute, and an API's answer saved as a table", async () => {
    const long = MOTHS.map(
      ({ id, own, values }) => `${id},${own.name},${own.image},Wing,${values.Wing}\n,,,Speed,${values.Speed}`,
    );
    await expectMoths({ "a.csv": `id,name,image,attributes__trait_type,attributes__value\n${long.join("\n")}` });
    const saved = MOTHS.map(
      ({ id, own }) => `${HOLDER},${id},ERC721,Moths,"${JSON.stringify(own).replaceAll('"', '""')}"`,
    );
    await expectMoths({ "a.csv": `token_address,token_id,contract_type,name,metadata\n${saved.join("\n")}` });
  });

  it("reads CIP-25 in both versions, and joins a link's pieces", async () => {
    const asset = ({ own, values }: Moth) => ({
      name: own.name,
      image: [own.image.slice(0, 64), own.image.slice(64)],
      mediaType: "image/png",
      ...values,
    });
    const mint = (moths: Moth[], spell: (name: string) => string, version: number) => ({
      721: { [POLICY]: Object.fromEntries(moths.map((moth) => [spell(`Moth${moth.id}`), asset(moth)])), version },
    });
    await expectMoths({ "a.json": mint(MOTHS, String, 1) }, { id: "key" });
    await expectMoths({ "a.json": mint(MOTHS, (name) => Buffer.from(name).toString("hex"), 2) }, { id: "key" });
    await expectMoths({ "1.json": mint(MOTHS.slice(0, 1), String, 1), "2.json": mint(MOTHS.slice(1), String, 1) });
  });

  it("reads TZIP-21", async () => {
    const tokens = MOTHS.map(({ id, own, values }) => ({
      id,
      name: own.name,
      artifactUri: own.image,
      isBooleanAmount: true,
      attributes: [
        { name: "Wing", value: values.Wing },
        { name: "Speed", value: String(values.Speed), type: "integer" },
      ],
    }));
    await expectMoths({ "a.json": tokens });
    const formats = [{ uri: "ipfs://film", mimeType: "video/mp4" }];
    const film = await imported({
      "1.json": { artifactUri: "ipfs://film", displayUri: "ipfs://still", formats, tags: ["a"] },
    });
    expect(film.rendered[0]).to.deep.include({ image: "ipfs://still", animation_url: "ipfs://film", attributes: [] });
  });

  it("reads Metaplex's collection, or else what its tokens repeat", async () => {
    const { collection, ids } = await importedFrom(inputAt("metaplex"));
    expect(ids).to.deep.equal([0n, 1n]);
    expect(collection.config).to.deep.include({
      name: "Night Moths",
      symbol: "NMOTH",
      description: "All the moths.",
      image: `${CID}/c.png`,
      royalty: { basisPoints: 500 },
    });
    const properties = { category: "image", files: [{ uri: "ipfs://a", type: "image/png" }] };
    const alone = await imported({ "0.json": { symbol: "MOTH", sellerFeeBasisPoints: 250, properties } });
    expect(alone.collection.config).to.deep.include({ symbol: "MOTH", royalty: { basisPoints: 250 } });
    expect(alone.rendered[0]).to.deep.include({ image: "ipfs://a", attributes: [] });
  });

  const [NAMES, TYPES, CAPTIONS] = ["id,name,attack", "int,string,int", "编号,名称,攻击"];
  const HEADS = [
    [NAMES, TYPES],
    [TYPES, NAMES],
    [CAPTIONS, NAMES, TYPES],
    [NAMES, TYPES, CAPTIONS, "cs,c,cs"],
    ["---,name,attack"],
  ];
  const WEAPONS = [
    [1n, 2n],
    [{ attack: 4 }, { attack: 9 }],
  ];
  for (const head of HEADS) {
    it(`reads a game's sheet that starts ${head.join(" / ")}`, async () => {
      const lines = [...head, "1,Club,4", "2,Pike,9"];
      const rows = lines.map((line) => line.split(",").map((cell) => Number(cell) || cell));
      for (const files of [{ "a.csv": lines.join("\n") }, { "a.xlsx": workbookOf({ Items: { rows } }) }]) {
        const { ids, values } = await imported(files);
        expect([ids, values]).to.deep.equal(WEAPONS);
      }
    });
  }

  it("makes no token of a caption or a comment", async () => {
    const luban = { "a.csv": `##var,${NAMES}\n##type,${TYPES}\n##,${CAPTIONS}\n,1,Club,4\n##,3,Cut,1\n,2,Pike,9` };
    const results = [await imported(luban), await importedFrom(inputAt("three-headers.csv"))];
    for (const { ids, values } of results) expect([ids, values]).to.deep.equal(WEAPONS);
    expect((await importedFrom(inputAt("three-headers.csv"), { firstId: 1n })).ids).to.deep.equal([1n, 2n]);
  });

  it("takes Item ID for the id, and a later Class ID for a trait", async () => {
    const { ids, values } = await importedFrom(inputAt("item-id.csv"));
    expect([ids, values]).to.deep.equal([
      [1n, 2n],
      [{ Attack: 4 }, { Attack: 9 }],
    ]);
    expect((await imported({ "a.csv": "heroId,Class ID\n5,2" })).values).to.deep.equal([{ "Class ID": 2 }]);
  });

  it("reads once a token that is there under two names", async () => {
    expect((await importedFrom(inputAt("twins"))).ids).to.deep.equal([101n, 102n, 257n]);
    await expectMoths({ 1: MOTHS[0]!.own, "1.json": MOTHS[0]!.own, "2.json": MOTHS[1]!.own });
  });

  it("finds OpenSea Studio's Media folder", async () => {
    const { rendered } = await importedFrom(inputAt("studio/drop.csv"), { out: inputAt("out") });
    expect(rendered[1].image).to.equal("../studio/Media/2.svg");
  });

  it("reads Western text saved on Windows, however few or mixed its accents", async () => {
    const { rendered, values, notes } = await importedFrom(inputAt("western.csv"));
    expect(rendered.map(({ name }: Moth["own"]) => name)).to.deep.equal(["José", "Søren"]);
    expect(values).to.deep.equal([{ Flügel: "grün" }, { Flügel: "weiß" }]);
    expect(notes).to.include("read as Windows-1252");
    for (const text of [
      "Größe",
      "à la forêt",
      "¿Qué año?",
      "Coração nº 1",
      "Blåbær",
      "Hääyö",
      "Þórður",
      "5 m²",
      "1½",
      "ÉPÉE",
      "Raçtärô",
    ]) {
      expect((await imported({ "a.csv": Buffer.from(`id,A\n1,${text}`, "latin1") })).values).to.deep.equal([
        { A: text },
      ]);
    }
  });
});
