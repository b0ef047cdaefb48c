// Headless Chromium, the watch kept on every visit, and the steps that a user takes on the page.

import assert from "node:assert/strict";
import { chromium } from "playwright-core";

/** @import { Browser, BrowserContextOptions, Page } from "playwright-core" */

export const launch = () =>
  chromium.launch({ executablePath: process.env.CHROMIUM, args: ["--disable-gpu", "--disable-quic"] });

/**
 * Runs `steps` on a fresh page. Fails on any console error, uncaught exception, breach of the content security policy,
 * script dialog or request outside the folder of `url`.
 * @param {Browser} browser
 * @param {string} url
 * @param {(page: Page) => Promise<unknown>} steps
 * @param {BrowserContextOptions & {refusals?: number[]}} [settings] Chromium logs each refused request as an error;
 *   `refusals` lists the statuses that the steps bring about, in order.
 */
export async function visit(browser, url, steps, { refusals = [], ...options } = {}) {
  const context = await browser.newContext(options);
  const home = new URL(".", url).href;
  /** @type {(string | number)[]} */
  const complaints = [];
  try {
    const page = await context.newPage();
    page.on("console", (message) => {
      const status = /^Failed to load resource: .* status of (\d+)/.exec(message.text())?.[1];
      if (message.type() === "error") complaints.push(status ? Number(status) : message.text());
    });
    page.on("pageerror", (error) => complaints.push(`uncaught: ${error.stack}`));
    page.on("dialog", (dialog) => (complaints.push(`dialog: ${dialog.message()}`), dialog.dismiss()));
    page.on("request", (request) => {
      const isOwn = [home, "data:", "blob:"].some((start) => request.url().startsWith(start));
      if (!isOwn) complaints.push(`outside request: ${request.url()}`);
    });
    await page.addInitScript(() =>
      addEventListener("securitypolicyviolation", (event) => console.error(`policy: ${event.violatedDirective}`)),
    );
    await page.goto(url);
    await steps(page);
  } finally {
    await context.close();
    // Also after a failed step, whose cause is often among the complaints.
    const unexpected = complaints.filter((complaint) => typeof complaint === "string" || !refusals.includes(complaint));
    assert.deepEqual(unexpected, []);
  }
  assert.deepEqual(complaints, refusals);
}

/**
 * @param {Page} page
 * @param {string} name
 */
export async function pickSample(page, name) {
  await page.getByRole("button", { name }).click();
  await page.getByRole("heading", { name }).waitFor();
}

/**
 * @param {Page} page
 * @param {string} name
 * @param {Uint8Array | string} content
 */
export async function chooseFile(page, name, content) {
  const chooser = page.waitForEvent("filechooser");
  await page.getByRole("button", { name: "Choose a file" }).click();
  await (await chooser).setFiles({ name, mimeType: "application/octet-stream", buffer: Buffer.from(content) });
}

/**
 * Opens a tab, and gives its panel once that is drawn.
 * @param {Page} page
 * @param {string} name
 */
export async function openView(page, name) {
  await page.getByRole("tab", { name }).click();
  await settle(page);
  return page.getByRole("tabpanel");
}

/** @param {Page} page */
export const settle = (page) => page.locator(".progress.working").first().waitFor({ state: "detached" });
