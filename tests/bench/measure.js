// node measure.js SITE WORKERS FILE...
// Drops the files on the site and prints what the run took, as JSON. It reads /proc, so it needs Linux.

import { chromium } from "@playwright/test";
import { launchOptions, peakMegabytes, pretendCores } from "../support/chromium.js";
import { serve } from "../support/server.js";

const [folder, workers, ...files] = process.argv.slice(2);
const site = await serve(folder);
const browser = await chromium.launch(launchOptions);
try {
  const page = await browser.newPage({ serviceWorkers: "block" });
  await page.addInitScript(pretendCores, Number(workers));
  await page.goto(site.url);
  await page.getByTestId("drop-zone").waitFor();
  // The time that a user takes to find a file, in which the workers start.
  await page.waitForTimeout(2000);

  const devtools = await browser.newBrowserCDPSession();
  const processes = async () => (await devtools.send("SystemInfo.getProcessInfo")).processInfo;
  const cpuSeconds = async () => (await processes()).reduce((sum, { cpuTime }) => sum + cpuTime, 0);
  const cpuBefore = await cpuSeconds();
  await page.evaluate(() => {
    window.measured = new Promise((resolve) => {
      let start;
      let longestTaskMs = 0;
      addEventListener("change", () => (start = performance.now()), { capture: true });
      new PerformanceObserver((tasks) => {
        longestTaskMs = Math.max(longestTaskMs, ...tasks.getEntries().map((task) => task.duration));
      }).observe({ type: "longtask" });
      new MutationObserver((_, observer) => {
        if (!document.querySelector("[data-testid=run-done], [data-testid=error]")) return;
        observer.disconnect();
        const wallSeconds = (performance.now() - start) / 1e3;
        // Drawing the final results counts towards the longest task too.
        setTimeout(() => resolve({ wallSeconds, longestTaskMs }), 1000);
      }).observe(document.body, { childList: true, subtree: true });
    });
  });
  await page.getByTestId("file-input").setInputFiles(files);
  const measured = await page.evaluate(() => window.measured);

  const text = async (id) => (await page.getByTestId(id).allTextContents()).join();
  if (await text("error")) throw new Error(await text("error"));
  const count = async (id) => parseInt((await text(id)).replaceAll(",", "")) || 0;
  const figures = {
    ...measured,
    cpuSeconds: (await cpuSeconds()) - cpuBefore,
    peakMegabytes: await peakMegabytes(browser),
    spectra: await count("run-done"),
    proteinGroups: await count("protein-summary"),
  };
  console.log(JSON.stringify(figures));
} finally {
  await browser.close();
  site.close();
}
