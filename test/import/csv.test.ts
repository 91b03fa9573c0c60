import { expect } from "chai";
import { HOLDER } from "../support/formats.js";
import { imported, refusalOf } from "../support/importing.js";

const LINES = ["Token ID,Name,Class,Level", "1,Renée,Ranger,12", '2,Borin,"Mage, dark",7'];
const TEXT = `${LINES.join("\n")}\n`;
const separatedBy = (separator: string) => TEXT.replace(/,(?! )/g, separator);
const utf16 = (text: string) => Buffer.from(text, "utf16le");
const column = (header: string, cells: string[], separator = ",") => ({
  "a.csv": `id${separator}${header}\n${cells.map((cell, id) => `${id}${separator}${cell}`).join("\n")}`,
});

describe("importing a CSV file", () => {
  const SAVED_AS: Record<string, string | Buffer> = {
    "plain UTF-8": TEXT,
    "UTF-8 with a byte-order mark and CRLF": `\ufeff${TEXT.replaceAll("\n", "\r\n")}`,
    "an old Mac's line ends": TEXT.replaceAll("\n", "\r"),
    "Excel's Unicode Text": utf16(`\ufeff${separatedBy("\t")}`),
    "big-endian UTF-16": utf16(`\ufeff${TEXT}`).swap16(),
    "UTF-16 with no mark": utf16(TEXT),
    "Windows-1252": Buffer.from(TEXT, "latin1"),
    semicolons: separatedBy(";"),
    bars: separatedBy("|"),
    "a space after each comma": separatedBy(", "),
    "padded columns": separatedBy("  , "),
    "a sep= line": `sep=;\n${separatedBy(";")}`,
    "a title above the header": `Heroes, season 1\n\n# exported today\n${TEXT}`,
    "a title that looks like a header": `Name,Heroes,,\n${TEXT}`,
    "empty rows": `${LINES.join("\n\n")}\n,,,\n,,,\n`,
    "a trailing separator": TEXT.replaceAll("\n", ",\n"),
    "a row of totals": `${TEXT}Total,,,19\n`,
    "other spellings of the headers": TEXT.replace("Token ID,Name", "TOKEN_ID ,NAME"),
    "rows out of order": [LINES[0], LINES[2], LINES[1]].join("\n"),
    "whole numbers with a point": TEXT.replace("1,R", "1.0,R").replace("12", "12.0"),
  };
  for (const [form, content] of Object.entries(SAVED_AS)) {
    it(`reads the same tokens from ${form}`, async () => {
      const { ids, values, rendered } = await imported({ "heroes.csv": content });
      expect(ids).to.deep.equal([1n, 2n]);
      expect(rendered.map(({ name }: { name: string }) => name)).to.deep.equal(["Renée", "Borin"]);
      expect(values).to.deep.equal([
        { Class: "Ranger", Level: 12 },
        { Class: "Mage, dark", Level: 7 },
      ]);
    });
  }

  it("says what it skipped, trimmed and assumed", async () => {
    const { notes } = await imported({
      "a.csv": Buffer.from("My heroes\nid,Class,Level\n1,Café ,3\n2,Mage\nTotal,,3\n", "latin1"),
    });
    expect(notes).to.include('read as Windows-1252. If "Café" looks wrong');
    expect(notes).to.include("Skipped 1 row above the header at a.csv line 2");
    expect(notes).to.include("Trimmed the spaces around 1 name or value (first at a.csv line 3)");
    expect(notes).to.include("1 short row as empty (first at a.csv line 4)");
    expect(notes).to.include("row of totals at a.csv line 5");
  });

  it("asks for the encoding of another code page, and shows the choices", async () => {
    const files = { "a.csv": Buffer.from("id,Class\n1,\xcc\xe0\xe3\n", "latin1") };
    expect(await refusalOf(files)).to.match(/a\.csv line 2 is not UTF-8.*--encoding.*windows-1251 \("Маг"\)/);
    expect((await imported(files, { encoding: "windows-1251" })).values).to.deep.equal([{ Class: "Маг" }]);
    expect(await refusalOf(files, { encoding: "klingon" })).to.include('--encoding "klingon" is not known');
  });

  it("does not take Polish for a Western language", async () => {
    const files = { "a.csv": Buffer.from("id,City\n1,\xa3\xf3d\x9f\n", "latin1") };
    expect(await refusalOf(files)).to.include('windows-1250 ("Łódź")');
  });

  it("reads Windows' quotation marks and euro sign", async () => {
    const { values } = await imported({ "a.csv": Buffer.from("id,Item\n1,King\x92s 5\x80\n", "latin1") });
    expect(values).to.deep.equal([{ Item: "King’s 5€" }]);
  });

  it("keeps quotes that are part of a value", async () => {
    const { values } = await imported(column("Item", ['"Grim Shout" Wand', '5" Nail', '"""Ox"" Horn"']));
    expect(values).to.deep.equal([{ Item: '"Grim Shout" Wand' }, { Item: '5" Nail' }, { Item: '"Ox" Horn' }]);
  });

  it("takes off the apostrophe that guards a formula, and no other", async () => {
    const { values } = await imported(column("Motto", ["'=SUM(A1)", "''tis", "'tis true", "'-"]));
    expect(values.map(({ Motto }: { Motto: string }) => Motto)).to.deep.equal(["=SUM(A1)", "'tis", "'tis true", "-"]);
  });

  it("reads OpenSea Studio's columns, and keeps other ones off the chain", async () => {
    const { values, extras, rendered } = await imported({
      "a.csv": "tokenID,name,file_name,attributes[Eyes],attributes[name],Notes\n1,One,1.png,Red,Al,redo\n",
    });
    expect(values).to.deep.equal([{ Eyes: "Red", name: "Al" }]);
    expect(extras).to.deep.equal([{ Notes: "redo" }]);
    expect(rendered[0]).to.include({ name: "One", image: "1.png" });
  });

  it("numbers thirdweb's rows only when told where to start", async () => {
    const files = { "a.csv": "name,properties,can be\nFirst,row,x\nSecond,row,y\n" };
    expect(await refusalOf(files)).to.match(/a\.csv line 2: there is no token id.*--id.*--first-id/);
    const { ids, values } = await imported(files, { firstId: 0n });
    expect(ids).to.deep.equal([0n, 1n]);
    expect(values[1]).to.deep.equal({ properties: "row", "can be": "y" });
  });

  it("reads attributes and extra fields from cells of JSON", async () => {
    const { values, extras } = await imported({
      "a.csv": 'id,attributes,extra\n1,"[{""trait_type"":""Hat"",""value"":""95""}]","{""dna"":7}"\n',
    });
    expect(values).to.deep.equal([{ Hat: "95" }]);
    expect(extras).to.deep.equal([{ dna: 7 }]);
  });

  it("reads owners and amounts", async () => {
    const files = { "a.csv": `id,Wallet,Quantity\n1,${HOLDER.toLowerCase()},"1,200"\n2,,\n` };
    const { collection } = await imported(files, { standard: "erc1155" });
    expect(collection.tokens[0]).to.include({ owner: HOLDER, amount: 1200n });
    expect(collection.tokens[1]).to.not.have.any.keys("owner", "amount");
    expect(await refusalOf(files)).to.include("a.csv line 2, token 1: an amount of 1200 needs --standard erc1155");
  });

  it("lets --columns say what a column holds", async () => {
    const { values, extras, collection } = await imported(
      { "a.csv": `id,Owner,To,Zip,Notes\n1,Guild,${HOLDER},90210,redo\n` },
      { columns: { owner: "trait", To: "owner", Zip: "list", Notes: "extra" } },
    );
    expect(values).to.deep.equal([{ Owner: "Guild", Zip: "90210" }]);
    expect(extras).to.deep.equal([{ Notes: "redo" }]);
    expect(collection.tokens[0]!.owner).to.equal(HOLDER);
  });

  it("keeps a column that has no name off the chain", async () => {
    const { values, extras } = await imported({ "a.csv": ",id,Hat\n0,7,Cap\n" });
    expect([values, extras]).to.deep.equal([[{ Hat: "Cap" }], [{ "column 1": "0" }]]);
  });

  describe("numbers", () => {
    const read = async (cells: string[], separator: string, options = {}) =>
      (await imported(column("N", cells, separator), options)).values.map(({ N }: { N: unknown }) => N);

    it("reads a decimal comma, thousands separators and typographic signs", async () => {
      expect(await read(["12,5", "1.234,5", "1.000"], ";")).to.deep.equal([12.5, 1234.5, 1000]);
      expect(await read(['"1,234.5"', "1\u00a0000", "−3", "１２", "1.5E+2"], ",")).to.deep.equal([
        1234.5, 1000, -3, 12, 150,
      ]);
    });

    it("asks what 1.234 and 1,234 mean where nothing shows it", async () => {
      expect(await refusalOf(column("N", ["1.234"], ";"))).to.equal(
        'a.csv line 2, token 0: N "1.234" may be 1.234 or 1234. Say which with --decimal point or --decimal comma.',
      );
      expect(await refusalOf(column("N", ['"1,234"']))).to.include("--decimal");
      expect(await read(["1.234"], ";", { decimal: "comma" })).to.deep.equal([1234]);
      expect(await read(['"1,234"'], ",", { decimal: "point" })).to.deep.equal([1234]);
    });

    it("lets another column show the decimal mark", async () => {
      expect((await imported({ "a.csv": "id;A;B\n1;1.234;2,5\n" })).values).to.deep.equal([{ A: 1234, B: 2.5 }]);
    });

    it("reads a point as a point between commas, whatever other columns hold", async () => {
      expect((await imported({ "a.csv": 'id,A,B\n1,1.234,"2,5"\n' })).values[0].A).to.equal(1.234);
    });

    it("keeps codes with leading zeros as labels", async () => {
      expect(await read(["007", "120"], ",")).to.deep.equal(["007", "120"]);
    });

    it("names the cell that makes a column of numbers a list, and drops it when told", async () => {
      const files = column("N", ["1", "n/a", "3"]);
      expect((await imported(files)).notes).to.include('a.csv line 3, token 1 has "n/a" among its numbers');
      const { values, notes } = await imported(files, { drop: ["N/A"] });
      expect(values).to.deep.equal([{ N: 1 }, {}, { N: 3 }]);
      expect(notes).to.include("Dropped 1 placeholder value");
    });
  });

  describe("dates", () => {
    const DAY = Date.UTC(2024, 0, 31) / 1000;
    const SPELLINGS: [string, number][] = [
      ...["2024-01-31", "2024/1/31", "31/01/2024", "1/31/24", "31.01.2024", "31-Jan-24", "January 31st, 2024"].map(
        (text): [string, number] => [text, DAY],
      ),
      ["Wed, 31 Jan 2024 00:00:01 GMT", DAY + 1],
      ["2024-01-31T05:30:00.000+05:30", DAY],
      ["1/31/2024 12:30 AM", DAY + 1800],
      ["2024-01-31 1:00 pm", DAY + 13 * 3600],
      ["01.02.2024", DAY + 86_400],
      ["1969-12-31", -86_400],
    ];
    for (const [text, seconds] of SPELLINGS) {
      it(`reads ${text}`, async () => {
        const { rendered } = await imported(column("Born", [`"${text}"`]));
        expect(rendered[0].attributes).to.deep.equal([{ trait_type: "Born", value: seconds, display_type: "date" }]);
      });
    }

    it("asks for the order of day and month, unless another cell shows it", async () => {
      expect(await refusalOf(column("Born", ["01/02/2024"]))).to.match(/line 2, token 0: Born .*--dates dmy or/);
      expect((await imported(column("Born", ["01/02/2024"]), { dates: "mdy" })).values[0].Born).to.equal(
        DAY - 29 * 86_400,
      );
      expect((await imported(column("Born", ["01/02/2024", "13/02/2024"]))).values[0].Born).to.equal(DAY + 86_400);
    });

    it("takes a day that no month has for a label, and says so", async () => {
      const { types, notes } = await imported(column("Born", ["2024-01-31", "2024-02-30"]));
      expect(types).to.deep.equal({ Born: "list" });
      expect(notes).to.include('"2024-02-30" among its dates');
    });

    it("points out a spreadsheet's day numbers, and converts them when told", async () => {
      const files = column("Born", ["45322"]);
      expect((await imported(files)).notes).to.include('--columns "Born=date" --dates serial');
      expect((await imported(files, { columns: { Born: "date" }, dates: "serial" })).values).to.deep.equal([
        { Born: DAY },
      ]);
    });
  });

  const REFUSED: [string, string | Buffer, string][] = [
    ["a duplicate id", "id,A\n1,x\n2,y\n1,z\n", "a.csv line 4, token 1: this id is already taken by a.csv line 2"],
    ["a negative id", "id,A\n-1,x\n", 'a.csv line 2: id "-1" is not a token id'],
    ["a missing id", "id,A\n1,x\n,y\n", 'a.csv line 3: id "" is not a token id'],
    ["an id past uint256", `id,A\n${2n ** 256n},x\n`, "is not a token id"],
    ["an id that a spreadsheet rounded", "id,A\n1.23457E+17,x\n", "A spreadsheet has rounded it"],
    ["two ids that disagree", "id,tokenId\n1,2\n", 'Choose with --id "id" or --id "tokenId"'],
    ["a malformed address", "id,owner\n1,0x123\n", 'a.csv line 2: "0x123" is not an address'],
    ["a mistyped address", `id,owner\n1,${HOLDER.replace("C5", "c5")}\n`, "fails its checksum"],
    ["an unquoted separator", 'id,A\n1,"two\r\nlines"\n2,x,y\n', 'a.csv line 4: "y" is in column 3, past the end'],
    ["a quote that never closes", 'id,A\n1,x\n2,"y\n3,z\n', "a.csv line 3: a quote is not closed"],
    ["a formula's error", "id,A\n1,#DIV/0!\n", "a.csv line 2, token 1: A is #DIV/0!"],
    ["a table with no header", "1,Cap\n2,Hood\n", "a.csv line 1 looks like data"],
    ["a header alone", "id,A\n", "has no tokens"],
    ["an empty file", "\n", "a.csv is empty"],
    ["a picture", Buffer.from("89504e470d0a1a0a0000000d4948445200000001", "hex"), "a.csv is not a text file"],
  ];
  for (const [fault, content, message] of REFUSED) {
    it(`refuses ${fault}`, async () => expect(await refusalOf({ "a.csv": content })).to.include(message));
  }

  it("refuses a flag that names no column", async () => {
    expect(await refusalOf(column("Items", ["a/b"]), { split: { Item: "/" } })).to.include('--split names "Item"');
  });
});
