// What the tables show, find and save.

import { readdirSync } from "node:fs";
import { expect, file, inRepository, rows, shared, test } from "./support/fixtures.js";
import { mgf, sample, spectrum } from "./support/simulate.js";

const pane = (page, name = "Spectra and peptides") => page.getByRole("region", { name, exact: true });
const headings = (within) => within.getByRole("columnheader");
const saved = async (app, within) => rows(await app.download(() => within.getByLabel("Save these rows").click()));

/** Another tool's reads, each as a peptide and its confidence. */
const reads = (...all) =>
  file(
    "reads.tsv",
    `title\tpeptide\tconfidence\n${all.map((read, index) => `r${index}\t${read.join("\t")}\n`).join("")}`,
  );

test("search results open on their matches, with the engine's own score", async ({ app, page }) => {
  const query = (scan, peptide, expectation) => `
    <spectrum_query spectrum="run.${scan}.${scan}.2" start_scan="${scan}" assumed_charge="2" precursor_neutral_mass="1162.62" retention_time_sec="90">
      <search_result><search_hit hit_rank="1" peptide="${peptide}" protein="PROT1">
        <search_score name="xcorr" value="2.5"/><search_score name="expect" value="${expectation}"/>
      </search_hit></search_result>
    </spectrum_query>`;
  const queries = query(1, "AEFVEVTK", 0.25) + query(2, "LVNELTEFAK", 3.2e-7);
  await app.run(
    file(
      "a.pep.xml",
      `<msms_pipeline_analysis><msms_run_summary>${queries}</msms_run_summary></msms_pipeline_analysis>`,
    ),
  );
  await expect(headings(pane(page))).toHaveText(["Spectrum", "Peptide", "Proteins", "z", "RT", "expect", "Score", "q"]);
  await expect(app.id("psm-row")).toHaveText([/LVNELTEFAK.*21\.53\.20e-7/, /AEFVEVTK.*0\.250/]);
  await expect(app.id("psm-row").first()).toHaveAttribute("aria-selected", "true");
});

test("results that hold only decoys show them, and say so", async ({ app }) => {
  await app.run(file("a.pin", "SpecId\tLabel\tScanNr\tscore\tPeptide\tProteins\nonly\t-1\t1\t9\tGGMETSK\tDECOY_A\n"));
  await expect(app.id("psm-row")).toHaveText([/GGMETSKdecoy/]);
  await expect(app.id("table-summary")).toContainText("Only decoys");
});

test("every engine's measured results open on peptides", async ({ app, page }) => {
  const folder = shared("data/formats/psms");
  for (const name of readdirSync(folder).filter((name) => !/^[A-Z]+\./.test(name))) {
    await app.run(`${folder}/${name}`);
    await expect(app.id("psm-row").first().locator("[data-peptide]"), name).toBeVisible();
    await app.project();
    await page.reload();
  }
});

test("the filters find what the table shows", async ({ app, page }) => {
  const modified = "AC[Carbamidomethyl]DEFGHLK";
  await app.run(reads([modified, 0.896], ["GGMETSK", 0.894]));
  const [text, mass] = [page.getByLabel("Filter by text"), page.getByLabel("Filter by mass")];
  const finds = async (field, value, ...expected) => {
    await field.clear();
    await expect(app.id("spectrum-row")).toHaveCount(2);
    await field.fill(value);
    await expect.poll(() => app.peptides(app.id("spectrum-row")), value).toEqual(expected);
    await field.clear();
  };
  await finds(text, "MET", "GGMETSK");
  for (const name of ["carbamidomethyl", "Carbam", "C[Carb"]) await finds(text, name, modified);
  for (const range of ["1,000-1,500", "1.000 to 1.500 Da", "1 000–", "1075,5", "1,075.5"])
    await finds(mass, range, modified);
  await finds(mass, "708,311", "GGMETSK");

  await expect(app.id("spectrum-row")).toHaveText([/90%/, /89%/]);
  await page.getByLabel("Confidence ≥").fill("90");
  await expect(app.id("spectrum-row")).toHaveText([/90%/]);
});

test("the protein filter does not take residues for a modification's name", async ({ app, page }) => {
  const matches = ["AC[Carbamidomethyl]DEFGHLK\tFIRST", "GGMETSK\tSECOND", "GGM[Oxidation]ESK\tTHIRD"].map(
    (match, scan) => `s${scan}\t1\t${scan}\t${9 - scan}\t${match}\n`,
  );
  await app.run(file("a.pin", `SpecId\tLabel\tScanNr\tscore\tPeptide\tProteins\n${matches.join("")}`));
  await page.getByLabel("Filter proteins").fill("MET");
  await expect(app.id("protein-row")).toHaveText([/SECOND/]);
  await page.getByLabel("Filter proteins").fill("carbam");
  await expect(app.id("protein-row")).toHaveText([/FIRST/]);
});

test("several files get a column and a filter, and the rows are saved as they are shown", async ({ app, page }) => {
  const [first, second] = ["A", "B"].map((end) => `a_long_name_that_two_files_have_in_common_${end}.mgf`);
  await app.run(file(first, mgf("one", spectrum("LVNELTEFAK"))));
  await expect(headings(pane(page))).toHaveCount(8);
  await expect(page.getByLabel("Filter by file")).toBeHidden();
  await app.button("m/z").click();
  await app.run(file(second, mgf("=1+1", spectrum("AEFVEVTK")) + mgf("three", spectrum("HLVDEPQNLLK"))));
  await expect(headings(pane(page)).nth(1)).toHaveText("File");
  await expect(
    app
      .id("spectrum-row")
      .first()
      .getByTitle(/common_B$/),
  ).toHaveCSS("direction", "rtl");
  await page.getByLabel("Filter by file").selectOption(second);
  await app.tab("PSMs");
  await app.tab("Spectra");
  await expect(headings(pane(page)).filter({ hasText: "m/z" })).toHaveAttribute("aria-sort", "descending");
  await expect(app.id("spectrum-row")).toHaveText([/^three/, /^=1\+1/]);
  expect(await saved(app, pane(page))).toMatchObject([
    { Spectrum: "three", File: second, z: "2", RT: "10.0", Status: "ok" },
    { Spectrum: "'=1+1", "De novo peptide": "AEFVEVTK" },
  ]);
});

test("the database peptide stands beside the read, and a shortlisted protein shows its tags", async ({ app, page }) => {
  const { mgf: spectra, fasta, peptides } = sample(60);
  // Without the peaks of its first bonds, the read cannot get the first residues right.
  const blurred = mgf("blurred", spectrum("WGAHLVNELTEFAK", { missing: [1, 2, 3] }));
  const database = `${fasta}>sp|P1|WANTED Simulated GN=WNT1\nMSTKWGAHLVNELTEFAKWHR\n`;
  await page.setViewportSize({ width: 768, height: 1024 });
  await page.reload();
  await app.run(file("a.mgf", blurred + spectra), file("a.fasta", database));
  const row = app.id("spectrum-row").first();
  await expect(row.locator("[data-match]")).toHaveText("WGAHLVNELTEFAK");
  expect((await row.locator(".differs").allTextContents()).join("")).toMatch(/^[WGAH]{2,4}$/);
  await page.getByLabel("Filter by text").fill("wnt1");
  await expect(app.id("spectrum-row")).toHaveCount(1);
  await app.tab("PSMs");
  await expect(app.id("psm-row")).toHaveText([/WANTEDWNT1210\.0/]);
  expect(
    await pane(page)
      .getByRole("grid")
      .evaluate((grid) => grid.scrollWidth - grid.clientWidth),
  ).toBe(0);
  await page.getByLabel("Filter proteins").fill("WANTED");
  expect(await saved(app, pane(page, "Proteins"))).toMatchObject([
    { "Protein group": "sp|P1|WANTED", Gene: "WNT1", Decoy: "false" },
  ]);

  const showsTags = async () => {
    await app.tab("Shortlist");
    await page.getByLabel("Filter proteins").fill("PROT2");
    await app.id("shortlisted-row").filter({ hasText: "PROT2" }).click();
    await expect(app.id("shortlisted-view").locator("mark").filter({ hasText: peptides[12] })).toHaveCount(1);
  };
  await showsTags();
  const project = await app.project();
  await page.reload();
  await app.run(project);
  await showsTags();
  await app.id("protein-tag").filter({ hasText: peptides[12] }).click();
  await expect(app.id("headline")).toContainText("scan 13");
});

test("a project without the tags' places says so", async ({ app }) => {
  await app.run(inRepository("crates/engine/tests/projects/0.1.0-identify/project.ionladder"));
  await app.tab("Shortlist");
  await app.id("shortlisted-row").first().click();
  await expect(app.id("shortlisted-view")).toContainText("does not hold the tags' places");
});
