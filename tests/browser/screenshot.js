// Writes the README's screenshot.

import { fileURLToPath } from "node:url";

import { launch, openView, pickSample, visit } from "./browser.js";
import { startService } from "./service.js";

/** @import { Page } from "playwright-core" */

/** @param {Page} page */
async function capture(page) {
  await pickSample(page, "handbook.docx");
  await (await openView(page, "Outline")).getByRole("treeitem").nth(3).click();
  await page.screenshot({ path: fileURLToPath(new URL("../../docs/screenshot.png", import.meta.url)) });
}

const browser = await launch();
const service = await startService();
try {
  await visit(browser, service.url, capture, { viewport: { width: 1200, height: 820 }, deviceScaleFactor: 1.5 });
} finally {
  await Promise.all([browser.close(), service.stop()]);
}
