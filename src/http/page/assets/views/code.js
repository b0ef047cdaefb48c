// A source tree's symbols, and the chosen one's callers and calls with how sure each is.

import { button, h } from "../dom.js";
import { note, records, section } from "../widgets/blocks.js";
import { foldedMessages, messagesOf } from "../widgets/messages.js";
import { number } from "../wording.js";

/** @import { CodeNode, Place, Relation } from "../answers.js" */
/** @import { Child } from "../dom.js" */
/** @import { Ask, Draw } from "../panel.js" */

const LIMIT = 500;
const CALLABLE_TYPES = ["function", "class"];
const STATUS_LOOKS = { resolved: "badge good", ambiguous: "badge warning", unresolved: "badge" };

/** @type {Draw} */
export async function code(_ask, panel) {
  const search = h("input", {
    type: "search",
    placeholder: "Find a symbol, then Enter",
    "aria-label": "Find a symbol",
  });
  const list = h("div", { class: "symbols" });
  const detail = h("div", { class: "symbol stack", tabindex: -1 });
  /** @type {Map<string, HTMLElement>} */
  let buttons = new Map();

  /** @param {CodeNode} symbol */
  function choose(symbol) {
    for (const [id, element] of buttons) element.ariaCurrent = id === symbol.id ? "true" : null;
    return panel.redraw(detail, (ask) => describe(ask, symbol, follow));
  }

  /**
   * The link that was followed is about to go, and the keyboard's place must not go with it.
   * @param {CodeNode} symbol
   */
  function follow(symbol) {
    detail.focus({ preventScroll: true });
    choose(symbol);
  }

  /** @type {Draw} */
  async function drawList(ask) {
    const value = search.value.trim();
    const answer = await (value
      ? ask("code/query?command=find.pattern", { value, limit: LIMIT })
      : ask("code/query?command=find.type", { type: "function", limit: LIMIT }));
    const symbols = answer.results.map(({ node }) => node).filter(({ type }) => CALLABLE_TYPES.includes(type));
    buttons = new Map(symbols.map((symbol) => [symbol.id, button(nameAndPlace(symbol), () => choose(symbol))]));
    if (symbols[0]) await choose(symbols[0]);
    return [
      foldedMessages(messagesOf(answer)),
      ...buttons.values(),
      symbols.length === 0 && note("No function or class was found."),
      limitNote(answer.results),
    ];
  }

  search.addEventListener("change", () => panel.redraw(list, drawList));
  await panel.redraw(list, drawList);
  return [h("div", { class: "split" }, h("div", { class: "finder" }, search, list), detail)];
}

/**
 * @param {Ask} ask
 * @param {CodeNode} symbol
 * @param {(symbol: CodeNode) => void} follow
 */
async function describe(ask, symbol, follow) {
  const options = { value: symbol.name, file: symbol.relativePath, limit: LIMIT };
  const callers = (await ask("code/query?command=analyze.callers", options)).results;
  const calls = (await ask("code/query?command=analyze.calls", options)).results;
  /** @param {CodeNode} node */
  const link = (node) =>
    CALLABLE_TYPES.includes(node.type) && !node.external
      ? button(fullName(node), () => follow(node), "link")
      : h("code", {}, fullName(node));
  // One file may define a name twice, and the answers then cover both.
  const ownCallers = callers.filter(({ to, edge }) =>
    [to, ...(edge.candidates ?? [])].some((one) => isAt(one, symbol)),
  );
  const ownCalls = calls.filter(({ from }) => from.id === symbol.id);
  return [
    h("header", {}, h("h2", {}, h("code", {}, symbol.signature ?? fullName(symbol))), note(placeOf(symbol))),
    section(
      "Callers",
      relations(ownCallers, ({ from }) => link(from)),
      limitNote(callers),
    ),
    section(
      "Calls",
      relations(ownCalls, ({ to, edge }) => (to ? link(to) : h("code", {}, edge.targetName))),
      limitNote(calls),
    ),
  ];
}

/**
 * @param {Relation[]} found
 * @param {(relation: Relation) => Child} otherEnd
 */
function relations(found, otherEnd) {
  if (found.length === 0) return note("None found.");
  return records(found, {
    Symbol: otherEnd,
    Status: ({ edge }) => [
      h("span", { class: STATUS_LOOKS[edge.status] }, edge.status),
      edge.candidates?.length ? note(`One of ${edge.candidates.map(placeOf).join(", ")}`) : undefined,
    ],
    "Call at": ({ from, edge }) => placeOf({ ...from, line: edge.line }),
  });
}

/** @param {unknown[]} results */
const limitNote = (results) => results.length >= LIMIT && note(`Only the first ${number(LIMIT)} were fetched.`);

/** @param {CodeNode} symbol */
const nameAndPlace = (symbol) => [h("code", {}, fullName(symbol)), h("small", {}, placeOf(symbol))];

/** @param {CodeNode} symbol */
const fullName = ({ containerName, name }) => (containerName ? `${containerName}.${name}` : name);

/** @param {Place} place */
const placeOf = ({ relativePath, line }) => (line ? `${relativePath}:${line}` : relativePath);

/** @param {Place | undefined} place @param {Place} other */
const isAt = (place, other) => place?.name === other.name && placeOf(place) === placeOf(other);
