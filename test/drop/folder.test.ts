import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { getAddress, id as hashText, Interface, parseEther } from "ethers";
import { DropSale__factory, ITraitDeck__factory } from "../../src/bindings/index.js";
import { SALE_ERRORS } from "../../src/chain/drop/sale-errors.js";
import { secondsOf, weiOf } from "../../src/collection/drop/schema.js";
import { readHead } from "../../src/collection/folder.js";
import { messageOf } from "../../src/common/errors.js";
import { readAllowlist } from "../../src/import/allowlist.js";
import { dropFolder, eggs, phasesFrom, type Parts } from "../support/drop.js";
import { scratchDir } from "../support/formats.js";
import { workbookOf } from "../support/importing.js";
import { nft } from "../support/nft.js";

const [A, B] = ["a", "b"].map((seed) => getAddress(hashText(seed).slice(0, 42))) as [string, string];
const START = 1_900_000_000;

describe("an allowlist", () => {
  async function read(content?: string | Uint8Array) {
    const dir = scratchDir();
    if (content !== undefined) writeFileSync(join(dir, "list"), content);
    const entries = await readAllowlist(dir, "list", { note() {}, progress() {} });
    return entries.map(({ address, limit }) => `${address}:${limit}`).join();
  }

  const SHAPES = {
    "a bare column": [`${A}\r\n\r\n ${B.toLowerCase()} `, 0],
    "limits without a header": [`${A},\n${B},3\n`, 3],
    "spaces between": [`${A}\n${B} 3\n`, 3],
    "numbered rows": [`1,${A}\n2,${B}\n`, 0],
    "a title, semicolons and other columns": [`Friends\nName;Max mints;Wallet\n"A; B";;${A}\nC;3;${B}`, 3],
    "numbers that are no limit": [`wallet,points\n${A},7\n${B},9`, 0],
    "UTF-16 with tabs": [Buffer.from(`\ufeffAdresse\tLimit\n${A}\t\n${B}\t3`, "utf16le"), 3],
    "names in an unknown code page": [Buffer.from(`name,address\n\xcf\xf0\xe8\xe2\xe5\xf2,${A}\nx,${B}`, "latin1"), 0],
    "a workbook": [workbookOf({ Notes: { rows: [["hi"]] }, List: { rows: [["address", "limit"], [A], [B, 3]] } }), 3],
  } as const;
  for (const [shape, [content, limit]] of Object.entries(SHAPES)) {
    it(`is read with ${shape}`, async () => expect(await read(content)).to.equal(`${A}:0,${B}:${limit}`));
  }

  it("names each faulty line", async () => {
    const mistyped = B.replace(/[a-f]/, (digit) => digit.toUpperCase());
    const lines = [
      "address,limit",
      "alice.eth",
      A,
      mistyped,
      A.toLowerCase(),
      "1.2E+48",
      `0x${"1".repeat(40)},0`,
      ",2",
    ];
    const message = await read(lines.join("\n")).catch(messageOf);
    const faults = [
      "2: .* is a name",
      "4: .* checksum",
      "5: .* on line 3 already",
      "6: .* not an address",
      "7: the limit",
    ];
    for (const fault of [...faults, "8: the address is missing"])
      expect(message).to.match(RegExp(`list line ${fault}`));
  });

  it("is refused when it is missing, empty or unclear", async () => {
    expect(await read().catch(messageOf)).to.include("there is no file list");
    expect(await read("\n").catch(messageOf)).to.include("list is empty");
    expect(await read("address\n").catch(messageOf)).to.include("line 1 and on: there is no address");
    expect(await read(`${A},${B}`).catch(messageOf)).to.include("line 1: addresses are in several columns");
    expect(await read(`${A},1,2`).catch(messageOf)).to.include("several columns may hold the limit");
  });
});

describe("nft check of a drop", () => {
  const check = async (parts: Parts) => {
    const dir = await dropFolder(START, A, parts).catch((error: unknown) => ({ stderr: messageOf(error), stdout: "" }));
    return typeof dir === "string" ? nft("check", { dir, json: true }) : dir;
  };
  const [friends, open] = phasesFrom(START);
  const second = (changes: object): Parts => ({ drop: { phases: [friends, { ...open, ...changes }] } });

  it("reads times and prices exactly", () => {
    expect(secondsOf("2027-02-01T18:00+01:00")).to.equal(Date.UTC(2027, 1, 1, 17) / 1000);
    for (const text of ["2027-02-30T17:00:00Z", "2027-13-01T17:00:00Z", "2027-02-01"])
      expect(secondsOf(text), text).to.equal(undefined);
    expect(weiOf("1.000000000000000001")).to.equal(parseEther("1") + 1n);
  });

  it("lets one list serve two phases", async () => {
    const { phases } = JSON.parse((await check(second({ public: false, allowlist: "friends.csv" }))).stdout);
    expect(phases.map(({ addresses }: { addresses: number }) => addresses)).to.deep.equal([1, 1]);
  });

  it("has a placeholder whose picture nft publish packs", async () => {
    const dir = await dropFolder(START, A, { drop: { placeholder: { image: "egg.png" } } });
    writeFileSync(join(dir, "egg.png"), "an egg");
    expect((await nft("check", { dir })).stderr).to.match(/drop.placeholder.image: .* is a local path/);
    await nft("publish", { dir });
    expect((await readHead(dir)).config.drop!.placeholder!.image).to.match(/^ipfs:\/\/\w+\/egg.png$/);
  });

  const REFUSALS: Record<string, Parts> = {
    "is not a time with its zone": second({ end: "2031-01-01T00:00:00" }),
    "at most 18 decimals": second({ price: "0.0000000000000000001" }),
    "do not overlap": second({ start: friends!.start }),
    "say who may buy": second({ public: false }),
    "Keep one": second({ allowlist: "friends.csv" }),
    "no traits before the reveal": { drop: { placeholder: { name: "{trait:Shell}" } } },
    "leaves none": { drop: { reserve: 12 } },
    "sells an ERC-721": { config: { standard: "erc1155" } },
    "consecutive ids": { tokens: [...eggs(), { id: 20 }] },
    "none has an owner": { tokens: [...eggs(), { id: 13, owner: A }] },
    "Motto is free text": { tokens: [...eggs(), { id: 13, traits: { Motto: "Hi" } }] },
    firstValues: { config: { firstValues: "storage" } },
    "JSON of another row": { config: { metadata: { mode: "hosted", uri: "ipfs://bafy/{id}" } } },
  };
  for (const [words, parts] of Object.entries(REFUSALS)) {
    it(`refuses with "${words}"`, async () => expect((await check(parts)).stderr).to.include(words));
  }
});

describe("the sale's refusals in plain words", () => {
  const compiled = new Interface(DropSale__factory.abi);

  it("are of errors that the contracts have", () => {
    const { fragments } = new Interface(ITraitDeck__factory.abi);
    const errors = [...compiled.fragments, ...fragments].filter(({ type }) => type === "error");
    expect(errors.map((error) => error.format())).to.include.members(Object.keys(SALE_ERRORS));
  });
});
