// Reads the PDF back with Poppler's tools. Run `just pdf` first.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";

const root = path.resolve(import.meta.dirname, "../..");
const read = (file) => readFileSync(path.join(root, file), "utf8");
const pdf = path.join(root, "book/build/book.pdf");
const poppler = (tool, ...options) => execFileSync(tool, options, { encoding: "utf8", maxBuffer: 1e8 });
const pages = poppler("pdftotext", "-raw", pdf, "-").normalize("NFKC").split("\f").map((page) => page.replace(/\s+/g, " ").trim());
const chapters = [...read("book/src/SUMMARY.md").matchAll(/\(([\w-]+\.md)\)/g)].map((match) => read(`book/src/${match[1]}`));

test("a title page comes first, and the contents give each chapter's page", () => {
  assert.ok(pages[0].startsWith(read("book/book.toml").match(/title = "(.*)"/)[1]));
  // The number at a page's foot is drawn first.
  assert.match(pages[1], /^2 Contents/);
  const contents = pages.slice(1, 4).join(" ");
  chapters.forEach((chapter, number) => {
    const title = `${number ? `${number}. ` : ""}${chapter.match(/^# (.*)/)[1]}`;
    assert.ok(contents.includes(`${title} `), title);
    const page = parseInt(contents.split(`${title} `)[1]);
    assert.ok(pages[page - 1].startsWith(`${page} ${title}`), `${title} on page ${page}`);
  });
  assert.ok(readFileSync(pdf).includes("/Type /Outlines"));
});

test("every answer is printed", () => {
  const answers = chapters.flatMap((chapter) => [...chapter.matchAll(/<\/summary>(.*?)<\/details>/gs)]);
  const prose = answers.map((answer) => answer[1].replace(/```.*?```|\$\$.*?\$\$|\$.*?\$|\{\{.*?\}\}/gs, "|"));
  const phrases = prose.flatMap((text) => text.match(/[a-z]+( [a-z]+){3}/)?.[0] ?? []);
  assert.ok(phrases.length > 5);
  // A page's number may interrupt a phrase.
  const text = pages.join(" ").replace(/ \d+(?= )/g, "");
  for (const phrase of phrases) assert.ok(text.includes(phrase), phrase);
});

test("the scripts drew their pictures before printing", () => {
  for (const drawn of ["for direct transmission (dashed)", "airtimes on average"]) assert.ok(pages.some((page) => page.includes(drawn)), drawn);
});

test("no link leads to this machine, and the pages offer the PDF", () => {
  for (const line of poppler("pdfinfo", "-url", pdf).trim().split("\n").slice(1)) assert.match(line, / (https?|mailto):/);
  assert.ok(!readFileSync(pdf).includes("file://"));
  assert.ok(read("book/build/index.html").includes('href="book.pdf"'));
});

test("a missing browser is named before anything is built", () => {
  for (const [env, advice] of [[{ PATH: "" }, /needs Chromium.*set CHROMIUM/], [{ CHROMIUM: "/no/browser" }, /CHROMIUM is \/no\/browser/]]) {
    const { status, stderr } = spawnSync(path.join(root, "target/release/m2m"), ["book", "--pdf"], { cwd: root, env, encoding: "utf8" });
    assert.equal(status, 2);
    assert.match(stderr, advice);
    assert.doesNotMatch(stderr, /The book is at/);
  }
});
