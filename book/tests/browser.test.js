// Drives the built book in headless Chromium. Run `just pdf` or `just book` first.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { after, before, test } from "node:test";
import { pathToFileURL } from "node:url";

import { launch } from "./chromium.js";

const root = path.resolve(import.meta.dirname, "../..");
const program = path.join(root, "target/release/m2m");
const onDisk = pathToFileURL(path.join(root, "book/build/")).href;
const summary = readFileSync(path.join(root, "book/src/SUMMARY.md"), "utf8");
const chapters = [...summary.matchAll(/\(([\w-]+)\.md\)/g)].map((match) => `${match[1]}.html`);
let browser;

before(async () => {
  browser = await launch();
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

test("the network answers the keyboard, and draws each link to the nearest receiver", () => visit(onDisk, async (page) => {
  assert.ok(statSync(path.join(root, "book/build/network-data.js")).size < 5e5);
  await page.goto(`${onDisk}network.html`);
  await page.focus("[name=stages]");
  for (const key of ["End", "End", "ArrowRight"]) {
    const map = await page.innerHTML("#network-map");
    await page.keyboard.press(key);
    assert.notEqual(await page.innerHTML("#network-map"), map);
    await page.keyboard.press("Tab");
  }
  assert.match(await page.textContent("#network-summary"), /K = 4 and γ = 0.5/);

  const segments = async (selector) => [...(await page.getAttribute(`#network-map ${selector}`, "d")).matchAll(/M(\S+) (\S+)L(\S+) ([^M]+)/g)]
    .map((match) => match.slice(1).map(Number));
  const [links, edges] = [await segments(".links:not(.other)"), await segments(".edges")];
  const { points, side, views } = await page.evaluate(() => NETWORKS);
  const { tier, awake } = views["4 0.5"];
  const receivers = points.filter((_, point) => tier[point] === 2);
  const distances = (x, y) => receivers.map((at) => Math.hypot(at[0] - x, at[1] - y)).sort((a, b) => a - b);
  // Rounding each point to a metre moves a difference of two distances by less than this.
  const rounding = 2 * Math.SQRT2;
  assert.equal(links.length, tier.filter((own) => own === 1).length);
  for (const [x, y, toX, toY] of links) assert.ok(Math.abs(Math.hypot(toX - x, toY - y) - distances(x, y)[0]) < rounding);
  const middles = edges.map(([x, y, toX, toY]) => [(x + toX) / 2, (y + toY) / 2]).filter((at) => at.every((c) => c > 0 && c < side));
  assert.ok(middles.length > receivers.length);
  for (const [nearest, next] of middles.map((at) => distances(...at))) assert.ok(next - nearest < rounding);
  const times = awake.filter((_, device) => tier[device] === 1);
  assert.equal(await page.locator("#network-map .longest").count(), times.filter((time) => time === Math.max(...times)).length);

  for (const key of Object.keys(views)) {
    await page.evaluate((key) => {
      const form = document.querySelector("#network-app form");
      const [stages, fraction] = key.split(" ").map(Number);
      form.elements.stages.value = NETWORKS.controls.stages.indexOf(stages);
      form.elements.fraction.value = NETWORKS.controls.fraction.indexOf(fraction);
      form.dispatchEvent(new Event("input"));
    }, key);
    assert.doesNotMatch(await page.innerHTML("#network-app"), /NaN|null|undefined/, key);
  }
}));

test("a phone shows the hop budget's total, and legible legends", () => visit(onDisk, async (page) => {
  await page.goto(`${onDisk}multi-stage.html`);
  const total = await page.locator("th", { hasText: "Total (mW)" }).boundingBox();
  assert.ok(total.x + total.width <= page.viewportSize().width - 14);
  const figure = page.locator("figure img").first();
  const svg = readFileSync(path.join(root, await figure.getAttribute("src")), "utf8");
  const scale = (await figure.boundingBox()).width / svg.match(/viewBox="0 0 (\d+)/)[1];
  assert.ok(scale * svg.match(/font-size="([\d.]+)"/)[1] > 11);
}));

test("the browser's own print keeps the answers", () => visit(onDisk, async (page) => {
  await page.goto(`${onDisk}primer.html`);
  const printed = execFileSync("pdftotext", ["-raw", "-", "-"], { input: await page.pdf(), encoding: "utf8" });
  const answers = await page.locator("main details").allTextContents();
  const phrases = answers.flatMap((answer) => answer.match(/(?<= )[a-z]+( [a-z]+){3}(?= )/)?.[0] ?? []);
  assert.ok(phrases.length > 0);
  for (const phrase of phrases) assert.ok(printed.normalize("NFKC").replace(/\s+/g, " ").includes(phrase), phrase);
  assert.equal(await page.locator("main details[open]").count(), 0);
}));

test("404.html finds its styles and the chapters under a sub-path", async (context) => {
  const [base, out] = ["http://localhost/some/project/", mkdtempSync(path.join(tmpdir(), "book-"))];
  context.after(() => rmSync(out, { recursive: true }));
  execFileSync(program, ["book", "--out", out], { cwd: root, env: { ...process.env, MDBOOK_OUTPUT__HTML__SITE_URL: "/some/project/" } });
  await visit(base, async (page) => {
    const file = (url) => path.join(out, url.slice(base.length).replace("no/such/page", "404.html"));
    await page.route(`${base}**`, (route) => route.fulfill({ path: file(route.request().url()) }));
    await page.goto(`${base}no/such/page`);
    await page.click("#mdbook-sidebar-toggle");
    await page.click('#mdbook-sidebar a[href$="primer.html"]');
    await page.waitForURL(`${base}primer.html`);
  });
});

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
