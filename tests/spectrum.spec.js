// The spectrum view.

import { expect, file, test } from "./support/fixtures.js";
import { mgf, spectrum } from "./support/simulate.js";

const labels = (app) =>
  app
    .id("spectrum-plot")
    .locator("svg text")
    .evaluateAll((texts) => texts.map((text) => text.textContent.trim()));
/** The ladder names each ion once, so a second mention is the label of its peak. */
const isLabelled = async (app, ion) => (await labels(app)).filter((label) => label === ion).length === 2;

test.beforeEach(async ({ app }) => {
  await app.run(file("a.mgf", mgf("one", spectrum("LVNELTEFAK"))));
  await expect.poll(() => isLabelled(app, "y8")).toBe(true);
});

test("residues show their confidence, and light their peaks", async ({ app, page }) => {
  await expect(app.id("candidate-row").first().locator(".read > span").nth(4)).toHaveAttribute("title", /\d+% sure/);
  await expect(page.getByText("L stands for I")).toBeVisible();
  await page.getByRole("button", { name: /^Residue 5: L/ }).hover();
  await expect.poll(() => isLabelled(app, "y8")).toBe(false);
  expect(await isLabelled(app, "y5")).toBe(true);
});

test("the plot zooms, pans, resets and tells of a peak", async ({ app, page }) => {
  const plot = app.id("spectrum-plot");
  const y5 = await plot
    .locator("text", { hasText: /^\s*y5\s*$/ })
    .last()
    .boundingBox();
  const [x, y] = [y5.x + y5.width / 2, y5.y + 30];
  await page.mouse.move(x, y);
  await expect(plot.getByRole("status")).toContainText(/m\/z 595\.3.*y5: .* ppm/);

  const drag = async (from, to) => {
    await page.mouse.move(from, y);
    await page.mouse.down();
    await page.mouse.move(to, y, { steps: 4 });
    await page.mouse.up();
  };
  await drag(x - 40, x + 40);
  await expect.poll(() => isLabelled(app, "y8")).toBe(false);
  expect(await isLabelled(app, "y5")).toBe(true);
  await drag(x + 300, x - 150);
  await expect.poll(() => isLabelled(app, "y5")).toBe(false);
  await page.mouse.dblclick(x, y);
  await expect.poll(() => isLabelled(app, "y8")).toBe(true);
  await page.mouse.wheel(0, -120);
  await expect.poll(() => isLabelled(app, "y1")).toBe(false);
});

test("there are mass errors, an ion table and a mirror", async ({ app, page }) => {
  expect(await labels(app)).toContain("ppm");
  await page.getByLabel("Ion table").check();
  await expect(app.id("ion-table").locator("td.suffix")).toHaveCount(9);
  await expect(app.id("ion-table").locator("td.suffix").last()).toHaveText("147.113");
  await app.id("candidate-row").nth(1).getByRole("button", { name: "Mirror" }).click();
  await expect(app.id("ion-table")).toHaveCount(2);
  expect(await labels(app)).toContain((await app.peptides(app.id("candidate-row")))[1]);
});

test("another spectrum starts at its best candidate, unzoomed", async ({ app }) => {
  await app.run(file("b.mgf", mgf("two", spectrum("AEFVEVTGLNK"), 2000)));
  await app.id("candidate-row").nth(1).click();
  await app.button("Zoom in").click();
  await expect.poll(() => isLabelled(app, "y1")).toBe(false);
  await app.id("spectrum-row").last().click();
  await expect(app.id("spectrum-plot").getByRole("img").first()).toHaveAccessibleName(/AEFVEVTGLNK/);
  await expect.poll(() => isLabelled(app, "y1")).toBe(true);
});

test("a typed peptide is scored and annotated", async ({ app, page }) => {
  const input = page.getByLabel("Score your own peptide");
  await input.fill("LVNELT[Nonsense]EFAK");
  await expect(page.getByRole("alert")).toContainText("Nonsense");
  await input.fill("LVNETLEFAK");
  await expect(app.id("typed-row")).toContainText("score");
  await expect(app.id("spectrum-plot").getByRole("img").first()).toHaveAccessibleName(/LVNETLEFAK/);
  expect(await isLabelled(app, "y5")).toBe(false);
  await input.fill("LVNELT[Phospho]EFAK");
  await expect(app.id("typed-row")).toContainText("precursor off by");
});
