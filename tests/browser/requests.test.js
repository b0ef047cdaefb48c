// Every request carries the whole file, so the page must ask seldom.

import assert from "node:assert/strict";
import { after, test } from "node:test";

import { chooseFile, launch, openView, pickSample, settle, visit } from "./browser.js";
import { longPdf } from "./files.js";
import { startService } from "./service.js";

/** @import { Page } from "playwright-core" */

const browser = await launch();
const service = await startService();
after(() => Promise.all([browser.close(), service.stop()]));

/**
 * `sent` fills with the route of each upload, and the page that it names.
 * @type {(name: string, steps: (page: Page, sent: string[]) => Promise<unknown>) => void}
 */
function counting(name, steps) {
  /** @param {Page} page */
  function watched(page) {
    /** @type {string[]} */
    const sent = [];
    page.on("request", (request) => {
      const { pathname, searchParams } = new URL(request.url());
      if (request.method() === "POST") sent.push(`${pathname} ${searchParams.get("page") ?? ""}`.trim());
    });
    return steps(page, sent);
  }
  test(name, () => visit(browser, service.url, watched, { viewport: { width: 1440, height: 800 } }));
}

/** @type {(page: Page, number: number) => Promise<void>} */
const picture = (page, number) => page.getByRole("img", { name: `Page ${number}`, exact: true }).waitFor();

/**
 * Shows each page for two frames, as a dragged scroll bar does.
 * @type {(page: Page, ...numbers: number[]) => Promise<void>}
 */
const dragThrough = (page, ...numbers) =>
  page.evaluate(async (numbers) => {
    for (const number of numbers) {
      const [pane, sheet] = [".pages", `[data-page="${number}"]`].map((it) => document.querySelector(it));
      if (pane && sheet) pane.scrollTop += sheet.getBoundingClientRect().top - pane.getBoundingClientRect().top + 5;
      await new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve)));
    }
  }, numbers);

counting("a document opens with one request, and no answer is asked for twice", async (page, sent) => {
  await pickSample(page, "report.pdf");
  await picture(page, 1);
  assert.deepEqual(sent, ["/structure", "/page/image 1"]);

  await page.locator(".prose p").first().hover();
  for (const name of ["Chunks", "Overview", "Tables", "Document", "Chunks", "Document"]) await openView(page, name);
  await picture(page, 1);
  await page.getByText("Options").click();
  for (const choice of ["false", ""]) {
    await page.getByLabel("inferStructure").selectOption(choice);
    await settle(page);
    await picture(page, 1);
  }
  assert.deepEqual(sent.slice(2), ["/chunk", "/doc/inspect", "/table/inspect", "/structure"]);
});

counting("of 2,000 pages only those that stay in view are fetched, each once", async (page, sent) => {
  await chooseFile(page, "long.pdf", longPdf(2000));
  await picture(page, 1);
  // With the clock stopped no page has rested, however slow the machine is.
  await page.evaluate(() => {
    const [held, real] = [/** @type {(() => void)[]} */ ([]), setTimeout];
    Object.assign(window, { setTimeout: (/** @type {() => void} */ act) => held.push(act) });
    addEventListener("rested", () => (Object.assign(window, { setTimeout: real }), held.forEach((act) => act())));
  });
  await dragThrough(page, 400, 900, 1500);
  await page.evaluate(() => dispatchEvent(new Event("rested")));
  await picture(page, 1500);
  await dragThrough(page, 1);
  await picture(page, 1);
  assert.deepEqual(sent, ["/structure", "/page/image 1", "/page/image 1500"]);
});

counting("the request for a page that has left the view is cancelled", async (page) => {
  await page.route("**/page/image?page=1&*", () => {});
  const asked = page.waitForRequest("**/page/image?*");
  await pickSample(page, "report.pdf");
  await asked;
  const cancelled = page.waitForEvent("requestfailed");
  await dragThrough(page, 2);
  assert.match((await cancelled).url(), /page=1&/);
  await picture(page, 2);
});

counting("both panes keep their place when the window narrows", async (page) => {
  await chooseFile(page, "long.pdf", longPdf(200));
  await picture(page, 1);
  await page.getByRole("searchbox").fill("number 120.");
  await page.keyboard.press("Enter");
  const shown = page.locator(".sheet:has(canvas):not([data-page='1'])").first();
  const number = Number(await shown.getAttribute("data-page"));
  await page.setViewportSize({ width: 390, height: 800 });
  await dragThrough(page, 0, 0);
  assert.ok(number > 100);
  await picture(page, number);
});
