// Draws the service's Markdown. It knows only the few forms that the service writes, and builds nodes, never markup.

import { h } from "./dom.js";

/** @import { Child } from "./dom.js" */

/**
 * @typedef {object} Block
 * @property {"heading" | "table" | "code" | "quote" | "item" | "prose"} kind
 * @property {number} start
 * @property {number} end
 * @property {string} [header] In a part of a long table, the first line of the whole.
 */

/** A longer table is drawn in parts, so that only those in sight cost anything. */
const ROWS_PER_PART = 100;
const ITEM = /^( *)(- |\d+[.)] )/;
const FENCE = /^`{3,}/;
const RULE = /^\|( :?-+:? \|)+$/;
const FIGURE = /^[-−(]?\\?[$€£¥]? ?\(?\d[\d.,' ]*%?\)?$/;
/** Spans are bounded, so that a mark with no end can't make the search quadratic. */
const INLINE = new RegExp(
  [
    String.raw`\\(?<escaped>[!-/:-@[-\x60{-~\n])`,
    String.raw`(?<ticks>\x60{1,8})(?<code>.{1,2000}?)\k<ticks>`,
    String.raw`(?<mark>\*{1,3}|~~)(?=\S)(?<marked>(?:\\.|[^\\]){1,4000}?)\k<mark>`,
    String.raw`<(?<tag>del|sup|sub)>(?<tagged>.{0,4000}?)</\k<tag>>`,
    String.raw`<(?<address>[a-z][a-z\d+.-]{1,31}:[^\s<>]{1,4000})>`,
    String.raw`\[\^(?<note>\w{1,12})\]:?`,
    String.raw`(?<picture>!)?\[(?<words>(?:\\.|[^\\\]]){0,2000})\]\((?<target>(?:\\.|[^\\)]){0,4000})\)`,
    String.raw`(?<math>\$\$?(?=\S)(?:\\.|[^\\$]){1,2000}(?<=\S)\$\$?(?!\d))`,
    String.raw`(?<other><br>|&emsp;)`,
  ].join("|"),
  "gs",
);

/**
 * The text's blocks, by their offsets. Nothing is drawn yet.
 * @param {string} text
 */
export function blocksOf(text) {
  /** @type {Block[]} */
  const blocks = [];
  let [fence, rows, isParted] = ["", 0, true];
  for (const { 0: line, index: start } of text.matchAll(/^.*$/gm)) {
    const [last, end] = [blocks.at(-1), start + line.length];
    if (fence && last) {
      last.end = end;
      if (line.trim() === fence) [fence, isParted] = ["", true];
    } else if (!line.trim()) {
      isParted = true;
    } else {
      const kind = kindOf(line);
      const goesOn = !isParted && (kind === "prose" || (kind === last?.kind && ["table", "quote"].includes(kind)));
      rows = goesOn ? rows + 1 : 0;
      if (!last || !goesOn) blocks.push({ kind, start, end });
      else if (kind !== "table" || rows % ROWS_PER_PART) last.end = end;
      else blocks.push({ kind, start, end, header: last.header ?? text.slice(last.start, last.end).split("\n", 1)[0] });
      [fence, isParted] = [FENCE.exec(line)?.[0] ?? "", kind === "heading"];
    }
  }
  return blocks;
}

/** @type {(line: string) => Block["kind"]} */
function kindOf(line) {
  if (/^#{1,6}( |$)/.test(line)) return "heading";
  if (line.startsWith("|")) return "table";
  if (line.startsWith(">")) return "quote";
  return FENCE.test(line) ? "code" : ITEM.test(line) ? "item" : "prose";
}

/**
 * Marks an element as the one that shows this stretch of the text.
 * @type {(element: HTMLElement, start: number, end: number) => HTMLElement}
 */
export function placed(element, start, end) {
  Object.assign(element.dataset, { start, end });
  return element;
}

/** @type {(text: string, block: Block) => HTMLElement} */
export function drawBlock(text, { kind, start, end, header }) {
  const source = text.slice(start, end);
  if (kind === "table") return table(source, start, header);
  const [hashes = ""] = /^#+/.exec(source) ?? [];
  const [marker = "", indent = "", label = ""] = ITEM.exec(source) ?? [];
  const heading = { class: `heading level-${hashes.length}`, role: "heading", "aria-level": hashes.length + 1 };
  const element = {
    heading: () => h("div", heading, inlines(source.slice(hashes.length + 1))),
    code: () => h("pre", {}, source.split("\n").slice(1, -1).join("\n")),
    quote: () => h("blockquote", {}, inlines(source.replace(/^> ?/gm, ""))),
    item: () => {
      const words = h("span", {}, inlines(source.slice(marker.length).replace(/^ +/gm, "")));
      return h("div", { class: "item" }, h("span", { class: "muted" }, label === "- " ? "•" : label.trim()), words);
    },
    prose: () => h("p", {}, inlines(source)),
  }[kind]();
  element.dir = "auto";
  if (indent) element.style.marginInlineStart = `${Math.min(indent.length, 24) / 2}em`;
  return placed(element, start, end);
}

/** @type {(source: string, start: number, header?: string) => HTMLElement} */
function table(source, start, header) {
  /** @param {string} line */
  const cellsOf = (line) => [...line.slice(1).matchAll(/((?:\\.|[^\\|])*)\|/g)].map(([, cell = ""]) => cell.trim());
  const lines = [...source.matchAll(/^.+$/gm)].filter(([line], place) => header || place !== 1 || !RULE.test(line));
  /** @type {number[]} For each column, its figures less its other cells. A figure must stand under its own heading. */
  const leads = [];
  for (const [line] of lines.slice(header ? 0 : 1)) {
    cellsOf(line).forEach(
      (cell, column) => (leads[column] = (leads[column] ?? 0) + (FIGURE.test(cell) ? 1 : cell ? -1 : 0)),
    );
  }
  /** @type {(line: string, tag: "th" | "td") => HTMLElement} */
  function row(line, tag) {
    const drawn = cellsOf(line).map((cell, column) => {
      const look = (leads[column] ?? 0) > 0 && (FIGURE.test(cell) ? "number" : "over-numbers");
      return h(tag, { dir: "auto", class: look }, inlines(cell));
    });
    return h("tr", {}, drawn);
  }
  const rows = lines.map(({ 0: line, index }, place) =>
    placed(row(line, place === 0 && !header ? "th" : "td"), start + index, start + index + line.length),
  );
  const head = header ? row(header, "th") : rows.shift();
  const grid = h("table", {}, h("thead", { hidden: !head?.textContent }, head), h("tbody", {}, rows));
  return h("div", { class: "table" }, grid);
}

/**
 * @param {string} source
 * @param {number} depth
 * @returns {Child[]}
 */
function inlines(source, depth = 0) {
  if (depth > 8) return [source];
  /** @type {Child[]} */
  const nodes = [];
  let done = 0;
  for (const { 0: whole, index, groups = {} } of source.matchAll(INLINE)) {
    const { escaped, code, mark, marked, tag, tagged, address, note, picture, words, target, math, other } = groups;
    const inner = inlines(marked ?? tagged ?? words ?? "", depth + 1);
    nodes.push(source.slice(done, index));
    done = index + whole.length;
    if (escaped) nodes.push(escaped);
    else if (code || math) nodes.push(h("code", {}, code ?? math));
    else if (mark === "***") nodes.push(h("strong", {}, h("em", {}, inner)));
    else if (mark) nodes.push(h(mark === "~~" ? "del" : mark === "**" ? "strong" : "em", {}, inner));
    else if (tag) nodes.push(h(/** @type {"del" | "sup" | "sub"} */ (tag), {}, inner));
    else if (address) nodes.push(h("span", { class: "link" }, address));
    else if (note) nodes.push(h("sup", {}, note));
    else if (other) nodes.push(other === "<br>" ? "\n" : "\u2003");
    // A document's link is shown, and never followed.
    else nodes.push(h("span", { class: picture ? "picture" : "link", title: target || undefined }, inner));
  }
  return [...nodes, source.slice(done)];
}
