// The headless Chromium that the tests drive.
import { existsSync } from "node:fs";
import path from "node:path";

import { chromium } from "playwright-core";

/** Starts the browser that CHROMIUM names, or else the `chromium` on the PATH. */
export function launch() {
  const onPath = process.env.PATH.split(path.delimiter).map((folder) => path.join(folder, "chromium"));
  return chromium.launch({
    executablePath: process.env.CHROMIUM ?? onPath.find(existsSync),
    args: ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"],
  });
}
