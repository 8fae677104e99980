// Tests that the page shows the same results as the native command.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { m4, open, pageTest, screenshot, settled, text, texts, type } from "./browser";

const samples = readdirSync("samples").map((name) => readFileSync(`samples/${name}`, "utf8"));
// These inputs depend on the width of an integer, the locale, the pattern automata and a spilled diversion.
const corners = [
  "eval(2147483647 + 1) eval(-1 >> 1) incr(4294967296) substr(abc, 1, 4294967297) format(%ld %.3f, 5000000000, 2)",
  "patsubst(`Grüße, 世界', `\\w+', `<\\&>') len(ü) translit(`é', `é', `e')",
  "define(`n', `ifelse($1, 0, , `regexp(`$1 ab', `\\(a\\|b\\)+$')n(decr($1))')')n(900)",
  "define(`n', `ifelse($1, 0, , `format(%99999d, 1)n(decr($1))')')divert(1)n(50)divert(2)end divert(-1)undivert(1)",
];

pageTest("each profile has the output, the messages and the verdict of the command", async (page) => {
  for (const input of [...samples, ...corners]) {
    await open(page, { input, view: "profiles" });
    const lines = m4(input, "--compare=all", "--message-format=json").output.trim().split("\n");
    const verdicts = lines.map((line) => JSON.parse(line));
    const cards = await page.locator(".card").all();
    assert.equal(cards.length, 9);
    for (const card of cards) {
      const [profile, verdict] = await card.locator("h2 span").allTextContents();
      const shown = async (kind: string) => (await card.locator(kind).allTextContents()).join("");
      const result = { output: await shown(".output"), messages: await shown(".messages") };
      assert.deepEqual(result, m4(input, `--profile=${profile}`), `${profile}: ${input}`);
      const expected = verdicts.find((verdict) => verdict.profile === profile);
      const policies = expected?.causes.map((cause: { policy: string }) => cause.policy) ?? [];
      assert.deepEqual(
        [verdict, await card.locator(".cause strong").allTextContents()],
        [expected?.result, policies],
      );
    }
  }
});

pageTest("output and messages follow typing and the choice of profile", async (page) => {
  await open(page);
  assert.equal(await text(page, "#output .output"), "Hello, world!\nHello, world!\nHello, name!\n");
  await type(page, "  eval(255, 16)");
  await page.keyboard.type("\nlen(a, b)");
  await settled(page);
  assert.equal(await text(page, "#output .output"), "  ff\n1");
  assert.match(await text(page, "#output .messages"), /^m4:stdin:2: Warning: excess arguments/);
  await page.selectOption("#profile", "sysv");
  await settled(page);
  assert.equal(await text(page, "#output .output"), "  FF\n1");
});

pageTest("a sample replaces the input, and undo brings that back", async (page) => {
  await open(page, { input: "my work" });
  assert.equal(await page.locator("#sample option").count(), samples.length + 1);
  await page.selectOption("#sample", "Recursion");
  await settled(page);
  assert.match(await text(page, "#output .output"), /^3 2 1 0 Liftoff!/);
  await page.focus(".cm-content");
  await page.keyboard.press("ControlOrMeta+z");
  await settled(page);
  assert.equal(await text(page, "#output .output"), "my work");
});

pageTest("findings are marked at their tokens", async (page) => {
  await open(page, { input: "define(`size', 4)\n\t🙂 define(size, size)divert(12)" });
  assert.deepEqual(await texts(page, ".cm-lintRange"), ["define", "size", "divert"]);
  assert.match(await text(page, "#findings"), /expanded, so this defines `4`.*diversion 12 is above 9/);
  await page.selectOption("#check", "off");
  await settled(page);
  assert.deepEqual(await texts(page, ".cm-lintRange"), ["size"]);
  await page.click(".finding button");
  assert.equal(await page.evaluate(() => String(getSelection())), "size");
  await page.hover(".cm-lintRange");
  await page.waitForSelector(".cm-tooltip-lint:has-text('Quote the name')");
  await screenshot(page, "finding");
  await page.uncheck("#lint");
  await settled(page);
  assert.deepEqual(await texts(page, ".cm-lintRange"), []);
});

pageTest("the stepper goes forward and back", async (page) => {
  await open(page, { input: "define(`f', `[$1]')divert(1)a divert(0)b f(len(xy))c", view: "steps" });
  const state = async () => ({
    unread: await text(page, ".unread"),
    calls: await texts(page, ".call"),
    output: await text(page, "#steps .output"),
    diversions: await texts(page, ".diversion"),
  });
  const press = async (key: string, times = 1) => {
    for (let count = 0; count < times; count++) {
      await page.press("#next-step", key);
      await settled(page);
    }
  };
  const start = await state();
  await press("Shift+ArrowRight", 4);
  assert.match(await text(page, "#step-action"), /^len\(xy\) expands to 2, which is pushed back/);
  await press("ArrowLeft");
  assert.deepEqual(await state(), {
    unread: "))c",
    calls: ["f(", "  len(xy"],
    output: "b ",
    diversions: ["a "],
  });
  await press("Enter", 3);
  assert.deepEqual([await text(page, ".unread .new"), await text(page, ".unread")], ["[2]", "[2]c"]);
  await press("Shift+ArrowRight");
  assert.deepEqual(await state(), { unread: "", calls: [], output: "b [2]ca ", diversions: [] });
  await page.fill("#step-number", "0");
  await settled(page);
  assert.deepEqual(await state(), start);
});

pageTest(
  "a link carries the input and the profile",
  async (page) => {
    const input = "changecom()a&b=c+d #1 100% ü🙂\n\teval(10, 16)\n";
    await open(page);
    await type(page, input);
    await page.selectOption("#profile", "sysv");
    await page.click("#copy");
    await page.waitForSelector("#notice:has-text('copied')");
    const link = await page.evaluate(() => navigator.clipboard.readText());
    await page.goto("about:blank");
    await page.goto(link);
    await settled(page);
    assert.equal(await page.inputValue("#profile"), "sysv");
    assert.equal(await text(page, "#output .output"), m4(input, "--profile=sysv").output);
    await page.goto(link.replace(/#.*/, "#input=len(%zz)"));
    await page.waitForSelector("#output .output:text-is('3')");
  },
  { permissions: ["clipboard-read", "clipboard-write"] },
);
