// Opens the built page in Chromium. A test fails if the page logs an error or makes an outside request.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { resolve } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { type BrowserContextOptions, chromium, type Page } from "playwright-core";

const TARGET = resolve("../../target");
export const FOLDER = process.env.PLAYGROUND ?? `${TARGET}/playground`;
const INDEX = pathToFileURL(`${FOLDER}/index.html`).href;

const browser = await chromium.launch({ executablePath: process.env.CHROMIUM, args: ["--disable-quic"] });
after(() => browser.close());

export function pageTest(
  name: string,
  body: (page: Page) => Promise<void>,
  options: BrowserContextOptions = {},
): void {
  test(name, { timeout: 120_000 }, async () => {
    const context = await browser.newContext({ viewport: { width: 1280, height: 720 }, ...options });
    const page = await context.newPage();
    const faults: string[] = [];
    page.setDefaultTimeout(20_000);
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    page.on("dialog", (dialog) => faults.push(`a dialog: ${dialog.message()}`) && dialog.dismiss());
    context.on("request", (request) => {
      const isOwn =
        /^(blob|data):/.test(request.url()) ||
        request.url().startsWith(new URL(".", page.url().startsWith("http") ? page.url() : INDEX).href);
      if (!isOwn && !request.isNavigationRequest()) faults.push(`a request for ${request.url()}`);
    });
    try {
      await body(page);
      assert.deepEqual(faults, []);
    } finally {
      await context.close();
    }
  });
}

/** Waits until both panes have finished drawing. */
export async function settled(page: Page): Promise<void> {
  await page.waitForSelector('main:has(#result[aria-busy="false"]):has(#findings[aria-busy="false"])');
}

export async function open(page: Page, link: Record<string, string> = {}, index = INDEX): Promise<void> {
  await page.goto("about:blank");
  await page.goto(`${index}#${new URLSearchParams(link)}`);
  await settled(page);
}

export async function type(page: Page, text: string): Promise<void> {
  await page.focus(".cm-content");
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.insertText(text);
}

export function texts(page: Page, selector: string): Promise<string[]> {
  return page.locator(selector).allTextContents();
}

export async function text(page: Page, selector: string): Promise<string> {
  return (await texts(page, selector)).join("");
}

export async function screenshot(page: Page, name: string): Promise<void> {
  await page.screenshot({ path: `${TARGET}/playground-screenshots/${name}.png`, fullPage: true });
}

/** Runs the native m4 on `input`, and returns its output and messages for comparison with the page. */
export function m4(input: string, ...options: string[]): { output: string; messages: string } {
  const env = { LC_ALL: "C.UTF-8" };
  const run = spawnSync(`${TARGET}/debug/m4`, options, {
    argv0: "m4",
    input,
    env,
    timeout: 20_000,
    encoding: "utf8",
  });
  assert.ifError(run.error);
  return { output: run.stdout, messages: run.stderr };
}
