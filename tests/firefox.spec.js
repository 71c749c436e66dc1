// One whole run in Firefox. Playwright drives only its own patched Firefox, so this uses WebDriver BiDi.

import { writeFileSync } from "node:fs";
import puppeteer from "puppeteer-core";
import { expect, test } from "./support/fixtures.js";
import { findProgram } from "./support/programs.js";
import { sample } from "./support/simulate.js";

test("Firefox goes from files to peptides and proteins", async ({ site }) => {
  const { peptides, mgf, fasta } = sample(30);
  const paths = Object.entries({ "a.mgf": mgf, "a.fasta": fasta }).map(([name, text]) => {
    writeFileSync(test.info().outputPath(name), text);
    return test.info().outputPath(name);
  });
  const executablePath = process.env.IONLADDER_FIREFOX ?? findProgram("firefox-esr", "firefox");
  const browser = await puppeteer.launch({ browser: "firefox", executablePath, timeout: 120_000 });
  try {
    const page = await browser.newPage();
    const errors = [];
    page.on("pageerror", (error) => errors.push(String(error)));
    page.setDefaultTimeout(300_000);
    await page.setViewport({ width: 1280, height: 720 });
    await page.goto(site.url);
    await (await page.waitForSelector("[data-testid=file-input]")).uploadFile(...paths);
    await page.waitForSelector("[data-testid=run-done], [data-testid=error]");

    /** @type {(selector: string) => Promise<string[]>} */
    const texts = (selector) =>
      page.$$eval(selector, (found) => found.map((element) => element.dataset.peptide ?? element.textContent));
    expect(await texts("[data-testid=error]")).toEqual([]);
    expect(await texts("[data-testid=run-done]")).toEqual([expect.stringContaining("30 sequenced")]);
    await expect.poll(() => texts("[data-testid=protein-row]")).toHaveLength(3);
    await expect.poll(() => texts("[data-testid=spectrum-row] [data-peptide]")).toContain(peptides[0]);
    await expect.poll(() => texts("[data-testid=spectrum-plot] svg")).toEqual([expect.stringMatching(/y\d/)]);
    expect(errors).toEqual([]);
  } finally {
    await browser.close();
  }
});
