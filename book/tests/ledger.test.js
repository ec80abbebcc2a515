// Drives the ledger's filter in headless Chromium. Run `just book` first.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import path from "node:path";
import { after, before, test } from "node:test";
import { pathToFileURL } from "node:url";

import { launch } from "./chromium.js";

const root = path.resolve(import.meta.dirname, "../..");
const address = pathToFileURL(path.join(root, "book/build/claims.html")).href;
const rows = readFileSync(path.join(root, "figures/data/claims-numbers.csv"), "utf8").trim().split("\n");
const counts = Object.fromEntries(rows.map((row) => row.split(",")).map(([name, value]) => [name, Number(value)]));
const verdicts = { holds: "holds", mended: "holds after a typographical fix", approximate: "approximate", fails: "does not hold" };
let browser;

before(async () => {
  browser = await launch();
});
after(() => browser.close());

for (const javaScriptEnabled of [true, false]) {
  test(`the keyboard filters the ledger, with scripts ${javaScriptEnabled ? "on" : "off"}`, async () => {
    const page = await browser.newPage({ javaScriptEnabled, viewport: { width: 390, height: 844 } });
    await page.goto(address);
    const shown = () => page.locator(".claim:visible .verdict").allTextContents();
    assert.equal((await shown()).length, counts.all);

    await page.getByRole("radio", { name: /^all/ }).focus();
    for (const [name, verdict] of Object.entries(verdicts)) {
      await page.keyboard.press("ArrowRight");
      assert.deepEqual(await shown(), Array(counts[name]).fill(verdict));
      const topics = await page.locator(".ledger section", { has: page.locator(".claim:visible") }).count();
      assert.equal(await page.locator(".ledger h2:visible").count(), topics);
    }

    await page.emulateMedia({ media: "print" });
    assert.equal((await shown()).length, counts.all);
    await page.close();
  });
}
