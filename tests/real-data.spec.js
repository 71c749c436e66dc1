// Public data from ../shared, through the built site.

import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { expect, ionladder, rows, shared, test } from "./support/fixtures.js";

test("pepnet's spectra are sequenced as well as by the command line", async ({ app }) => {
  const spectra = shared("data/labelled/valid/pepnet.mgf");
  await app.run(spectra);
  await expect(app.id("run-done")).toContainText("513 spectra read");
  await app.id("spectrum-row").nth(3).click();
  await expect(app.id("spectrum-row").nth(3)).toHaveAttribute("aria-selected", "true");
  await expect(app.id("candidate-row").first()).toBeVisible();
  await expect(app.id("spectrum-plot").locator("svg")).toContainText(/y\d/);

  const download = await app.download(() => app.id("export-denovo").click());
  expect(download.name).toBe("denovo.tsv");
  const saved = test.info().outputPath("denovo.tsv");
  writeFileSync(saved, download);
  const scores = execFileSync("python3", [shared("tools/score_denovo.py"), spectra, saved]).toString();
  const recall = Number(/peptide_recall\D+([\d.]+)/.exec(scores)[1]);

  const best = (table) =>
    rows(table)
      .filter((row) => row.rank === "1")
      .map((row) => `${row.title} ${row.peptide}`);
  const native = new Set(best(ionladder("sequence", spectra)("denovo.tsv")));
  const agreement = best(download).filter((read) => native.has(read)).length / native.size;
  console.log(`peptide recall ${recall}, agreement with the command line ${agreement}`);
  expect(recall).toBeGreaterThanOrEqual(0.82);
  expect(agreement).toBeGreaterThanOrEqual(0.99);
});

test("a gzipped mzML file is sequenced", async ({ app }) => {
  await app.run(shared("data/runs/original/hek293_4.mzML.gz"));
  await app.id("spectrum-row").nth(2).click();
  await expect(app.id("candidate-row").first()).toBeVisible();
  const [spectra, reads] = [await app.table("spectra"), await app.table("denovo")];
  expect(spectra).toHaveLength(212);
  expect(new Set(reads.map((read) => read.title)).size).toBeGreaterThan(200);
  await expect(app.id("file")).toContainText("high resolution");
});

test("hek293 and the human FASTA give the command line's proteins", async ({ app }) => {
  const spectra = [2, 3, 4, 5].map((run) => shared(`data/runs/original/hek293_${run}.mzML.gz`));
  const fasta = shared("data/fasta/human.fasta");
  await app.run(...spectra, fasta);
  await expect(app.id("protein-row").first()).toBeVisible();
  const accepted = (groups) =>
    groups
      .filter((group) => group.decoy === "false" && Number(group.q) <= 0.01)
      .map((group) => group.proteins)
      .sort();
  const inBrowser = accepted(await app.table("proteins"));
  expect(inBrowser.length).toBeGreaterThan(200);
  expect(inBrowser).toEqual(accepted(rows(ionladder("identify", ...spectra, "--fasta", fasta)("proteins.tsv"))));
});

test("a Thermo raw file gives the peptides of its conversion, and one that would be misread is refused", async ({
  app,
}) => {
  const vendor = (name) => shared(`data/vendor/${name}`);
  await app.run(vendor("small.RAW"), vendor("Stellar_DDA.raw"));
  await expect(app.id("error")).toContainText(/Stellar_DDA\.raw: .*msconvert/);
  await expect(app.id("run-done")).toContainText("34 spectra read");
  const sure = (table) =>
    table.filter((row) => row.rank === "1" && row.confidence > 0.9).map((row) => [row.scan, row.peptide]);
  const read = sure(await app.table("denovo"));
  expect(read.length).toBeGreaterThanOrEqual(5);
  expect(read).toEqual(sure(rows(ionladder("sequence", vendor("small.mzML.gz"))("denovo.tsv"))));
});
