import { writeFileSync } from "node:fs";
import { launchOptions } from "./support/chromium.js";
import { expect, file, test } from "./support/fixtures.js";
import { mgf, sample, seeded, spectrum, trypticPeptide } from "./support/simulate.js";

// 64 MB in place of 4 GB.
test.use({
  launchOptions: { ...launchOptions, args: [...launchOptions.args, "--js-flags=--wasm-max-mem-pages=1024"] },
});

/** The path of a file of spectra with so many peaks of noise, and titles of so many letters. */
function heavy(count, { noise, letters }) {
  const [random, path] = [seeded(2), test.info().outputPath("heavy.mgf")];
  const one = (_, index) =>
    mgf(`heavy ${index} `.padEnd(letters, "x"), spectrum(trypticPeptide(random), { random, noise }), index);
  writeFileSync(path, Array.from({ length: count }, one).join(""));
  return path;
}

test("peaks take none of the engine's memory", async ({ app }) => {
  // They are 64 MB by themselves.
  await app.add(heavy(16_000, { noise: 480, letters: 0 }));
  await expect(app.id("progress")).toContainText("Sequencing", { timeout: 300_000 });
  await app.id("cancel").click();
  await expect(app.id("run-stopped")).toContainText("16000 spectra read");
  await expect(app.id("error")).toHaveCount(0);
});

test("a file that memory cannot hold stops the run, and the earlier results stay", async ({ app }) => {
  await app.run(file("small.mgf", sample(20).mgf));
  await app.add(heavy(32_000, { noise: 0, letters: 2000 }));
  await expect(app.id("error")).toContainText("memory is nearly full. A file that was not read to its end is left out");
  await expect(app.id("run-stopped")).toContainText("20 spectra read, 20 sequenced");
  expect(await app.table("spectra")).toHaveLength(20);
});

test("a run that fills memory stops with its reads so far, which can be saved", async ({ app, page }) => {
  await page.getByLabel("Candidates").fill("50");
  await page.keyboard.press("Enter");
  await app.add(file("many.mgf", sample(6000).mgf));
  await expect(app.id("error")).toContainText("memory is nearly full. The results so far", { timeout: 300_000 });
  await expect(app.id("run-stopped")).toContainText("6000 spectra read");
  const reads = (await app.table("denovo")).filter((read) => read.rank === "1").length;
  expect(reads).toBeGreaterThan(500);
  expect(reads).toBeLessThan(6000);
  expect((await app.project()).buffer.length).toBeGreaterThan(reads * 1000);
});
