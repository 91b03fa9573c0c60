import { Ajv2020 } from "ajv/dist/2020.js";
import { expect } from "chai";
import { TEXT_FIELDS } from "../../src/collection/config.js";
import { dataUriText } from "../../src/common/data-uri.js";
import { SCHEMAS } from "../../src/server/api-schemas.js";
import { MAX_WORD, wordToHex } from "../../src/traits/word.js";
import { folderOf } from "../support/folder.js";
import { HOLDER, listOf } from "../support/formats.js";
import { jsonIn, newChain } from "../support/launch.js";
import { nft } from "../support/nft.js";
import { served, type Served } from "./rig.js";

const hex = (id: bigint) => wordToHex(id).slice(2);
const LONG_ID = 10n ** 63n + 5n;
const LAST = MAX_WORD.toString();

const traits = {
  Class: listOf(["Ranger", "Mage", "Bard & Co"], { mutability: "fixed" }),
  Level: { dataType: { type: "decimal", minValue: 0, maxValue: 99 }, traitkit: { mutability: 2 } },
  Luck: { dataType: { type: "decimal", signed: true, decimals: 2, minValue: -10, maxValue: 10 } },
  Gold: { dataType: { type: "decimal", minValue: 0, maxValue: 10n ** 20n } },
  Awake: { dataType: { type: "boolean" }, tokenOwnerCanUpdateValue: true },
  Born: { dataType: { type: "epochSeconds" } },
  "Item 1": listOf(["Rope", "Lamp"], { traitType: "Item" }),
  "Item 2": listOf(["Rope", "Lamp"], { traitType: "Item" }),
};
const tokens = [
  { id: 0, traits: { Class: "Ranger", Level: 9, Luck: -1.25, Awake: false, "Item 1": "Rope", "Item 2": "Rope" } },
  { id: 10, owner: HOLDER, traits: { Class: "Ranger", Level: 10, Luck: 0.5, Gold: 2n ** 53n + 1n, "Item 2": "Lamp" } },
  {
    id: 16,
    name: "Old Tom",
    traits: { Class: "Mage", Level: 50, Gold: 2n ** 53n, Born: 1700000000, "Item 1": "Rope" },
  },
  { id: LONG_ID, name: "Twin", traits: { Class: "Bard & Co" } },
  { id: MAX_WORD, name: "Twin", traits: { Class: "Bard & Co" } },
];

describe("the metadata API", () => {
  let chain: Awaited<ReturnType<typeof newChain>>;
  let api: Served;

  before(async () => {
    chain = await newChain();
    const art = { mode: "served", layers: [{ trait: "Class", values: { Ranger: "#0a0" } }] };
    api = await served(
      await folderOf({ config: { templates: { name: "Hero #{id}" }, art }, traits, tokens }),
      chain.signer,
    );
  });
  after(async () => {
    await api.close();
    await chain.close();
  });

  describe("a token", () => {
    it("is byte for byte what tokenURI gives, also with a huge id or number", async () => {
      for (const { id } of tokens) {
        const text = await (await api.request(`/tokens/${id}`)).text();
        expect(text).to.equal(dataUriText(await api.erc721.tokenURI(id)));
      }
      expect(await (await api.request("/tokens/10")).text()).to.include('"value":9007199254740993');
    });

    it("answers to every spelling of its id, and reads 64 digits as hex", async () => {
      for (const name of ["16", "16.json", hex(16n), `${hex(16n)}.json`]) {
        expect((await api.json(`/tokens/${name}`)).name, name).to.equal("Old Tom");
      }
      expect((await api.json(`/tokens/${hex(10n).toUpperCase()}`)).name).to.equal("Hero #10");
      expect((await api.json(`/tokens/${hex(MAX_WORD)}/details`)).id).to.equal(LAST);
      expect((await api.json(`/tokens/${LONG_ID}/details`)).id).to.equal(LONG_ID.toString());
    });

    it("gives 404 if unknown and 400 if malformed, and lets no cache keep either", async () => {
      const cases = { 404: ["5", hex(5n)], 400: ["x", "-1", "1.5", "010", "0x10", "1e1", `${MAX_WORD + 1n}`, "%ff"] };
      for (const [status, names] of Object.entries(cases)) {
        for (const path of names.flatMap((name) => [`/tokens/${name}`, `/imx/${name}`])) {
          const reply = await api.request(path);
          expect([reply.status, reply.headers.get("cache-control")], path).to.deep.equal([+status, "no-store"]);
        }
      }
      expect(await api.json("/tokens/5")).to.deep.equal({ error: "Token 5 does not exist." });
    });

    it("has a flat form", async () => {
      expect(await api.json("/imx/0")).to.deep.equal({ name: "Hero #0", ...tokens[0]!.traits });
    });

    it("has details that tell its holder, and what can still change", async () => {
      const details = await api.json("/tokens/10/details");
      expect(details).to.deep.include({ owner: HOLDER, supply: "1", frozen: false, blueprint: "0x" });
      expect(details.traits[0]).to.include({ value: "Ranger", mutability: "fixed", count: 2 });
      expect(details.traits[1]).to.include({ value: "10", mutability: "limited", changesLeft: 2 });
      expect(details.traits[3]).to.include({ value: "9007199254740993", mutability: "dynamic" });
      expect(details.traits[4]).to.include({ value: null, holderCanUpdate: true });
    });
  });

  it("serves the contract's and the traits' documents as the chain does", async () => {
    expect(await api.json("/contract")).to.deep.equal(jsonIn(await api.erc721.contractURI()));
    expect(await api.json("/traits")).to.deep.equal(jsonIn(await api.erc721.getTraitMetadataURI()));
    expect(await api.json("/collection")).to.include({ address: api.address, tokens: 5, holders: 2 });
  });

  describe("HTTP", () => {
    it("answers 304 to an ETag, also one that a CDN has weakened", async () => {
      for (const path of ["/tokens/0", "/imx/0", "/tokens?limit=2", "/contract", "/traits", "/", "/art/0"]) {
        const etag = (await api.request(path)).headers.get("etag")!;
        const status = async (tag: string) => (await api.request(path, { headers: { "if-none-match": tag } })).status;
        expect([await status(etag), await status(`"a", W/${etag}`), await status('"a"')], path).to.deep.equal([
          304, 304, 200,
        ]);
      }
    });

    it("is open to any origin, and read-only", async () => {
      const { headers } = await api.request("/tokens/0", { method: "HEAD" });
      expect(headers.get("access-control-allow-origin")).to.equal("*");
      expect(headers.get("cache-control")).to.match(/^public, max-age=2\b/);
      const preflight = await api.request("/tokens/0", { method: "OPTIONS" });
      expect([preflight.status, preflight.headers.get("access-control-allow-headers")]).to.deep.equal([204, "*"]);
      expect((await api.request("/tokens/0", { method: "POST" })).status).to.equal(405);
      for (const path of ["/nothing", "/gallery/..%2Fapp.ts"]) expect((await api.request(path)).status).to.equal(404);
    });

    it("has an OpenAPI document that every route's answer fits", async () => {
      const { paths, components } = await api.json("/openapi.json");
      const ajv = new Ajv2020({ strict: false });
      expect(Object.keys(paths)).to.include.members(["/tokens", "/tokens/{id}", "/imx/{id}", "/healthz"]);
      for (const path of Object.keys(paths)) {
        const reply = await api.request(
          path.replace("{id}", "10") + (path === "/tokens" ? "?counts=true&stacks=true" : ""),
        );
        expect(reply.status, path).to.equal(200);
        const schema = paths[path].get.responses[200].content["application/json"]?.schema;
        if (schema === undefined) await reply.body!.cancel();
        else
          expect(ajv.validate({ ...schema, components }, await reply.json()), `${path}: ${ajv.errorsText()}`).to.equal(
            true,
          );
      }
    });

    it("sends no member that its schemas lack", async () => {
      expect(Object.keys(SCHEMAS.Metadata.shape)).to.include.members([...TEXT_FIELDS]);
      const routes = {
        "/tokens?counts=true&stacks=true": SCHEMAS.Page,
        "/tokens/10/details": SCHEMAS.Details,
        "/collection": SCHEMAS.Collection,
        "/healthz": SCHEMAS.Health,
        "/nothing": SCHEMAS.Error,
      };
      for (const [path, schema] of Object.entries(routes)) {
        const body = await api.json(path);
        // Parsing drops the members that a schema does not name.
        expect(schema.parse(body), path).to.deep.equal(body);
      }
    });
  });

  describe("a list", () => {
    const selections = {
      "": ["0", "10", "16", `${LONG_ID}`, LAST],
      "offset=1&limit=2": ["10", "16"],
      "offset=9": [],
      "trait.Class=Ranger&trait.Class=Mage": ["0", "10", "16"],
      "trait.Class=Ranger&trait.Item=Rope": ["0"],
      "trait.Class=Bard+%26+Co&sort=-id": [LAST, `${LONG_ID}`],
      "trait.Class=Pirate": [],
      "trait.Awake=false": ["0"],
      "trait.Luck=0.50": ["10"],
      "min.Level=9&max.Level=10": ["0", "10"],
      "max.Luck=-1.249": ["0"],
      "min.Gold=9007199254740993": ["10"],
      "min.Born=2023-11-14&max.Born=2023-11-15": ["16"],
      [`owner=${HOLDER.toLowerCase()}`]: ["10"],
      "q=old+t": ["16"],
      "q=lamp": ["10"],
      "q=%2316": ["16"],
      "sort=-trait.Level&limit=4": ["16", "10", "0", `${LONG_ID}`],
      "sort=trait.Gold&limit=3": ["16", "10", "0"],
      "sort=rarity&limit=2": ["0", "10"],
    };
    for (const [query, ids] of Object.entries(selections)) {
      it(`selects and orders by ?${query}`, async () => expect(await api.ids(query)).to.deep.equal(ids));
    }

    it("counts each trait under the other traits' filters, and a token once for a value", async () => {
      const { total, counts } = await api.json("/tokens?trait.Class=Ranger&min.Level=9&counts=true&limit=0");
      const of = (name: string) => counts.find((facet: { name: string }) => facet.name === name);
      expect(total).to.equal(2);
      expect(of("Class").values).to.deep.equal([
        { value: "Ranger", count: 2 },
        { value: "Mage", count: 1 },
      ]);
      expect(of("Item").values).to.deep.equal([
        { value: "Lamp", count: 1 },
        { value: "Rope", count: 1 },
      ]);
      expect(of("Level")).to.include({ type: "number", min: "9", max: "10", distinct: 2 });
    });

    it("stacks identical tokens, under an id that another server gives too", async () => {
      const { total, tokens: stacks } = await api.json("/tokens?stacks=true");
      expect([total, stacks.map(({ stackSize }: { stackSize: number }) => stackSize)]).to.deep.equal([4, [1, 1, 1, 2]]);
      const other = await served(api.dir, chain.signer);
      const members = await other.ids(`stack=${stacks[3].stack}`).finally(other.close);
      expect(members).to.deep.equal([`${LONG_ID}`, LAST]);
    });

    it("refuses what it does not understand, and says what", async () => {
      const refusals = {
        "trait.Klass=Mage": 'no trait "Klass". The traits are Class, Level',
        "page=2": "no such parameter",
        "limit=251": "not from 0 to 250",
        "offset=-1": "not a whole number",
        "min.Level=ten": '"ten" is not a number',
        "min.Class=1": "Class is not a number or a date",
        "min.Level=1&min.Level=2": "given twice",
        "trait.Awake=yes": "not true or false",
        "sort=Level": "not id, rarity or trait.<name>",
        "owner=me": "not an address",
        "stack=1": "not the id of a stack",
      };
      for (const [query, message] of Object.entries(refusals)) {
        const reply = await api.request(`/tokens?${query}`);
        expect(reply.status, query).to.equal(400);
        expect(await reply.json())
          .to.have.property("error")
          .that.includes(message);
      }
    });
  });

  it("refuses a bad flag or a busy port before it launches anything", async () => {
    const flags = [
      [{ port: "http" }, "not a whole number from 0 to 65535"],
      [{ port: new URL(api.url).port }, "is in use"],
      [{ host: "" }, "--host is empty"],
      [{ gateway: "ipfs.test" }, "--gateway takes an address"],
    ] as const;
    for (const [args, message] of flags) {
      const { failed, stderr } = await nft("serve", { dir: api.dir, ...args });
      expect(failed).to.equal(true);
      expect(stderr).to.include(message).and.not.include("Launching");
    }
  });
});
