// Tabs as the ARIA pattern has them. A tab's content is made when it is first shown, and then kept.

import { h } from "../dom.js";

/** @param {{title: string, open: () => HTMLElement}[]} views */
export function tabs(views) {
  const entries = views.map(({ title, open }, index) => {
    const [id, panelId] = [`tab-${index}`, `tabpanel-${index}`];
    const tab = h("button", { type: "button", role: "tab", id, "aria-controls": panelId }, title);
    tab.addEventListener("click", () => select(index));
    tab.addEventListener("keydown", (event) => {
      const next = { ArrowLeft: index - 1, ArrowRight: (index + 1) % views.length, Home: 0, End: -1 }[event.key];
      if (next === undefined || event.altKey || event.metaKey) return;
      event.preventDefault();
      select(next)?.focus();
    });
    return { tab, open, panel: h("div", { role: "tabpanel", id: panelId, "aria-labelledby": id }) };
  });

  /** @param {number} index From the end where negative. */
  function select(index) {
    const chosen = entries.at(index);
    for (const entry of entries) {
      entry.tab.ariaSelected = String(entry === chosen);
      entry.tab.tabIndex = entry === chosen ? 0 : -1;
      entry.panel.hidden = entry !== chosen;
    }
    if (chosen && !chosen.panel.hasChildNodes()) chosen.panel.append(chosen.open());
    return chosen?.tab;
  }

  select(0);
  const list = h(
    "div",
    { role: "tablist", "aria-label": "Views" },
    entries.map(({ tab }) => tab),
  );
  return h(
    "div",
    {},
    list,
    entries.map(({ panel }) => panel),
  );
}
