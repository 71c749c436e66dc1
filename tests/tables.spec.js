// The tables, and the links between proteins, peptides and spectra.

import { expect, file, test } from "./support/fixtures.js";
import { sample } from "./support/simulate.js";

test("spectra sort, and filter by text, mass and confidence", async ({ app, page }) => {
  const { mgf, peptides } = sample(40);
  await app.run(file("a.mgf", `${mgf}BEGIN IONS\nTITLE=bare\nPEPMASS=100\nCHARGE=2\nEND IONS\n`));
  const rows = app.id("spectrum-row");
  const precursors = async () => (await rows.locator("> :nth-child(2)").allTextContents()).map(Number);
  const heaviest = Math.max(...(await app.table("spectra")).map((row) => Number(row.precursor_mz)));
  await app.button("m/z").click();
  await expect.poll(async () => (await precursors())[0]).toBeCloseTo(heaviest, 3);
  await app.button("m/z").click();
  await expect(rows.first()).toContainText("bare");

  await page.getByLabel("Filter by mass").fill("1200-1400");
  await expect.poll(async () => (await precursors()).every((mz) => mz > 601 && mz < 702)).toBe(true);
  expect((await precursors()).length).toBeGreaterThan(3);
  const inRange = await app.id("table-summary").textContent();
  await page.getByLabel("Filter by mass").clear();
  await expect(app.id("table-summary")).toContainText("41 spectra");
  await page.getByLabel("Filter by mass").fill("1400-1200");
  await expect(app.id("table-summary")).toHaveText(inRange);
  await page.getByLabel("Filter by mass").clear();
  await page.getByLabel("Filter by text").fill(peptides[6].slice(-7).replaceAll("L", "i"));
  await expect(rows).toHaveText([/^scan 7/]);
  await page.getByLabel("Filter by text").clear();

  await page.getByLabel("Confidence ≥").fill("50");
  const confident = (await app.table("denovo")).filter((read) => read.rank === "1" && Number(read.confidence) > 0.495);
  const wrong = confident.reduce((sum, read) => sum + 1 - Number(read.confidence), 0);
  await expect(app.id("table-summary")).toContainText(`expect about ${Math.round(wrong)} of ${confident.length} reads`);
});

// The longer table is taller than some browsers draw.
for (const count of [100_000, 400_000])
  test(`${count} rows scroll with few of them in the page`, async ({ app, page }) => {
    // Spectra without peaks are skipped, so the table is long and the run short.
    const bare = Array.from(
      { length: count },
      (_, index) => `BEGIN IONS\nTITLE=scan ${index + 1}\nPEPMASS=${400 + index / 400}\nEND IONS\n`,
    );
    await app.run(file("long.mgf", bare.join("")));
    await page.getByRole("grid").press("End");
    await expect(app.id("headline")).toContainText(`scan ${count}`);
    await expect(app.id("spectrum-row").last()).toBeInViewport();
    expect(await app.id("spectrum-row").count()).toBeLessThan(100);
    await page.getByRole("grid").evaluate((grid) => grid.scrollTo(0, grid.scrollHeight / 2));
    await expect(app.id("spectrum-row").getByText(`scan ${count / 2 + 4}`, { exact: true })).toBeInViewport();
    await app.button("m/z").click();
    await expect(app.id("spectrum-row").first()).toContainText(`scan ${count}`);
  });

test("protein, peptide and spectrum link to one another", async ({ app, page }) => {
  await app.example();
  await page.getByLabel("Filter proteins").fill("SIM002");
  await expect(app.id("protein-row")).toHaveCount(1);
  await app.id("protein-row").click();
  await expect(app.id("protein-view").getByRole("heading")).toContainText("SIM002");
  await expect(app.id("coverage-map").locator("svg")).toContainText("residue");
  await expect(app.id("protein-graph")).toContainText("SIM001");

  const [peptide] = await app.peptides(app.id("protein-peptide"));
  await app.id("protein-peptide").first().click();
  await expect.poll(() => app.peptides(app.id("match-row"))).toEqual([peptide]);
  await expect(app.id("match-row").getByRole("button").first()).toHaveAttribute("aria-pressed", "true");
  await expect(app.id("spectrum-row").and(page.locator("[aria-selected=true]"))).toBeInViewport();
  await app.button("SIM002").click();
  await expect(app.id("protein-view").getByRole("heading")).toContainText("SIM002");
});

test("reads have q-values, and the summary sets their confidence against the search", async ({ app, page }) => {
  await app.example();
  const reads = await app.table("denovo");
  expect(reads.every((read) => (read.q !== "") === (read.rank === "1"))).toBe(true);
  await expect(page.getByRole("grid").first().getByRole("columnheader").filter({ hasText: /^q$/ })).toHaveCount(1);
  await app.tab("Summary");
  const accepted = reads.filter((read) => read.q !== "" && Number(read.q) <= 0.05).length;
  await expect(app.id("summary")).toContainText(`${accepted} reads at q ≤ 0.05`);
  await expect(app.id("confidence-check").getByRole("row").nth(1)).toHaveText(/^90% or more\d+9\d%(9\d|100)%$/);
});

test("the FDR control and the summary agree with the export", async ({ app, page }) => {
  await app.example();
  const targets = (await app.table("psms")).filter((psm) => psm.decoy === "false");
  const accepted = targets.filter((psm) => Number(psm.q) <= 0.01).length;
  await app.tab("PSMs");
  await expect(app.id("table-summary")).toHaveText(`${accepted} PSMs at q ≤ 0.01`);
  await app.tab("Summary");
  await expect(app.id("summary")).toContainText(`${accepted} PSMs`);
  await expect(app.id("score-plot")).toContainText("decoys");
  await page.getByLabel("FDR").selectOption("all");
  await expect(app.id("table-summary")).toHaveText(`${targets.length} PSMs at q ≤ 1`);
  await app.tab("Unmatched");
  await expect(
    app
      .id("unmatched-row")
      .filter({ hasText: / in SIM\d+/ })
      .first(),
  ).toBeVisible();
  await expect(app.id("table-summary")).toHaveText(/^\d+ peptides$/);
});
