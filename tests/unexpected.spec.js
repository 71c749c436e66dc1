// Sites, undeclared modifications, substitutions and relatives, in simulated runs.

import { expect, file, rows, test } from "./support/fixtures.js";
import { mgf, sample, spectrum } from "./support/simulate.js";

const PHOSPHO = 79.96633;
const tab = (app, name) => app.page.getByRole("tab", { name, exact: true });

/** Twenty plain peptides of two proteins, with further spectra and proteins. */
function files(spectra, proteins) {
  const plain = sample(20);
  const extra = spectra.map(([peptide, options], index) => mgf(`extra ${index}`, spectrum(peptide, options)));
  return [file("run.mgf", plain.mgf + extra.join("")), file("db.fasta", plain.fasta + proteins)];
}

test("a plain run has none of these tables, and no advice", async ({ app }) => {
  await app.run(...files([], ""));
  await expect(tab(app, "Unmatched")).toBeVisible();
  for (const name of ["Sites", "Shifts", "Variants", "Relatives"]) await expect(tab(app, name)).toHaveCount(0);
  await expect(app.id("shift-advice")).toHaveCount(0);
});

test("an undeclared phosphate is found, added with one click, and localised", async ({ app }) => {
  const decided = [
    "LVEASGDLTEFAK",
    "AFDGSPEVHTLLK",
    "GELFSDAVATHEK",
    "HDLASVEGFTAAK",
    "EVGLSAFHDTLVK",
    "FAHESLGVDTEAK",
  ];
  const spectra = decided.map((peptide) => [peptide, { added: { 4: PHOSPHO } }]);
  spectra.push(["ALDVSTEFHGLEK", { added: { 4: PHOSPHO }, missing: [5] }]);
  await app.run(...files(spectra, `>KINASE Simulated\nMK${spectra.map(([peptide]) => peptide).join("")}\n`));

  const advice = app.id("shift-advice");
  await expect(advice).toContainText(/\+79\.96\d on S in \d spectra: Phospho/);
  await app.tab("Shifts");
  await expect(app.id("shift-row").first()).toContainText("Phospho");
  await app.id("shift-row").first().click();
  await expect(app.id("shifted-row").getByRole("button").first()).toHaveAttribute("aria-pressed", "true");
  await expect(app.id("shifted-match")).toContainText("Da beyond KINASE");
  await app.tab("Summary");
  await expect(app.id("shift-plot").locator("svg")).toContainText("Phospho");

  await advice.getByRole("button", { name: /Add Phospho@S,T,Y as a variable/ }).click();
  await expect(tab(app, "Sites")).toBeVisible({ timeout: 60_000 });
  await expect(advice).toHaveCount(0);
  await expect(tab(app, "Shifts")).toHaveCount(0);
  await expect(tab(app, "Spectra")).toHaveAttribute("aria-selected", "true");

  await app.tab("Sites");
  await expect(app.id("site-row")).toHaveCount(7);
  await expect(app.id("site-row").first()).toContainText(/KINASE\s*S7\s*Phospho.*99%/);
  await app.id("site-row").first().click();
  await expect(app.id("site-probabilities").first()).toContainText("Phospho on S5: 99%");
  expect(await app.peptides(app.id("runner-up-row").first())).toEqual(["LVEASGDLT[Phospho]EFAK"]);
  const plot = app.id("spectrum-plot").locator("svg");
  await expect(plot).toContainText(/\d+ ions for this site/);
  await expect(plot).toContainText("no ion speaks for this site");

  await expect(app.id("site-row").last()).toContainText(/50%\s*undecided/);
  await app.id("site-row").last().click();
  await expect(app.id("site-probabilities").first()).toContainText("No ion decides");
  await app.page.getByRole("button", { name: "KINASE", exact: true }).click();
  await expect(app.id("protein-sites").getByRole("listitem")).toHaveCount(7);
  await expect(app.id("coverage-map").locator("circle")).toHaveCount(7);
  expect(rows(await app.export("sites.tsv")).map((row) => row.decided)).toEqual([...Array(6).fill("true"), "false"]);
});

test("substitutions are aligned, their protein is a relative, and a project keeps both", async ({ app }) => {
  const peptides = ["LVEAYGDLTEFAK", "AFDGYPEVHTLLK", "GELFYDAVATHEK"];
  const cousin = `>COUSIN Simulated\nMK${peptides.join("").replaceAll("Y", "V")}\n`;
  await app.run(
    ...files(
      peptides.map((peptide) => [peptide]),
      cousin,
    ),
  );
  expect((await app.export("unmatched.fasta")).toString()).toContain(`\n${peptides[0]}\n`);
  const project = await app.project();
  await app.page.reload();
  await app.run(project);

  await app.tab("Variants");
  await expect(app.id("variant-row")).toHaveCount(3);
  await app.id("variant-row").filter({ hasText: "V7Y" }).click();
  await expect(app.id("shifted-match")).toContainText("V7Y in COUSIN");
  await expect(app.id("shifted-match").locator(".apart")).toHaveText(/^Y\s*V/);
  await app.tab("Relatives");
  await app.id("relative-row").filter({ hasText: "COUSIN" }).click();
  await expect(app.id("relative-note")).toContainText("differ from it in 3 stretches");
});
