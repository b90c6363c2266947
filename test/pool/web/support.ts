/** Needs Chromium: on the PATH, or named by the environment variable CHROMIUM. */
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";
import { afterAll } from "vitest";

const onPath = process.env.PATH.split(delimiter)
  .map((folder) => join(folder, "chromium"))
  .find(existsSync);
export const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM ?? onPath,
  args: ["--disable-quic"],
});
afterAll(() => browser.close());
