// Drives the built book in headless Chromium. Run `just book` first.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, statSync } from "node:fs";
import path from "node:path";
import { after, before, test } from "node:test";
import { pathToFileURL } from "node:url";

import { chromium } from "playwright-core";

const root = path.resolve(import.meta.dirname, "../..");
const program = path.join(root, "target/release/m2m");
const onDisk = pathToFileURL(path.join(root, "book/build/")).href;
const summary = readFileSync(path.join(root, "book/src/SUMMARY.md"), "utf8");
const chapters = [...summary.matchAll(/\(([\w-]+)\.md\)/g)].map((match) => `${match[1]}.html`);
let browser;

before(async () => {
  const onPath = process.env.PATH.split(path.delimiter).map((folder) => path.join(folder, "chromium"));
  browser = await chromium.launch({
    executablePath: process.env.CHROMIUM ?? onPath.find(existsSync),
    args: ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"],
  });
});
after(() => browser.close());

/** Runs `steps` on a phone's screen, and fails on any console error or request from outside `base`. */
async function visit(base, steps) {
  const page = await browser.newPage({ viewport: { width: 390, height: 844 } });
  const faults = [];
  page.on("console", (message) => message.type() === "error" && faults.push(`${message.text()} ${message.location().url}`));
  page.on("pageerror", (error) => faults.push(error.message));
  await page.route((url) => !url.href.startsWith(base), (route) => {
    faults.push(`outside request: ${route.request().url()}`);
    return route.abort();
  });
  await steps(page);
  await page.close();
  assert.deepEqual(faults, []);
}

async function search(page, base) {
  await page.goto(`${base}index.html`);
  await page.click("#mdbook-search-toggle");
  await page.locator("#mdbook-searchbar").pressSequentially("Slivnyak");
  await page.locator('#mdbook-searchresults a[href*="primer.html"]').first().click();
  await page.waitForURL(/primer\.html/);
}

test("every page loads from disk and fits a phone", () => visit(onDisk, async (page) => {
  assert.ok(chapters.length > 15);
  for (const chapter of [...chapters, "print.html"]) {
    await page.goto(onDisk + chapter);
    const found = await page.evaluate(async () => {
      await document.fonts.ready;
      const boxes = [document.documentElement, document.querySelector(".content")];
      return {
        overflow: Math.max(...boxes.map((box) => box.scrollWidth - box.clientWidth)),
        brokenImages: [...document.images].filter((image) => !image.naturalWidth || !image.alt).length,
        lacksFont: Boolean(document.querySelector("math")) && ![...document.fonts].some((font) => font.family.includes("Math") && font.status === "loaded"),
      };
    });
    assert.deepEqual(found, { overflow: 0, brokenImages: 0, lacksFont: false }, chapter);
  }
}));

test("the explorer answers the keyboard with what its command gives", () => visit(onDisk, async (page) => {
  assert.ok(statSync(path.join(root, "book/build/explorer-data.js")).size < 2e6);
  await page.goto(`${onDisk}explorer.html`);
  await page.focus("[name=stages]");
  for (const key of ["ArrowLeft", "ArrowRight", "ArrowLeft", "ArrowRight", "End", "End"]) {
    const charts = await page.innerHTML("#explorer-charts");
    await page.keyboard.press(key);
    assert.notEqual(await page.innerHTML("#explorer-charts"), charts);

    const command = (await page.textContent("#explorer-command")).split(" ").slice(1);
    const { rows } = JSON.parse(execFileSync(program, [...command, "--format", "json"]));
    const value = (quantity, threshold) => rows.find((row) => row.quantity === quantity && row.stage === null && row.threshold === threshold).value;
    const [energy, sir, rate] = (await page.locator("#explorer-summary b").allTextContents()).map((text) => Number(text.replaceAll(",", "")));
    assert.ok(Math.abs(energy / value("energy_density", null) - 1) < 1e-3);
    assert.ok(Math.abs(sir - value("sir_coverage", -10)) < 1e-3 && Math.abs(rate - value("rate_coverage", 100)) < 1e-3);
    await page.keyboard.press("Tab");
  }
  assert.match(await page.textContent("#explorer-command"), /--model paper --mode full-duplex --set stages=2/);
}));

test("search works from disk", () => visit(onDisk, (page) => search(page, onDisk)));

test("the book works under a sub-path", () => {
  const base = "http://localhost/some/project/";
  return visit(base, async (page) => {
    const file = (url) => path.join(root, "book/build", url.slice(base.length).split("?")[0]);
    await page.route(`${base}**`, (route) => route.fulfill({ path: file(route.request().url()) }));
    await page.goto(`${base}explorer.html`);
    await search(page, base);
  });
});

test("`just serve` shows the book on loopback", async () => {
  const server = spawn("just", ["serve", "--port", "0"], { cwd: root, detached: true });
  try {
    let printed = "";
    while (!/Serving \S+ until/.test(printed)) {
      const [chunk] = await Promise.race([once(server.stderr, "data"), once(server, "exit")]);
      assert.ok(Buffer.isBuffer(chunk), printed);
      printed += chunk;
    }
    const [base] = printed.match(/http:\/\/127\.0\.0\.1:\d+\//);
    await visit(base, (page) => search(page, base));
  } finally {
    process.kill(-server.pid);
  }
});
