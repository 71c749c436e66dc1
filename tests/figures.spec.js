// Saved figures.

import { expect, file, test } from "./support/fixtures.js";
import { mgf, sample, spectrum } from "./support/simulate.js";

const save = (app, within = app.page) =>
  app.download(() => within.getByRole("button", { name: "Save as SVG" }).click());
const texts = (svg) => [...svg.toString().matchAll(/<text[^>]*>\s*(.*?)\s*<\/text>/g)].map((match) => match[1]);

test("a saved spectrum says what it is, and is the same whatever the pane and theme", async ({ app, page }) => {
  const { precursor, peaks } = spectrum("LVNELTEFAK");
  const unexplained = [1300.5, 1301.5, 1302.5].map((mz) => [mz, 3000]);
  await app.run(file("day 1.mgf", mgf("run/7 scan=883", { precursor, peaks: [...peaks, ...unexplained] })));
  await page.getByLabel("Score your own peptide").fill("LVNELTEFAK");
  await expect(app.id("typed-row")).toBeVisible();
  const svg = await save(app);
  expect(svg.name).toBe("spectrum_day-1.mgf_run-7-scan-883_LVNELTEFAK.svg");
  expect(texts(svg)).toEqual(
    expect.arrayContaining([
      "run/7 scan=883",
      "LVNELTEFAK · precursor m/z 582.3190 · charge 2+ · day 1.mgf",
      ...["m/z", "relative intensity", "error", "1300.50", "1301.50", "1302.50"],
    ]),
  );

  await page.setViewportSize({ width: 768, height: 600 });
  await app.button("Switch between light and dark").click();
  expect((await save(app)).toString()).toBe(svg.toString());
});

test("the other saved figures have a heading, axis titles and one width", async ({ app, page }) => {
  const { mgf, fasta } = sample(30);
  await app.run(file("a.mgf", mgf), file("a.fasta", fasta));
  const expectSheet = async (id, name, words) => {
    const svg = await save(app, app.id(id));
    expect(svg.name).toMatch(name);
    expect(svg.toString()).toMatch(/^<svg width="900"/);
    expect(texts(svg)).toEqual(expect.arrayContaining(words));
  };
  await app.tab("Summary");
  await expectSheet("confidence-plot", "De-novo-confidence_a.mgf.svg", [
    "a.mgf, a.fasta",
    "De novo confidence",
    "confidence",
    "count",
  ]);
  await app.tab("Protein");
  await expectSheet("coverage-map", /^Coverage_PROT\d_a\.mgf\.svg$/, [expect.stringMatching(/^PROT\d/), "residue"]);
  await expectSheet("protein-graph", /PROT\d_a\.mgf\.svg$/, ["peptides", "protein groups"]);
  await app.button("Lessons").click();
  await page.getByRole("button", { name: /^5\. / }).click();
  await expectSheet("charge-plot", /_simulated\.svg$/, ["The fitted mixture", "Simulated data"]);
});
