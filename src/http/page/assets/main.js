// Scans the chosen file to learn what it is, and offers the views that suit it.

import { byId, fill, h } from "./dom.js";
import { Panel } from "./panel.js";
import { watchPicker } from "./picker.js";
import { Upload, isOwnName } from "./upload.js";
import { chunks } from "./views/chunks.js";
import { code } from "./views/code.js";
import { outline } from "./views/outline.js";
import { SCAN, documentOverview, slidesOverview, treeOverview, workbookOverview } from "./views/overview.js";
import { sheets } from "./views/sheets.js";
import { tables } from "./views/tables.js";
import { problemCard } from "./widgets/messages.js";
import { tabs } from "./widgets/tabs.js";
import { joined, size } from "./wording.js";

/** @import { Scan, ScanEntry } from "./answers.js" */
/** @import { Draw } from "./panel.js" */

const PRESENTATIONS = ["PowerPoint", "ODP"];
const WORKBOOKS = ["Excel", "ODS", "CSV", "TSV"];

const result = byId("result", HTMLElement);
let current = new AbortController();

watchPicker(open, (detail) => {
  closeCurrent("docscope");
  fill(result, [problemCard({ detail })]);
});

/** @param {File} file */
function open(file) {
  const closed = closeCurrent(`${file.name} · docscope`);
  const upload = new Upload(file);
  const summary = h("span", { class: "muted" }, size(file.size));
  /** @type {Draw} */
  const draw = async (ask) => {
    const scan = await ask("scan", SCAN);
    const entry = scan.documents.files.find(({ path }) => isOwnName(file, path));
    summary.textContent = joined(entry?.type ?? (scan.code ? "Source code" : "Archive"), size(file.size));
    const views = Object.entries(viewsFor(scan, entry));
    return [tabs(views.map(([title, view]) => ({ title, open: () => new Panel(upload, closed, view).element })))];
  };
  const heading = h("h1", { tabindex: -1, dir: "auto" }, file.name);
  const frame = new Panel(upload, closed, draw, { showsRequests: false });
  fill(result, [h("header", { class: "file" }, heading, summary), frame.element]);
  heading.focus();
}

/**
 * Cancels what still runs for the last file, and gives the signal that will do so for the next.
 * @param {string} title
 */
function closeCurrent(title) {
  current.abort();
  current = new AbortController();
  document.title = title;
  document.body.classList.add("has-result");
  return current.signal;
}

/**
 * @param {Scan} scan
 * @param {ScanEntry | undefined} entry Missing for source code and archives.
 * @returns {Record<string, Draw>}
 */
function viewsFor(scan, entry) {
  if (!entry) return scan.code ? { Overview: treeOverview, Calls: code } : { Overview: treeOverview };
  const text = { Outline: outline, Chunks: chunks, Tables: tables };
  if (WORKBOOKS.includes(entry.type)) return { Overview: workbookOverview, Sheets: sheets, ...text };
  return { Overview: PRESENTATIONS.includes(entry.type) ? slidesOverview : documentOverview, ...text };
}
