// A file's metrics, risk flags, messages and properties.

import { h } from "../dom.js";
import { attachmentButton, withChoices } from "../widgets/attachments.js";
import { namedValues, note, records, section } from "../widgets/blocks.js";
import { messageList, messagesOf } from "../widgets/messages.js";
import { about, label, number } from "../wording.js";
import { SHEET_INSPECT } from "./sheets.js";

/** @import { Facts, Message } from "../answers.js" */
/** @import { Draw } from "../panel.js" */

export const SCAN = { byFile: true };

/** Flags that mean code may run, or that the text differs from what a reader expects. */
const SERIOUS_FLAGS = new Set([
  "macros",
  "needsOcr",
  "trackedChanges",
  "hiddenText",
  "hiddenSheets",
  "hiddenSlides",
  "externalFormulaRefs",
]);

/** @type {Draw} */
export async function documentOverview(ask) {
  const { results } = await ask("doc/inspect");
  const stats = results.contentStats;
  const figures = {
    Words: stats.words,
    Pages: about(number(stats.pages), stats.pagesEstimated),
    Headings: results.structure?.headingCount ?? 0,
    Paragraphs: stats.paragraphs,
    Tables: stats.tables,
    Images: stats.images,
    Tokens: about(number(results.fullTokenEstimate)),
  };
  const running = results.runningText;
  return [
    ...summary(figures, results, results.messages),
    running.length > 0 && section("Headers and footers", records(running, { "Left out of the text": (text) => text })),
  ];
}

/** @type {Draw} */
export async function slidesOverview(ask) {
  const { results } = await ask("slide/inspect");
  const stats = results.contentStats;
  const figures = {
    Slides: stats.slides,
    Words: stats.words,
    Tables: stats.totalTables,
    Charts: stats.totalCharts,
    Images: stats.totalImages,
    Tokens: about(number(results.fullTokenEstimate)),
  };
  const slides = records(results.slideInventory, {
    Slide: (slide) => String(slide.index),
    Title: (slide) => [slide.title, " ", slide.hidden && h("span", { class: "badge warning" }, "Hidden")],
    Notes: (slide) => slide.notePreview,
    Words: (slide) => slide.words,
  });
  return [...summary(figures, results, results.messages), section("Slides", slides)];
}

/** @type {Draw} */
export async function workbookOverview(ask) {
  const { workbook, sheets, attachments, messages } = (await ask("sheet/inspect", SHEET_INSPECT)).results;
  const figures = {
    Sheets: sheets.length,
    "Filled cells": total(sheets, "nonEmptyCellCount"),
    Formulas: total(sheets, "formulaCellCount"),
    Tokens: about(number(total(sheets, "fullTokenEstimate"))),
  };
  const list = records(sheets, {
    Name: (sheet) => sheet.name,
    Visibility: (sheet) => label(sheet.visibility),
    "Used range": (sheet) => sheet.usedRange ?? "Empty",
    "Filled cells": (sheet) => sheet.nonEmptyCellCount,
    Formulas: (sheet) => sheet.formulaCellCount,
  });
  return [...summary(figures, { ...workbook, attachments }, messages), section("Sheets", list)];
}

/** @type {Draw} */
export async function treeOverview(ask) {
  const scan = await ask("scan", SCAN);
  const [languages, documents] = [scan.code ?? [], scan.documents.files];
  const figures = {
    "Source files": total(languages, "Count"),
    "Lines of code": total(languages, "Code"),
    Languages: languages.length,
    Documents: documents.length,
  };
  const languageTable = records(languages, {
    Language: (language) => language.Name,
    Files: (language) => language.Count,
    Code: (language) => language.Code,
    Comments: (language) => language.Comment,
    Blank: (language) => language.Blank,
  });
  const documentTable = records(documents, {
    Path: (file) => attachmentButton(file.path),
    Type: (file) => file.type,
    Words: (file) => file.words,
    Pages: (file) => file.pages,
    Slides: (file) => file.slides,
    Sheets: (file) => file.sheets,
  });
  return [
    namedValues(figures, "figures"),
    messageSection(messagesOf(scan)),
    languages.length > 0 && section("Languages", languageTable),
    documents.length > 0 && section("Documents", documentTable),
  ];
}

/**
 * @param {Record<string, string | number>} figures
 * @param {Facts} facts
 * @param {Message[]} messages
 */
function summary(figures, { riskFlags, properties, attachments = [] }, messages) {
  const named = Object.entries(properties).map(([key, value]) => [label(key), value]);
  const list = named.length > 0 ? namedValues(Object.fromEntries(named), "properties") : note("The file states none.");
  return [
    namedValues(figures, "figures"),
    messageSection(messages),
    h("div", { class: "columns" }, section("Risk flags", flags(riskFlags)), section("Properties", list)),
    attachments.length > 0 &&
      section(
        "Attachments",
        records(withChoices(attachments), {
          Name: ({ name, choice }) => attachmentButton(name, choice),
          Format: ({ format }) => format,
          Bytes: ({ size }) => size,
        }),
      ),
  ];
}

/** @param {Message[]} messages */
const messageSection = (messages) =>
  section("Messages", messages.length > 0 ? messageList(messages) : note("None from this request."));

/** @param {Record<string, boolean>} riskFlags */
function flags(riskFlags) {
  const names = Object.keys(riskFlags);
  const [raised, clear] = [names.filter((name) => riskFlags[name]), names.filter((name) => !riskFlags[name])];
  const badges = raised.map((name) =>
    h("li", { class: SERIOUS_FLAGS.has(name) ? "badge warning" : "badge" }, label(name)),
  );
  return [
    raised.length > 0 && h("ul", { class: "flags" }, badges),
    clear.length > 0 && note(`Not found: ${clear.map(label).join(", ")}.`),
  ];
}

/**
 * @template {string} Key
 * @param {Record<NoInfer<Key>, number>[]} rows
 * @param {Key} key
 */
const total = (rows, key) => rows.reduce((sum, row) => sum + row[key], 0);
