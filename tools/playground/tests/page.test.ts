// Tests that no input can hang the page or inject markup, and that the page is accessible.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { basename } from "node:path";
import { FOLDER, open, pageTest, screenshot, settled, text, type } from "./browser";

const VIEWS = ["output", "profiles", "steps"];

pageTest("a run that never ends gets a message", async (page) => {
  const runaways = {
    "define(`x', `x')x": /expansion limit/,
    "define(`x', `format(%9999d, 1)x()')x": /wrote more than 1 MiB/,
    "define(`x', `x($1$1)')x(.)": /memory limit/,
    "divert(1)define(`x', `format(%9999d, 1)x()')x": /No space left/,
    "define(`x', `x(x')x": /limit/,
    "syscmd(`date')": /--sandbox forbids/,
  };
  for (const [input, message] of Object.entries(runaways)) {
    await open(page, { input });
    assert.match(await text(page, "#output"), message);
  }
  await open(page, { input: "format(%500000d, 1)" });
  assert.match(await text(page, "#output"), /\[400,000 bytes not shown\]$/);
  await open(page, { input: "define(`x', `x')x", view: "steps" });
  assert.equal(await text(page, "#step-count"), "0 of 100000+");
});

pageTest("a slow run is stopped, and typing does not wait for it", async (page) => {
  const input = "define(`x', `len(translit(format(%9999999d, 1), 1, 2))x')divert(-1)x";
  await open(page, { input });
  assert.match(await text(page, "#output"), /did not end within 5 seconds/);
  await type(page, `${input}\n`);
  await page.waitForURL(/%0A$/);
  await type(page, "len(abc)");
  await settled(page);
  assert.equal(await text(page, "#output"), "3");
});

pageTest("input, output and links stay text", async (page) => {
  const markup = '<img src=x onerror="alert(1)"><script>alert(2)</script>';
  const input = `errprint(\`${markup}')define(\`a', \`${markup}')define(a)translit(a, \`${markup}-z')a`;
  for (const view of VIEWS) {
    await open(page, { input, view, profile: markup });
    assert.ok((await text(page, "#notice")).includes(markup));
    if (view === "steps") await page.click("#next-expansion");
    await settled(page);
    assert.ok((await text(page, `#${view}`)).includes(markup), view);
    assert.match(await text(page, "#findings"), /<img/);
    assert.equal(await page.locator("body script, body img[src]").count(), 0);
  }
  await open(page, { input: "format(%c, 27)[31m" });
  assert.equal(await text(page, "#output"), "␛[31m");
});

pageTest("the keyboard reaches every control, and leaves the editor", async (page) => {
  await open(page, { input: "divert(12)" });
  const reached = [];
  for (let count = 0; count < 14; count++) {
    await page.keyboard.press("Tab");
    const name = await page.evaluate(() => {
      const element = document.activeElement as HTMLElement;
      return element.id || element.ariaLabel || element.textContent;
    });
    reached.push(name);
    if (name === "tab-output") await page.keyboard.press("ArrowLeft");
  }
  const before = ["sample", "profile", "copy", "m4 input", "check", "lint", "line 1", "tab-output", "steps"];
  const stepper = ["previous-expansion", "previous-step", "next-step", "next-expansion", "step-number"];
  assert.deepEqual(reached, [...before, ...stepper]);
});

for (const [name, options] of Object.entries({
  light: { colorScheme: "light" },
  dark: { colorScheme: "dark" },
  narrow: { viewport: { width: 340, height: 700 } },
} as const)) {
  pageTest(
    `every view fits and is accessible: ${name}`,
    async (page) => {
      for (const view of VIEWS) {
        const sample = view === "steps" ? "recursion" : "portability";
        await open(page, { input: readFileSync(`samples/${sample}.m4`, "utf8"), view });
        if (view === "steps") await page.fill("#step-number", "41");
        await settled(page);
        await screenshot(page, `${view}-${name}`);
        await page.evaluate(readFileSync("node_modules/axe-core/axe.min.js", "utf8"));
        const faults =
          "axe.run({ preload: false }).then((found) => found.violations.map((it) => it.id + ' ' + it.nodes[0].html))";
        assert.deepEqual(await page.evaluate(faults), []);
        assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
      }
      const paper = await page.evaluate(() => getComputedStyle(document.body).backgroundColor);
      assert.equal(paper === "rgb(255, 255, 255)", name !== "dark");
    },
    options,
  );
}

pageTest("it works from a static host too", async (page) => {
  const server = createServer(async ({ url = "" }, response) => {
    response.setHeader("Content-Type", `text/${url.endsWith(".js") ? "javascript" : url.split(".").at(-1)}`);
    response.end(await readFile(`${FOLDER}/${basename(url)}`));
  });
  await new Promise<void>((listening) => server.listen(0, "127.0.0.1", listening));
  try {
    const index = `http://127.0.0.1:${(server.address() as AddressInfo).port}/m4/index.html`;
    await open(page, { input: "eval(6 * 7)" }, index);
    assert.equal(await text(page, "#output"), "42");
  } finally {
    server.closeAllConnections();
    server.close();
  }
});
