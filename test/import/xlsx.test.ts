import { expect } from "chai";
import { zipSync } from "fflate";
import { imported, refusalOf, STYLE, workbookOf, type SheetCell } from "../support/importing.js";

const sheet = (rows: SheetCell[][], is1904 = false) => ({ "a.xlsx": workbookOf({ Sheet1: { rows } }, is1904) });
const styled = (style: number, value: number | string) => ({ xml: `s="${style}"><v>${value}</v>` });
const TOKENS = [
  ["id", "Hat"],
  [1, "Cap"],
];

describe("importing an xlsx workbook", () => {
  const CELLS: [string, SheetCell, unknown][] = [
    ["text", "Salt & Pepper", "Salt & Pepper"],
    ["an escaped character", "a_x000D_b", "a\rb"],
    [
      "rich text without its pronunciation",
      { xml: 't="inlineStr"><is><r><t>東</t></r><r><t>京</t></r><rPh><t>トウ</t></rPh></is>' },
      "東京",
    ],
    ["a boolean", false, false],
    ["a float as the sheet shows it", { xml: "><v>1.1000000000000001</v>" }, 1.1],
    ["a small number", { xml: "><v>2.5E-3</v>" }, 0.0025],
    ["a number stored as text", "42", 42],
    ["a formula's result", { xml: "><f>A2*6</f><v>6</v>" }, 6],
    ["a date", styled(STYLE.date, 45322), Date.UTC(2024, 0, 31) / 1000],
    ["a date and time", styled(STYLE.dateTime, "45322.520833333336"), Date.UTC(2024, 0, 31, 12, 30) / 1000],
    ["a time of day", styled(STYLE.time, 0.75), "18:00:00"],
    ["a percentage", styled(STYLE.percent, 0.1), 0.1],
    ["a code padded with zeros", styled(STYLE.padded, 501), "00501"],
    ["money, whose format has the letters of a date", styled(STYLE.money, 12.5), 12.5],
  ];
  for (const [kind, cell, value] of CELLS) {
    it(`reads ${kind}`, async () => {
      const { values } = await imported(
        sheet([
          ["id", "A"],
          [1, cell],
        ]),
      );
      expect(values).to.deep.equal([{ A: value }]);
    });
  }

  it("counts dates from 1904 where the workbook does", async () => {
    const { values } = await imported(
      sheet(
        [
          ["id", "A"],
          [1, styled(STYLE.date, 45322 - 1462)],
        ],
        true,
      ),
    );
    expect(values).to.deep.equal([{ A: Date.UTC(2024, 0, 31) / 1000 }]);
  });

  it("makes labels of a column that mixes numbers and words", async () => {
    const { values } = await imported(
      sheet([
        ["id", "Size"],
        [1, 95],
        [2, "Large"],
      ]),
    );
    expect(values).to.deep.equal([{ Size: "95" }, { Size: "Large" }]);
  });

  it("finds a table below a title and away from the corner, and keeps notes beside it", async () => {
    const rows = [
      [],
      ["Heroes"],
      [],
      [undefined, "id", "Hat", "Eyes"],
      [undefined, 7, undefined, "Red", undefined, "redo"],
    ];
    const { ids, values, extras } = await imported(sheet(rows));
    expect([ids, values, extras]).to.deep.equal([[7n], [{ Eyes: "Red" }], [{ "column 6": "redo" }]]);
  });

  it("gives a merged cell's value to each of its rows", async () => {
    const rows = [["id", "Tier"], [1, "Gold"], [2], [3]];
    const { values } = await imported({ "a.xlsx": workbookOf({ Sheet1: { rows, merged: ["B2:B3"] } }) });
    expect(values).to.deep.equal([{ Tier: "Gold" }, { Tier: "Gold" }, {}]);
  });

  it("finds the sheet of tokens among notes and hidden sheets", async () => {
    const workbook = workbookOf({
      Notes: { rows: [["Read me"]] },
      Old: { rows: TOKENS, hidden: true },
      Tokens: { rows: TOKENS },
    });
    const { values, notes } = await imported({ "a.xlsx": workbook });
    expect(values).to.deep.equal([{ Hat: "Cap" }]);
    expect(notes).to.include('Read the sheet "Tokens" (see --sheet), and not: "Notes", "Old"');
  });

  it("asks which of two tables to read", async () => {
    const files = {
      "a.xlsx": workbookOf({
        One: { rows: TOKENS },
        Two: {
          rows: [
            ["id", "Hat"],
            [2, "Hood"],
          ],
        },
      }),
    };
    expect(await refusalOf(files)).to.include('Choose with --sheet "One", --sheet "Two"');
    expect((await imported(files, { sheet: "two" })).ids).to.deep.equal([2n]);
    expect(await refusalOf(files, { sheet: "Three" })).to.include('has the sheets "One", "Two"');
  });

  const REFUSED: [string, SheetCell[], string][] = [
    ["an id that the sheet rounded", [{ xml: "><v>1.2345678901234501E+17</v>" }, "x"], "A spreadsheet has rounded it"],
    ["a formula's error", [1, { xml: 't="e"><f>1/0</f><v>#DIV/0!</v>' }], "a.xlsx row 2, token 1: A is #DIV/0!"],
    ["a formula that was never computed", [1, { xml: "><f>1+1</f>" }], "the formula in B2 has no saved result"],
    ["broken XML", [1, { xml: "><v>1" }], "a.xlsx is damaged"],
  ];
  for (const [fault, row, message] of REFUSED) {
    it(`refuses ${fault}`, async () => expect(await refusalOf(sheet([["id", "A"], row]))).to.include(message));
  }

  it("refuses a cut file, another kind of zip and an old workbook, saying what to do", async () => {
    expect(await refusalOf({ "a.xlsx": workbookOf({ A: { rows: TOKENS } }).subarray(0, 300) })).to.include(
      "is damaged",
    );
    expect(await refusalOf({ "a.ods": zipSync({ mimetype: Buffer.from("x") }) })).to.include(
      "Save it as xlsx or as CSV",
    );
    expect(await refusalOf({ "a.xls": Buffer.from("d0cf11e0a1b11ae1", "hex") })).to.include("old xls workbook");
  });
});
