// Reads the chosen file to learn what it is, and offers the views that suit it.

import { button, byId, fill, h } from "./dom.js";
import { Panel } from "./panel.js";
import { watchPicker } from "./picker.js";
import { Upload, isOwnName } from "./upload.js";
import { chunks } from "./views/chunks.js";
import { code } from "./views/code.js";
import { documentView } from "./views/document.js";
import { SCAN, documentOverview, slidesOverview, treeOverview, workbookOverview } from "./views/overview.js";
import { sheets } from "./views/sheets.js";
import { tables } from "./views/tables.js";
import { onAttachmentChosen } from "./widgets/attachments.js";
import { problemCard } from "./widgets/messages.js";
import { optionsForm } from "./widgets/options.js";
import { tabs } from "./widgets/tabs.js";
import { askStructures } from "./widgets/text.js";
import { joined, size } from "./wording.js";

/** @import { Structure } from "./answers.js" */
/** @import { Ask, Draw } from "./panel.js" */
/** @import { Options } from "./upload.js" */

/** These are mostly trees, of which the text is not shown. */
const PACKED = /\.(zip|tar|gz|tgz)$/i;

const result = byId("result", HTMLElement);
let current = new AbortController();

watchPicker(offer, (detail) => {
  closeCurrent("docscope");
  fill(result, [problemCard({ detail })]);
});

/**
 * Opens the first file, and lists them all where there are several.
 * @param {File[]} files
 */
function offer(files) {
  const buttons = files.map((file) => {
    const upload = new Upload(file);
    const choice = button(file.name, () => {
      for (const other of buttons) other.ariaCurrent = other === choice ? "true" : null;
      open(upload);
    });
    return choice;
  });
  const list = byId("files", HTMLElement);
  fill(list, buttons);
  list.hidden = files.length < 2;
  buttons[0]?.click();
}

/** @param {Upload} upload */
function open(upload) {
  const { file } = upload;
  const heading = h("h1", { tabindex: -1, dir: "auto" });
  const [summary, views] = [h("span", { class: "muted" }), h("div")];
  const form = optionsForm(read);
  /** @param {string} path */
  function openAttachment(path) {
    form.set("attachment", path);
    heading.focus();
  }
  const back = button(`Back to ${file.name}`, () => openAttachment(""));
  onAttachmentChosen(views, (choice) => {
    const outer = upload.textOptions.attachment;
    openAttachment(outer ? `${outer}/${choice}` : choice);
  });

  /** @param {Options} options */
  function read(options) {
    const closed = closeCurrent(`${file.name} · docscope`);
    upload.textOptions = options;
    heading.textContent = options.attachment ? `${file.name} › ${options.attachment}` : file.name;
    back.hidden = !options.attachment;
    /** @param {string} [kind] */
    const describe = (kind) => (summary.textContent = joined(kind, !options.attachment && size(file.size)));
    describe();
    /** @type {Draw} */
    const draw = async (ask) => {
      const { kind, offered } = await identify(upload, ask);
      describe(kind);
      const titled = Object.entries(offered);
      return [tabs(titled.map(([title, view]) => ({ title, open: () => new Panel(upload, closed, view).element })))];
    };
    fill(views, [new Panel(upload, closed, draw, { showsRequests: false }).element]);
  }
  read({});
  fill(result, [h("header", { class: "file" }, heading, summary, back, form.element), views]);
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

/** @typedef {{kind: string, offered: Record<string, Draw>}} Identity */

/**
 * The answer that the first view needs also tells what a document is. Only a scan tells source code from plain text.
 * @type {(upload: Upload, ask: Ask) => Promise<Identity>}
 */
async function identify({ file, textOptions }, ask) {
  const isInner = Boolean(textOptions.attachment);
  const own = async () => (await askStructures(ask)).find((found) => isInner || isOwnName(file, found.file));
  const first = isInner || !PACKED.test(file.name) ? await own() : undefined;
  if (first && (isInner || first.format !== "text" || /\.txt$/i.test(file.name))) return asDocument(first);

  const { documents, code: languages } = await ask("scan", SCAN);
  const structure = documents.files.some(({ path }) => isOwnName(file, path)) && (await own());
  if (structure) return asDocument(structure);
  if (languages) return { kind: "Source code", offered: { Overview: treeOverview, Calls: code } };
  return { kind: "Archive", offered: { Overview: treeOverview } };
}

/** @type {(structure: Structure) => Identity} */
function asDocument({ format, source }) {
  const overview = source === "slides" ? slidesOverview : documentOverview;
  /** @type {Record<string, Draw>} */
  const facts = source === "sheets" ? { Overview: workbookOverview, Sheets: sheets } : { Overview: overview };
  return { kind: format.toUpperCase(), offered: { Document: documentView, ...facts, Chunks: chunks, Tables: tables } };
}
