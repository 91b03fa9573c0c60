import type { NewTaskDefinitionBuilder, TaskArguments } from "hardhat/types/tasks";
import type { ReadFlags } from "../../import/options.js";
import { optional } from "./verb.js";

const DESCRIPTIONS: Required<ReadFlags> = {
  id: 'Where the token ids are: a column or field, "file" or "key"',
  firstId: "Number the tokens in the order of the file, from this id",
  split: 'Columns with several values in a cell, as "accessories=/"',
  columns: 'What columns hold, as "Zip=list,Wallet=owner,Notes=extra"',
  drop: 'Values that stand for no value, as "None,n/a"',
  encoding: "The encoding of a file that is not Unicode, such as windows-1251",
  separator: 'What separates the cells of a table, such as ";" or "tab"',
  decimal: 'The decimal mark: "point" or "comma"',
  dates: 'How to read 01/02/2024: "dmy" or "mdy"; or "serial" for day numbers such as 45322',
  sheet: "The sheet of a workbook",
  headerRow: "The row that names the columns, from 1",
  firstRow: "The row of the first token, if captions stand below the header",
  list: 'Where the tokens are in a JSON file, as "data.moths"',
};

/** Adds the flags that say how to read a user's file. The action passes its arguments to `parseReadFlags`. */
export function withReadingFlags<Args extends TaskArguments>(
  builder: NewTaskDefinitionBuilder<Args>,
): NewTaskDefinitionBuilder<Args & ReadFlags> {
  for (const [name, description] of Object.entries(DESCRIPTIONS)) builder.addOption(optional(name, description));
  return builder as NewTaskDefinitionBuilder<Args & ReadFlags>;
}
