// A run from start to end, and what can go wrong on the way.

import { pretendCores } from "./support/chromium.js";
import { expect, file, test } from "./support/fixtures.js";
import { sample } from "./support/simulate.js";

const hasRead = (app) => expect(app.id("spectrum-row").first().locator("[data-peptide]")).toBeVisible();

test("the example goes from spectra to proteins, and gives way to the user's files", async ({ app }) => {
  await expect(app.id("drop-zone")).toContainText("Nothing leaves this computer");
  await app.example();
  await expect(app.id("protein-row").first()).toContainText("Simulated protein");
  await expect(app.id("candidate-row").first()).toBeVisible();
  for (const table of ["spectra", "denovo", "psms", "proteins"])
    expect((await app.table(table)).length).toBeGreaterThan(10);
  await expect(app.id("protein-summary")).toHaveText("14 groups");
  expect(JSON.parse(await app.export("run.json")).counts.peptides).toBeGreaterThan(100);

  await app.run(file("own.mgf", sample(3).mgf));
  await expect(app.id("run-done")).toContainText("3 spectra read, 3 sequenced, 0 skipped");
  await expect(app.id("protein-row")).toHaveCount(0);
  await expect(app.id("export-proteins")).toBeDisabled();
});

test("the table fills during a run, which can be cancelled and resumed", async ({ app }) => {
  await app.add(file("many.mgf", sample(3000).mgf));
  await expect(app.id("progress")).toContainText(/Sequencing \d+%, about .* left/);
  await hasRead(app);
  await app.id("cancel").click();
  await expect(app.id("run-stopped")).toContainText("3000 spectra read");
  await expect(app.id("run-done")).toHaveCount(0);
  expect(await app.table("spectra")).toHaveLength(3000);
  await app.button("Resume").click();
  await app.done();
  await expect(app.id("run-done")).toContainText("3000 sequenced");
});

test("leaving the page during a run asks first", async ({ app, page }) => {
  await app.id("drop-zone").click({ position: { x: 5, y: 5 } });
  await app.add(file("many.mgf", sample(5000).mgf));
  await expect(app.id("progress")).toBeVisible();
  const [dialog] = await Promise.all([page.waitForEvent("dialog"), page.close({ runBeforeUnload: true })]);
  expect(dialog.type()).toBe("beforeunload");
  await dialog.dismiss();
  await expect(app.id("progress")).toBeVisible();
});

test("workers that die in mid-run are replaced, and the results are the same", async ({ app, page, complaints }) => {
  const spectra = file("many.mgf", sample(1500).mgf);
  await app.run(spectra);
  const undisturbed = await app.table("denovo");

  await page.reload();
  await app.add(spectra);
  await hasRead(app);
  const ways = [() => self.close(), () => reportError(new WebAssembly.RuntimeError("killed by the test"))];
  const killed = [];
  for (const kill of ways) {
    let victim;
    await expect
      .poll(async () => {
        for (const worker of page.workers().filter((worker) => !killed.includes(worker))) {
          if ((await worker.evaluate(() => self.name).catch(() => "")).startsWith("pool")) return (victim = worker);
        }
      })
      .toBeTruthy();
    killed.push(victim);
    await Promise.all([victim.waitForEvent("close"), victim.evaluate(kill).catch(() => {})]);
  }
  await expect(app.id("progress")).toBeVisible();
  await app.done();
  expect(await app.table("denovo")).toEqual(undisturbed);
  expect(complaints.splice(0).filter((text) => !text.includes("killed by the test"))).toEqual([]);
});

test("one worker gives the same results as three", async ({ app, page }) => {
  const { mgf, fasta } = sample(120);
  const results = [];
  for (const value of [1, 3]) {
    await page.addInitScript(pretendCores, value);
    await page.reload();
    await app.run(file("a.mgf", mgf), file("a.fasta", fasta));
    results.push([await app.table("denovo"), await app.table("psms")]);
  }
  expect(results[1]).toEqual(results[0]);
});

test("a FASTA file can be added after the run, and removed again", async ({ app }) => {
  const { mgf, fasta } = sample(60);
  await app.run(file("a.mgf", mgf));
  const reads = await app.table("denovo");
  await app.run(file("a.fasta", fasta));
  await expect(app.id("protein-row")).toHaveCount(6);
  expect(await app.table("denovo")).toEqual(reads);
  await app.button("Remove a.fasta").click();
  await app.done();
  await expect(app.id("protein-row")).toHaveCount(0);
});

test("a run from which spectra are removed is as if it never had them", async ({ app }) => {
  const kept = file("b.mgf", sample(12).mgf);
  await app.run(kept);
  const alone = await app.table("denovo");
  await app.button("Remove b.mgf").click();
  await expect(app.id("drop-zone")).toBeVisible();
  await app.run(file("a.mgf", sample(5).mgf));
  await app.run(kept);
  await app.button("Remove a.mgf").click();
  await expect(app.id("file")).toHaveCount(1);
  await app.done();
  expect(await app.table("denovo")).toEqual(alone);
});

test("a new run starts empty", async ({ app, page }) => {
  await app.run(file("a.mgf", sample(5).mgf));
  page.once("dialog", (dialog) => dialog.accept());
  await app.button("New run").click();
  await expect(app.id("drop-zone")).toBeVisible();
  await app.run(file("b.mgf", sample(2).mgf));
  await expect(app.id("spectrum-row")).toHaveCount(2);
});
