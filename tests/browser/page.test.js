// The page at `/`, driven as a user would drive it.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";

import { chooseFile, launch, openView, pickSample, settle, visit } from "./browser.js";
import { docx, encryptedPdf, mail, paragraph, zip } from "./files.js";
import { behindPrefix, startService } from "./service.js";

/** @import { Locator, Page } from "playwright-core" */

const browser = await launch();
const service = await startService();
after(() => Promise.all([browser.close(), service.stop()]));

/** @type {(name: string, steps: (page: Page) => Promise<unknown>, settings?: Parameters<typeof visit>[3]) => void} */
const onPage = (name, steps, settings) => void test(name, () => visit(browser, service.url, steps, settings));

/** @type {(locator: Locator) => Promise<string>} */
const textOf = async (locator) => (await locator.textContent()) ?? "";

/** @type {(view: Locator, name: string) => Promise<string>} */
const figure = (view, name) => textOf(view.locator(`.figures dt:text-is("${name}") + dd`));

/** @type {(row: Locator) => Promise<string[]>} */
const cellsOf = (row) => row.locator("th, td").allTextContents();

/** @type {(text: string) => string} */
const squeezed = (text) => text.replace(/\s/g, "");

/**
 * The answer that a view shows for its last request.
 * @param {Locator} view
 */
async function shownJson(view) {
  const card = view.locator(".exchange").last();
  await card.locator("summary").click();
  return JSON.parse(await textOf(card.locator("pre")));
}

/**
 * Waits until the marked section's heading can be seen in the text pane, and gives it.
 * @param {Page} page
 */
async function currentHeading(page) {
  await page.waitForFunction(() => {
    const [pane, heading] = [".text", ".heading.current"].map((it) =>
      document.querySelector(it)?.getBoundingClientRect(),
    );
    return pane && heading && heading.top >= pane.top && heading.height > 0 && heading.bottom <= pane.bottom;
  });
  return textOf(page.locator(".heading.current").first());
}

/** @type {(page: Page, view: Locator) => Promise<string>} */
async function downloaded(page, view) {
  const download = page.waitForEvent("download");
  await view.getByRole("button", { name: "Download ." }).click();
  return readFileSync(await (await download).path(), "utf8");
}

/** @type {(page: Page, name: string, secret: string) => Promise<void>} */
async function enterSecret(page, name, secret) {
  await page.getByRole("dialog", { name }).getByLabel(name).fill(secret);
  await page.keyboard.press("Enter");
}

onPage("a DOCX shows its metrics, flags, outline and tables", async (page) => {
  await pickSample(page, "handbook.docx");
  const overview = await openView(page, "Overview");
  const { contentStats, structure } = (await shownJson(overview)).results;
  assert.equal(await figure(overview, "Words"), contentStats.words.toLocaleString("en"));
  assert.equal(await figure(overview, "Pages"), `≈${contentStats.pages}`);
  assert.ok((await overview.locator(".flags li").allTextContents()).includes("Tables"));

  const headings = (await openView(page, "Document")).getByRole("treeitem");
  assert.equal(await headings.count(), structure.headingCount);
  await headings.last().click();
  assert.ok((await currentHeading(page)).endsWith(await textOf(headings.last().locator(".title"))));

  const tables = await openView(page, "Tables");
  assert.deepEqual(await cellsOf(tables.getByRole("row").first()), (await shownJson(tables)).results.tables[0].headers);
});

onPage("a PDF opens on its pages beside its text, which points at them", async (page) => {
  await pickSample(page, "report.pdf");
  const view = page.getByRole("tabpanel");
  await view.getByRole("img", { name: "Page 1" }).waitFor();
  assert.match(await textOf(view.getByRole("treeitem").last()), /p\. [2-9]$/);
  assert.doesNotMatch(await textOf(view.locator(".prose")), /[|#*]/);

  const paragraph = view.locator(".prose p").first();
  await paragraph.hover();
  const box = await view.locator(".boxes div").last().boundingBox();
  const lit = await view.locator(".lit").allTextContents();
  assert.ok(box && lit.includes(await textOf(paragraph)));
  await page.mouse.click(box.x + box.width / 2, box.y + box.height / 2);
  assert.deepEqual(await view.locator(".lit").allTextContents(), lit);

  await page.mouse.wheel(0, 5000);
  await view.getByRole("img", { name: "Page 3" }).waitFor();
  assert.ok(await view.locator(".prose").evaluate((pane) => pane.scrollTop > 200));
});

onPage("the text is rendered, can be searched, and is the Markdown at a switch and in its file", async (page) => {
  const content = "# Tolls\n\nWas ~~40~~, **now** 3\\*5 (net).\n\n| Lock | Toll |\n| --- | --- |\n| a\\|b | 12 |\n";
  await chooseFile(page, "tolls.md", content);
  const view = await openView(page, "Document");
  assert.equal(await textOf(view.locator(".prose p")), "Was 40, now 3*5 (net).");
  assert.deepEqual(
    [await textOf(view.locator("del")), ...(await cellsOf(view.getByRole("row").last()))],
    ["40", "a|b", "12"],
  );
  await view.getByRole("searchbox").fill("NOW 3*5 (");
  await page.keyboard.press("Enter");
  assert.match(await textOf(view.locator(".found")), /^Was/);
  await view.getByRole("switch").click();
  assert.equal(squeezed(await textOf(view.locator(".prose"))), squeezed(content));
  assert.equal(await downloaded(page, view), content);
});

onPage("a heading stands over its figures, and an address is shown as a link", async (page) => {
  await chooseFile(
    page,
    "tolls.md",
    "See <https://a.test/b>.\n\n| Lock | Toll |\n| --- | --- |\n| 1 | 12 |\n| Top | 9 |\n| Low | n/a |\n",
  );
  const view = await openView(page, "Document");
  assert.equal(await textOf(view.locator(".link")), "https://a.test/b");
  const sides = await view
    .locator("th, td")
    .evaluateAll((cells) => cells.map((cell) => getComputedStyle(cell).textAlign));
  assert.equal(sides.join(" "), "start end start end start end start end");
});

onPage("an attachment opens alone, also where two have one name, and there is a way back", async (page) => {
  const report = readFileSync(new URL("../../samples/report.pdf", import.meta.url));
  await chooseFile(
    page,
    "bid.eml",
    mail([
      ["a.txt", "first"],
      ["a.txt", "second"],
      ["report.pdf", report],
    ]),
  );
  await page.getByText("3 attachments").click();
  await page.getByRole("button", { name: "a.txt" }).last().click();
  assert.equal(await textOf((await openView(page, "Document")).locator(".prose")), "second");
  await page.getByRole("button", { name: "Back to bid.eml" }).click();
  await (await openView(page, "Overview")).getByRole("button", { name: "report.pdf" }).click();
  await page.getByRole("img", { name: "Page 1" }).waitFor();
  assert.match(await textOf(page.locator(".command")), /attachment=report\.pdf/);

  await chooseFile(
    page,
    "papers.zip",
    zip({ "one.docx": docx(paragraph("one")), "in/two.docx": docx(paragraph("two")) }),
  );
  await page.getByRole("button", { name: "in/two.docx" }).click();
  assert.equal(await textOf(page.locator(".prose")), "two");
});

onPage("a table is saved whole, with its text as text", async (page) => {
  await chooseFile(page, "sums.csv", `Name,Sum\n${"=1+1,-2\n".repeat(30)}`);
  assert.equal(
    await downloaded(page, await openView(page, "Tables")),
    `"Name","Sum"\r\n${`"'=1+1","-2"\r\n`.repeat(30)}`,
  );
});

onPage("an option reads the file anew, and a message stands at its page", async (page) => {
  await pickSample(page, "roadmap.pptx");
  const notice = page.locator(".prose .messages");
  assert.match(await textOf(notice), /hidden_content.*page 4/);
  await page.getByText("Options").click();
  await page.getByLabel("includeHidden").selectOption("true");
  assert.match(await textOf((await openView(page, "Document")).locator(".command")), /includeHidden=true/);
  assert.equal(await notice.count(), 0);
});

onPage("several files can be chosen, and a request can be cancelled", async (page) => {
  await page.route("**/structure?*", () => {}, { times: 1 });
  const files = ["one", "two"].map((word) => ({
    name: `${word}.txt`,
    mimeType: "text/plain",
    buffer: Buffer.from(word),
  }));
  await page.locator("#file").setInputFiles(files);
  await page.getByRole("button", { name: "Cancel" }).click();
  assert.match(await textOf(page.getByRole("alert")), /cancelled/);
  await page.getByRole("button", { name: "two.txt" }).click();
  assert.equal(await textOf(page.locator(".prose")), "two");
});

onPage("chunks follow maxTokens, and are cut at the right places after an emoji", async (page) => {
  const sentences = Array.from({ length: 40 }, (_, index) => `Tea 🍵 number ${index} is ready.`);
  await chooseFile(page, "tea.md", `# 𝒯ea\n\n${sentences.join(" ")}\n`);
  const view = await openView(page, "Chunks");
  const before = await view.locator(".chunk").count();
  await view.getByRole("spinbutton", { name: "maxTokens" }).fill("48");
  await page.keyboard.press("Enter");
  await settle(page);
  /** @type {{text: string}[]} */
  const chunks = (await shownJson(view)).results.chunks;
  const drawn = await view
    .locator(".chunk")
    .evaluateAll((bands) =>
      bands.map((band) => [...band.querySelectorAll(".slab")].map((slab) => slab.textContent).join("")),
    );
  assert.ok(chunks.length > before);
  assert.deepEqual(
    drawn.map(squeezed),
    chunks.map(({ text }) => squeezed(text)),
  );
});

onPage(
  "a refused option shows the service's words, and can be mended",
  async (page) => {
    await pickSample(page, "minutes.odt");
    const view = await openView(page, "Chunks");
    const maxTokens = view.getByRole("spinbutton", { name: "maxTokens" });
    await maxTokens.fill("-1");
    await maxTokens.press("Enter");
    assert.match(await textOf(view.getByRole("alert")), /maxTokens.*invalid_request/);
    await maxTokens.fill("100");
    await maxTokens.press("Enter");
    await view.locator(".chunk").first().waitFor();
  },
  { refusals: [400] },
);

onPage("a workbook shows its schema, coverage and sample", async (page) => {
  await pickSample(page, "sales.xlsx");
  assert.ok((await (await openView(page, "Overview")).locator(".flags li").allTextContents()).includes("Formulas"));
  const view = await openView(page, "Sheets");
  const [first, second] = (await shownJson(view)).results.sheets;
  assert.equal(await figure(view, "Used range"), first.usedRange);
  await view.getByRole("combobox").selectOption({ index: 1 });
  assert.equal(await figure(view, "Used range"), second.usedRange);

  await chooseFile(page, "teas.csv", "Tea,Kilos\nAssam,4\nSencha,\nOolong,2\nMatcha,1\n");
  const rows = (await openView(page, "Sheets")).getByRole("row");
  assert.deepEqual(await cellsOf(rows.nth(2)), ["B", "Kilos", "number", "75%", "4 · 2 · 1", "3"]);
  assert.deepEqual(await cellsOf(rows.last()), ["5", "Matcha", "1"]);
});

onPage("a table keeps its merges, and more rows can be fetched", async (page) => {
  const rows = Array.from({ length: 30 }, (_, index) => `<tr><td>${index}<td>b<td>c`).join("");
  const merged = "<tr><td colspan=2 rowspan=2>wide<td>upper<tr><td>lower";
  await chooseFile(page, "table.html", `<!doctype html><table><tr><th>A<th>B<th>C${merged}${rows}</table>`);
  const view = await openView(page, "Tables");
  assert.equal(await textOf(view.locator('td[colspan="2"][rowspan="2"]')), "wide");
  assert.deepEqual(await cellsOf(view.getByRole("row").nth(2)), ["lower"]);
  await view.getByRole("button", { name: "Fetch more rows" }).click();
  await settle(page);
  assert.equal(await view.getByRole("row").count(), 33);
});

onPage("a presentation lists its slides", async (page) => {
  await pickSample(page, "roadmap.pptx");
  const view = await openView(page, "Overview");
  assert.equal(String(await view.locator("tbody tr").count()), await figure(view, "Slides"));
});

onPage("a source archive shows callers and calls with their status", async (page) => {
  await pickSample(page, "shop.tar.gz");
  assert.match(await textOf(await openView(page, "Overview")), /TypeScript/);
  const view = await openView(page, "Calls");
  await view.getByRole("searchbox").fill("checkout");
  await page.keyboard.press("Enter");
  await settle(page);
  /** @param {string} hasText */
  const statusOf = (hasText) => textOf(view.getByRole("row").filter({ hasText }).locator(".badge"));
  assert.deepEqual(await Promise.all(["total", "charge", "track"].map(statusOf)), [
    "resolved",
    "ambiguous",
    "unresolved",
  ]);
  await view.getByRole("button", { name: "Cart.total" }).click();
  await settle(page);
  assert.equal(await statusOf("checkout"), "resolved");
});

onPage("an archive lists its documents, and the one that is broken", async (page) => {
  await chooseFile(page, "papers.zip", zip({ "main.py": "print(1)\n", "bad.pdf": "%PDF-1.7 and no more" }));
  assert.match(await textOf((await openView(page, "Overview")).locator(".messages")), /corrupt.*bad\.pdf/);
});

onPage(
  "a broken file shows the service's own words",
  async (page) => {
    const body = readFileSync(new URL("../../samples/handbook.docx", import.meta.url)).subarray(0, 100);
    const problem = await (await fetch(`${service.url}structure?name=broken.docx`, { method: "POST", body })).json();
    await chooseFile(page, "broken.docx", body);
    await page.getByRole("alert").waitFor();
    const [detail, facts] = await page.getByRole("alert").locator("p, code").allTextContents();
    assert.equal(detail, problem.detail);
    assert.match(facts ?? "", /^corrupt/);
    assert.equal(await page.getByRole("tab").count(), 0);
  },
  { refusals: [422] },
);

onPage("markup in a document or its name stays text", async (page) => {
  const markup = "<img src=x onerror=alert(1)>";
  const row = `<w:tr><w:tc>${paragraph(markup)}</w:tc></w:tr>`;
  await chooseFile(page, `${markup}.docx`, docx(`${paragraph(markup, 1)}<w:tbl>${row}${row}</w:tbl>`));
  assert.equal(await textOf((await openView(page, "Document")).getByRole("treeitem").locator(".title")), markup);
  for (const name of ["Overview", "Chunks", "Tables"]) {
    assert.ok(JSON.stringify(await shownJson(await openView(page, name))).includes(markup), name);
  }
  assert.equal(await textOf(page.getByRole("cell").last()), markup);
  assert.equal(await textOf(page.locator("h1").last()), `${markup}.docx`);
  assert.equal(await page.locator("main img").count(), 0);
});

test("the policy forbids turning a string into markup", async () => {
  const inject = visit(browser, service.url, (page) =>
    page.evaluate(
      () =>
        new Promise((resolve) => {
          addEventListener("securitypolicyviolation", resolve);
          setTimeout(() => (document.body.innerHTML = "<b>text</b>"));
        }),
    ),
  );
  await assert.rejects(inject, /policy: require-trusted-types-for/);
});

onPage("the curl command gives the JSON that is shown, whatever the file is called", async (page) => {
  const [name, content] = [`it's "$HOME"; a,b.md`, "# Title\n\nText.\n"];
  await chooseFile(page, name, content);
  const view = await openView(page, "Document");
  const cwd = mkdtempSync(join(tmpdir(), "docscope-"));
  try {
    writeFileSync(join(cwd, name), content);
    const command = await textOf(view.locator(".command code"));
    const output = execFileSync("sh", ["-c", command], { cwd, env: { PATH: process.env.PATH }, stdio: "pipe" });
    assert.deepEqual(JSON.parse(output.toString()), await shownJson(view));
  } finally {
    rmSync(cwd, { recursive: true });
  }
});

onPage("a dropped file is read, with progress until the answer comes", async (page) => {
  await page.route("**/structure?*", async (route) => {
    await page.getByRole("progressbar").waitFor();
    await route.continue();
  });
  await page.evaluate(() => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File(["three short words"], "note.txt"));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
  });
  assert.equal(await figure(await openView(page, "Overview"), "Words"), "3");
  assert.equal(await page.getByRole("progressbar").count(), 0);
});

onPage("2,000 sections can be walked from the keyboard", async (page) => {
  const section = (/** @type {number} */ index) =>
    paragraph(`Part ${index}`, index % 10 ? 2 : 1) + paragraph("Some words. ".repeat(index % 70));
  await chooseFile(page, "long.docx", docx(Array.from({ length: 2000 }, (_, index) => section(index)).join("")));
  await page.getByRole("tab").first().waitFor();
  /** @param {...string} keys */
  async function press(...keys) {
    for (const key of keys) await page.keyboard.press(key);
    await settle(page);
  }
  await press("Tab", "Tab", "ArrowRight", "ArrowLeft");
  // Past the search box, the switch and two buttons.
  await press("Tab", "Tab", "Tab", "Tab", "Tab", "End");
  assert.equal(await currentHeading(page), "Part 1999");
  await press("ArrowLeft", "ArrowUp", "ArrowLeft", "ArrowLeft", "ArrowDown");
  assert.equal(await currentHeading(page), "Part 1990");
  assert.equal(await page.locator("[role=treeitem][hidden]").count(), 9);
  await press("Home", "ArrowRight");
  assert.equal(await currentHeading(page), "Part 1");
  await page.locator("#heading-1479").click();
  assert.equal(await currentHeading(page), "Part 1479");
});

onPage(
  "no view is wider than a phone's screen, in the dark",
  async (page) => {
    for (const sample of ["handbook.docx", "report.pdf", "sales.xlsx", "shop.tar.gz"]) {
      await pickSample(page, sample);
      await settle(page);
      for (const name of await page.getByRole("tab").allTextContents()) {
        await openView(page, name);
        assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360, `${sample}: ${name}`);
      }
    }
    assert.equal(await page.evaluate(() => getComputedStyle(document.body).backgroundColor), "rgb(18, 21, 22)");
  },
  { viewport: { width: 360, height: 740 }, colorScheme: "dark" },
);

onPage(
  "an encrypted file asks for its password until it opens",
  async (page) => {
    await chooseFile(page, "locked.pdf", encryptedPdf("The vault is open.", "sesame"));
    await page.getByRole("dialog").getByRole("button", { name: "Cancel" }).click();
    assert.match(await textOf(page.getByRole("alert")), /encrypted/);
    await page.getByRole("button", { name: "Try again" }).click();
    await enterSecret(page, "Password", "barley");
    await page.getByRole("dialog").getByText("does not open").waitFor();
    await enterSecret(page, "Password", "sesame");
    const shown = await textOf(await openView(page, "Document"));
    assert.match(shown, /The vault is open\..*password=\$PASSWORD/s);
    assert.doesNotMatch(shown, /sesame/);
  },
  { refusals: [422, 422, 422] },
);

test("a service with a key asks for it once, and never shows it", async (context) => {
  const guarded = await startService("--api-key", "clé-secrète");
  context.after(guarded.stop);
  /** @param {Page} page */
  async function steps(page) {
    await page.getByRole("button", { name: "report.pdf" }).click();
    await enterSecret(page, "API key", "a guess");
    await page.getByRole("dialog").getByText("did not accept").waitFor();
    await enterSecret(page, "API key", "clé-secrète");
    await openView(page, "Overview");
    await pickSample(page, "minutes.odt");
    assert.match(await textOf(await openView(page, "Document")), /X-Api-Key: \$DOCSCOPE_API_KEY/);
    assert.doesNotMatch(await page.content(), /secrète/);
  }
  await visit(browser, guarded.url, steps, { refusals: [401, 401] });
});

test("a file over the upload limit is refused in the service's words", async (context) => {
  const small = await startService("--max-upload-mb", "1");
  context.after(small.stop);
  /** @param {Page} page */
  async function steps(page) {
    await chooseFile(page, "large.txt", "word ".repeat(1e6));
    assert.match(await textOf(page.getByRole("alert")), /--max-upload-mb.*too_large/);
  }
  await visit(browser, small.url, steps, { refusals: [413] });
});

test("the page and the reference work behind a path prefix, and an upload can be tried from the reference", async (context) => {
  const proxy = await behindPrefix(service, "/tools/docscope/");
  context.after(proxy.stop);
  await visit(browser, proxy.url, async (page) => {
    await pickSample(page, "minutes.odt");
    assert.ok((await textOf(await openView(page, "Overview"))).includes(`${proxy.url}doc/inspect`));

    await page.getByRole("link", { name: "API reference" }).click();
    const operation = page.locator("#operations-Text-convert");
    await operation.locator(".opblock-summary-control").click();
    const buffer = Buffer.from(docx(paragraph("Tried from the reference", 1)));
    await operation
      .locator("input[type=file]")
      .setInputFiles({ name: "tried.docx", mimeType: "application/zip", buffer });
    await operation.getByRole("button", { name: "Execute" }).click();
    assert.match(
      await textOf(operation.locator(".live-responses-table .response")),
      /^200.*# Tried from the reference/s,
    );

    await page.goto(`${proxy.url}docs/`);
    await operation.waitFor();
  });
});
