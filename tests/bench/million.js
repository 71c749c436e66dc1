// node million.js SITE FILE...
// Drops the files on the site, scrolls the table, saves the project and opens it again. Prints what each took, as JSON.

import { mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { chromium, expect as brief } from "@playwright/test";
import { launchOptions, peakMegabytes, pretendCores } from "../support/chromium.js";
import { serve } from "../support/server.js";

const [folder, ...files] = process.argv.slice(2);
const timeout = 3 * 3600_000;
const expect = brief.configure({ timeout: 120_000 });
const site = await serve(folder);
const scratch = mkdtempSync(join(tmpdir(), "ionladder-"));
// With a profile, as users have one: a private window holds a download in memory, and only up to 2 GB.
const context = await chromium.launchPersistentContext(join(scratch, "profile"), {
  ...launchOptions,
  serviceWorkers: "block",
});
context.setDefaultTimeout(timeout);
await context.addInitScript(pretendCores, 2);

/** @param {() => Promise<unknown>} work */
async function seconds(work) {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1e3;
}

/** A new tab that has been given these files, and has finished. */
async function tabWith(paths) {
  const page = await context.newPage();
  await page.goto(site.url);
  const elapsed = await seconds(async () => {
    await page.getByTestId("file-input").setInputFiles(paths);
    await page.locator("[data-testid=run-done], [data-testid=error]").first().waitFor();
  });
  expect(await page.getByTestId("error").allTextContents()).toEqual([]);
  return { page, elapsed, account: await page.getByTestId("run-done").textContent() };
}

/** Scrolls to the table's end, and returns the last row's text. */
async function lastRow(page, count) {
  const grid = page.getByRole("grid");
  await expect(grid).toHaveAttribute("aria-rowcount", String(count + 1));
  await grid.evaluate((grid) => grid.scrollTo(0, grid.scrollHeight));
  const row = page.locator(`[role=row][aria-rowindex="${count + 1}"]`);
  await expect(row).toBeInViewport();
  return row.textContent();
}

try {
  const first = await tabWith(files);
  const spectra = parseInt(first.account.replaceAll(",", ""));
  let last;
  const scrollSeconds = await seconds(async () => (last = await lastRow(first.page, spectra)));
  const project = join(scratch, "run.ionladder");
  const saveSeconds = await seconds(async () => {
    const download = first.page.waitForEvent("download");
    await first.page.getByRole("button", { name: "Save project" }).click();
    await (await download).saveAs(project);
  });
  const peak = await peakMegabytes(context.browser());
  await first.page.close();

  const again = await tabWith([project]);
  expect([again.account, await lastRow(again.page, spectra)]).toEqual([first.account, last]);
  const figures = {
    spectra,
    runSeconds: first.elapsed,
    scrollSeconds,
    saveSeconds,
    openSeconds: again.elapsed,
    projectMegabytes: statSync(project).size / 1e6,
    peakMegabytes: Math.max(peak, await peakMegabytes(context.browser())),
  };
  console.log(JSON.stringify(figures));
} finally {
  await context.close();
  site.close();
  rmSync(scratch, { recursive: true });
}
