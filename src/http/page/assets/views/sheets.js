// Each sheet's schema, how well its columns are filled, and a sample of its rows.

import { fill, h } from "../dom.js";
import { field, namedValues, note, records, section, table } from "../widgets/blocks.js";
import { foldedMessages } from "../widgets/messages.js";
import { label, percent } from "../wording.js";

/** @import { Sheet } from "../answers.js" */
/** @import { Draw } from "../panel.js" */

export const SHEET_INSPECT = { sampleRows: 10 };

/** @type {Draw} */
export async function sheets(ask) {
  const { sheets, messages } = (await ask("sheet/inspect", SHEET_INSPECT)).results;
  const options = sheets.map(({ name, visibility }) =>
    h("option", {}, visibility === "visible" ? name : `${name} (${label(visibility).toLowerCase()})`),
  );
  const choice = h("select", {}, options);
  const output = h("div", { class: "stack" });
  const show = () => fill(output, describe(sheets[choice.selectedIndex]));
  choice.addEventListener("change", show);
  choice.selectedIndex = Math.max(
    0,
    sheets.findIndex((sheet) => sheet.visibility === "visible" && sheet.usedRange),
  );
  show();
  return [h("div", { class: "controls" }, field("Sheet", choice)), foldedMessages(messages), output];
}

/** @param {Sheet | undefined} sheet */
function describe(sheet) {
  if (!sheet?.usedRange) return [note("There are no cells to show.")];
  const figures = {
    "Used range": sheet.usedRange,
    "Header row": sheet.headerSelection.rowNumber ?? "None",
    "Filled cells": sheet.nonEmptyCellCount,
    Coverage: percent(sheet.nonEmptyCellCount / sheet.rectangularRangeCellCount),
    Formulas: sheet.formulaCellCount,
  };
  const { columns, truncated } = sheet.schema;
  const schema = records(columns, {
    Column: ({ letter }) => h("span", { class: "muted" }, letter),
    Name: ({ name }) => name,
    Type: ({ dominantType }) => h("code", { class: "badge" }, dominantType),
    Coverage: ({ nonEmptyRatio }) => coverage(nonEmptyRatio),
    Examples: ({ examples }) => h("span", { class: "examples" }, examples.join(" · ")),
    Values: ({ nonEmptyCount }) => nonEmptyCount,
  });
  return [
    namedValues(figures, "figures"),
    section("Schema", schema, truncated && note(`Only the first ${columns.length} columns are described.`)),
    section("Sample", sample(sheet), sheet.sample.truncatedRows && note("The sheet has more rows.")),
  ];
}

/** @param {number} ratio */
const coverage = (ratio) =>
  h("span", { class: "coverage" }, h("meter", { value: ratio, "aria-hidden": "true" }), percent(ratio));

/** @param {Sheet} sheet */
function sample({ schema, sample }) {
  const columns = schema.columns.map(({ name, dominantType }) => ({
    name,
    look: dominantType === "number" && "number",
  }));
  const head = columns.map(({ name, look }) => h("th", { scope: "col", class: look }, name));
  return table([h("th", { scope: "col" }, "Row"), ...head], sample.rows, ({ rowNumber, values }) => {
    // A column may be called `constructor`, which every plain object has.
    const byName = new Map(Object.entries(values));
    const cells = columns.map(({ name, look }) => h("td", { class: look }, byName.get(name)));
    return [h("td", { class: "muted" }, String(rowNumber)), ...cells];
  });
}
