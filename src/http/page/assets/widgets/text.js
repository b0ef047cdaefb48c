// Stretches of a document's canonical Markdown, shown character for character.

import { h } from "../dom.js";

/** @import { Heading } from "../answers.js" */
/** @import { Ask } from "../panel.js" */

/** The browser lays out only the slabs in sight, so a long stretch is cut into slabs of about this many characters. */
const SLAB_CHARACTERS = 4000;
/** For guessing the height of a slab that has not been laid out yet. */
const CHARACTERS_PER_LINE = 110;

/** @typedef {Heading & {depth: number}} PlacedHeading */

/**
 * Offsets count UTF-16 units, as JavaScript's strings do.
 * @param {Ask} ask
 */
export const askStructures = async (ask) =>
  (await ask("structure", { includeContent: true, offsets: "utf16" })).structures;

/**
 * The document's text with its headings in reading order.
 * @param {Ask} ask
 */
export async function readText(ask) {
  const [structure] = await askStructures(ask);
  if (!structure) throw new Error("the answer holds no structure");
  const headings = flatten(structure.nodes, 1);
  const levels = new Map(headings.map(({ startChar, level }) => [startChar, level]));
  /** @type {(start: number, end: number) => HTMLElement[]} */
  const draw = (start, end) => slabs(structure.content.slice(start, end), (at) => levels.get(start + at));
  return { ...structure, headings, draw };
}

/** @type {(nodes: Heading[], depth: number) => PlacedHeading[]} */
const flatten = (nodes, depth) => nodes.flatMap((node) => [{ ...node, depth }, ...flatten(node.children, depth + 1)]);

/**
 * @param {string} text
 * @param {(offset: number) => number | undefined} levelAt The level of the heading that starts there.
 */
function slabs(text, levelAt) {
  /** @type {{kind: string, text: string, lines: number}[]} */
  const runs = [];
  for (const { 0: line, index } of text.matchAll(/[^\n]+\n*/g)) {
    const level = line.startsWith("#") && levelAt(index);
    const kind = level ? `heading level-${level}` : line.startsWith("|") ? "pipes" : "prose";
    const lines = Math.ceil(line.length / CHARACTERS_PER_LINE) + Number(line.endsWith("\n\n"));
    const last = runs.at(-1);
    if (!level && last?.kind === kind && last.text.length < SLAB_CHARACTERS) {
      last.text += line;
      last.lines += lines;
    } else {
      runs.push({ kind, text: line, lines });
    }
  }
  return runs.map(({ kind, text, lines }) => {
    const slab = h("div", { class: `slab ${kind}` }, text.trimEnd());
    slab.style.setProperty("--lines", String(lines));
    return slab;
  });
}
