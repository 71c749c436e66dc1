// What the page says of typed peptides, other tools' reads, pasted spectra and stopped runs is so.

import { expect, file, rows, test } from "./support/fixtures.js";
import { mgf, peakLines, sample, spectrum } from "./support/simulate.js";

test("a typed peptide is the same by names and by masses, and is told of a fixed modification", async ({
  app,
  page,
}) => {
  await app.run(file("a.mgf", mgf("one", spectrum("LVNELTEFAK"))));
  const typed = page.getByLabel("Score your own peptide");
  const confidence = (row) => row.first().locator("b").last();
  const own = await confidence(app.id("candidate-row")).textContent();
  await typed.fill("IVNEITEFAK");
  await expect(confidence(app.id("typed-row"))).toHaveText(own);
  await typed.fill("LVNM[+15.9949]C[+57]K");
  await expect.poll(() => app.peptides(app.id("typed-row"))).toEqual(["LVNM[Oxidation]C[Carbamidomethyl]K"]);
  await expect(app.id("typed-hint")).toHaveCount(0);
  await typed.fill("LVNCK");
  await expect(app.id("typed-hint")).toContainText("LVNC[Carbamidomethyl]K");
});

test("another tool's read says that it was corrected", async ({ app }) => {
  const reads = [
    "Scan,Peptide,ALC (%),m/z,z,local confidence (%)",
    "1,GQPAENYK,97,453.7192,2,95 96 98 99 99 99 99 99",
    "2,GQGPAENYK,80,482.2300,2,60 30 30 95 99 99 99 99 99",
  ];
  await app.run(file("peaks.csv", reads.join("\n")));
  await app.id("spectrum-row").last().click();
  await expect(app.id("correction")).toContainText("The other tool read GQGPAENYK");
  await app.id("spectrum-row").first().click();
  await expect(app.id("correction")).toHaveCount(0);
});

test("a read without a charge is drawn with that of its spectrum", async ({ app }) => {
  // Every fragment is doubly charged, as only those of a 3+ precursor can be expected to be.
  const { precursor, peaks } = spectrum("LVNELTEFAK");
  const halved = peakLines(peaks.map(([mz, height]) => [(mz + 1.007276) / 2, height]));
  const block = `BEGIN IONS\nTITLE=liver one\nPEPMASS=${(2 * precursor + 1.007276) / 3}\nCHARGE=3+\n${halved}\nEND IONS\n`;
  await app.run(file("reads.tsv", "title\tpeptide\tscore\nliver one\tLVNELTEFAK\t-0.1\n"));
  await app.run(file("a.mgf", block));
  await expect(app.button("liver one in a.mgf")).toBeVisible();
  await expect(app.id("spectrum-plot")).toContainText("9 of 9 bonds");
});

test("each paste starts afresh, adds one spectrum and shows it", async ({ app, page }) => {
  const [first, second] = [spectrum("LVNELTEFAK"), spectrum("AEFVEVTGLNK")];
  await app.button("paste a peak list").click();
  await page.getByLabel("Peaks:").fill(peakLines(first.peaks));
  await page.getByLabel("Precursor m/z").fill(String(first.precursor));
  await app.button("Sequence").evaluate((button) => [button.click(), button.click()]);
  await app.done();

  await app.button("Paste").click();
  await expect(page.getByLabel("Precursor m/z")).toHaveValue("");
  await page.getByLabel("Peaks:").fill(mgf("from a file", second));
  await app.button("Sequence").click();
  await expect.poll(() => app.peptides(app.id("spectrum-row"))).toEqual(["LVNELTEFAK", "AEFVEVTGLNK"]);
  await expect(app.id("spectrum-row").last()).toContainText("from a file");
  await expect.poll(async () => (await app.peptides(app.id("candidate-row")))[0]).toBe("AEFVEVTGLNK");
});

test("a stopped run exports its reads so far, and says which are missing", async ({ app, page }) => {
  const stopOnceRead = async () => {
    await expect(app.id("progress")).toContainText("Sequencing");
    await expect(app.id("spectrum-row").locator("[data-peptide]").first()).toBeVisible();
    await app.id("cancel").click();
    await expect(app.id("run-stopped")).toContainText("not sequenced");
  };
  await app.add(file("many.mgf", sample(4000).mgf));
  await stopOnceRead();
  const statuses = (await app.table("spectra")).map((row) => row.status);
  const count = (status) => statuses.filter((own) => own === status).length;
  const reads = (await app.table("denovo")).filter((row) => row.rank === "1");
  expect(reads.length).toBeGreaterThan(0);
  expect([count("ok"), count("not sequenced")]).toEqual([reads.length, 4000 - reads.length]);
  const record = JSON.parse(await app.export("run.json"));
  expect([record.stopped, record.counts.not_sequenced]).toEqual([true, count("not sequenced")]);

  // Cancel comes before the run has heard of the new setting.
  await page.getByLabel("Correct reads by overlaps").uncheck();
  await page.getByRole("textbox", { name: "Candidates" }).evaluate(async (field) => {
    field.value = "1";
    field.dispatchEvent(new Event("change", { bubbles: true }));
    await new Promise((resolve) => setTimeout(resolve));
    document.querySelector("[data-testid=cancel]").click();
  });
  await expect(app.id("run-stopped")).toBeVisible();
  expect((await app.settings()).top).toBe(1);
  expect(rows(await app.export("denovo.tsv")).filter((row) => row.rank !== "1")).toEqual([]);
});
