// A reopened project, which lacks its FASTA files, and a project that meets an open run.

import { expect, file, test } from "./support/fixtures.js";
import { peakLines, sample, spectrum } from "./support/simulate.js";

const [own, other] = [sample(30), sample(20, 2)];
const [SPECTRA, FASTA] = [file("a.mgf", own.mgf), file("a.fasta", own.fasta)];
const [OTHER_SPECTRA, OTHER_FASTA] = [file("b.mgf", other.mgf), file("b.fasta", other.fasta.replaceAll("PROT", "B"))];

/** Runs the files and saves them. The page is left empty. */
async function projectOf(app, ...files) {
  await app.run(...files);
  const project = await app.project();
  await app.page.reload();
  return project;
}

test("changes to a reopened project wait for its FASTA file, and its proteins stay", async ({ app, page }) => {
  await app.run(await projectOf(app, SPECTRA, FASTA));
  const proteins = await app.table("proteins");
  await app.run(file("letter.txt", "Dear colleague,"));
  await expect(app.id("error")).toContainText("letter.txt: line 1: unknown format");
  await expect(app.id("waiting-changes")).toHaveCount(0);
  expect(await app.table("proteins")).toEqual(proteins);

  const paste = async () => {
    const { precursor, peaks } = spectrum("LVNELTEFAK");
    await app.button("Paste").click();
    await page.getByLabel("Peaks: an m/z").fill(peakLines(peaks));
    await page.getByLabel("Precursor m/z").fill(String(precursor));
    await app.button("Sequence").click();
  };
  const feedback = page.getByLabel("Feedback from proteins");
  for (const change of [paste, () => feedback.uncheck(), () => app.add(OTHER_FASTA)]) {
    await change();
    await expect(app.id("waiting-changes")).toContainText("a.fasta");
    expect(await app.table("proteins")).toEqual(proteins);
    expect((await app.settings()).feedback).toBe(true);
    await app.button("Undo the changes").click();
    await expect(app.id("waiting-changes")).toHaveCount(0);
    await expect(app.id("file")).toHaveCount(2);
    await expect(feedback).toBeChecked();
  }

  await feedback.uncheck();
  await app.run(OTHER_SPECTRA, OTHER_FASTA);
  await expect(app.id("protein-row")).toHaveCount(3);
  await app.run(FASTA);
  await expect(app.id("protein-row")).toHaveCount(5);
  await expect(app.id("waiting-changes")).toHaveCount(0);
  expect((await app.settings()).feedback).toBe(false);
});

test("any file of a reopened project can be removed", async ({ app }) => {
  const project = await projectOf(app, SPECTRA, OTHER_SPECTRA, FASTA);
  await app.run(project);
  await app.button("Remove b.mgf").click();
  await expect(app.id("file").nth(1)).toContainText("Waits to be removed");
  await expect(app.id("protein-row").first()).toBeVisible();
  await app.button("Go on without it").click();
  await expect(app.id("run-done")).toContainText("30 spectra");
  await expect(app.id("file")).toHaveCount(1);
  await app.button("Remove a.mgf").click();
  await expect(app.id("drop-zone")).toBeVisible();

  await app.run(project);
  await app.button("Remove a.fasta").click();
  await expect(app.id("protein-row")).toHaveCount(0);
  await expect(app.id("run-done")).toContainText("50 spectra");
});

test("a project that meets an open run is left out, added or opened, as the user says", async ({ app, page }) => {
  await page.getByLabel("Feedback from proteins").uncheck();
  const project = await projectOf(app, SPECTRA, FASTA);
  await page.getByLabel("Feedback from proteins").check();
  await app.run(OTHER_SPECTRA, OTHER_FASTA);

  await app.add(project);
  await expect(page.getByRole("dialog")).toContainText("project.ionladder");
  await page.keyboard.press("Escape");
  await expect(page.getByText("is a saved project")).toHaveCount(0);
  await expect(app.id("run-done")).toContainText("20 spectra");

  await app.add(project);
  await app.button("Add to this run").click();
  await expect(app.id("run-done")).toContainText("50 spectra");
  await expect(app.id("warning")).toContainText("searched against a.fasta");
  expect((await app.settings()).feedback).toBe(true);

  await app.add(project);
  await app.button("Open instead").click();
  await expect(app.id("run-done")).toContainText("30 spectra");
  await expect(app.id("protein-row")).toHaveText([/PROT/, /PROT/, /PROT/]);
  await expect(app.id("file")).toHaveCount(2);
  await expect(page.getByLabel("Feedback from proteins")).not.toBeChecked();
});
