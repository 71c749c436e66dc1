// The spectrum view.

import { expect, file, rows, test } from "./support/fixtures.js";
import { mgf, spectrum } from "./support/simulate.js";

const labels = (app) =>
  app
    .id("spectrum-plot")
    .locator("svg text")
    .evaluateAll((texts) => texts.map((text) => text.textContent.trim()));
/** The ladder names each ion once, so a second mention is the label of its peak. */
const isLabelled = async (app, ion) => (await labels(app)).filter((label) => label === ion).length === 2;

/** A point on the peak of an ion. */
async function peakOf(app, ion) {
  const label = app.id("spectrum-plot").locator("text", { hasText: new RegExp(`^\\s*${ion}\\s*$`) });
  const box = await label.last().boundingBox();
  return [box.x + box.width / 2, box.y + 30];
}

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
  const [x, y] = await peakOf(app, "y5");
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
  expect((await labels(app)).filter((label) => / of \d+ bonds/.test(label))).toHaveLength(2);

  // Choosing the mirrored peptide swaps the two.
  await app.id("candidate-row").nth(1).getByRole("button").first().click();
  await expect(app.id("candidate-row").first().getByLabel("Mirror")).toHaveAttribute("aria-pressed", "true");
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

test("the menu chooses the ions, the labels and the unit of the errors", async ({ app, page }) => {
  const { precursor, peaks } = spectrum("AEFVEVTGLNK");
  const internal = [247.1441, 900];
  await app.run(file("b.mgf", mgf("two", { precursor, peaks: [...peaks, internal] }, 2000)));
  await app.id("spectrum-row").last().click();
  await page.getByLabel("Score your own peptide").fill("AEFVEVTGLNK");
  await expect.poll(() => labels(app)).toContainEqual(expect.stringMatching(/^10 of 10 bonds, \d+% of the intensity/));
  expect(await labels(app)).not.toContain("FV");

  await app.button("Annotate").click();
  await page.getByLabel("Internal").check();
  await expect.poll(() => labels(app)).toContain("FV");
  await page.getByLabel("b", { exact: true }).uncheck();
  await expect.poll(() => labels(app)).not.toContain("b2");
  await page.getByLabel("Write their m/z").check();
  await expect.poll(() => labels(app)).toContain("y1 147.11");
  await page.getByLabel("Lift faint ones").check();
  await expect.poll(() => labels(app)).toContainEqual(expect.stringMatching(/^(25|10|5)%$/));
  await page.getByLabel("Unit of the errors").selectOption("in Da");
  await expect.poll(() => labels(app)).toContain("Da");
  await page.keyboard.press("Escape");
  await expect(page.getByLabel("Internal")).toBeHidden();
});

test("the step from one peak to another is measured and named", async ({ app, page }) => {
  await page.mouse.click(...(await peakOf(app, "y5")));
  await page.mouse.move(...(await peakOf(app, "y6")));
  await expect(app.id("spectrum-plot").getByRole("status")).toContainText(/113\.08\d+ from m\/z 595\.31 · L/);
});

test("a step is named as a modified residue of the settings, or of the typed peptide", async ({ app, page }) => {
  const { precursor, peaks } = spectrum("LVNELTEFAK");
  const steps = [1300, 1460.0307, 1627.029].map((mz) => [mz, 900]);
  await app.run(file("b.mgf", mgf("two", { precursor, peaks: [...peaks, ...steps] }, 2000)));
  await app.id("spectrum-row").last().click();
  await expect(app.id("headline")).toContainText("two");
  const plot = app.id("spectrum-plot");
  const expectStep = async (keys, text) => {
    for (const key of keys) await plot.press(key);
    await expect(plot.getByRole("status")).toContainText(text);
  };
  await expectStep(["p", "p", "Enter", "p"], /160\.03\d+ from .* · C\[Carbamidomethyl\]/);
  await page.getByLabel("Score your own peptide").fill("LVNELS[Phospho]EFAK");
  await expect(plot.getByRole("img").first()).toHaveAccessibleName(/Phospho/);
  await expectStep(["p"], /166\.99\d+ from .* · S\[Phospho\]/);
});

test("the zoom and a typed peptide outlast a change of tab, but not of spectrum", async ({ app, page }) => {
  await app.run(file("b.mgf", mgf("two", spectrum("AEFVEVTGLNK"), 2000)));
  const [input, plot] = [page.getByLabel("Score your own peptide"), app.id("spectrum-plot")];
  await input.fill("LVNETLEFAK");
  await app.button("Zoom in").click();
  await app.tab("Summary");
  await expect(plot).toBeHidden();
  await app.tab("Spectrum");
  await expect(input).toHaveValue("LVNETLEFAK");
  await expect(plot.getByRole("img").first()).toHaveAccessibleName(/LVNETLEFAK/);
  expect([await isLabelled(app, "y1"), await isLabelled(app, "y4")]).toEqual([false, true]);

  await app.id("spectrum-row").last().click();
  await expect(input).toHaveValue("");
  await app.id("spectrum-row").first().click();
  await expect(app.id("headline")).toContainText("one");
  await expect(plot).not.toHaveClass(/zoomed/);
});

test("a peptide is never mirrored below itself", async ({ app, page }) => {
  const input = page.getByLabel("Score your own peptide");
  const panels = async () => (await labels(app)).filter((label) => / of \d+ bonds/.test(label)).length;
  await input.fill("LVNETLEFAK");
  await expect(app.id("typed-row")).toBeVisible();
  await app.id("candidate-row").first().getByLabel("Mirror").click();
  await expect.poll(panels).toBe(2);
  await input.fill("");
  await expect.poll(panels).toBe(1);

  await input.fill("LVNETLEFAK");
  await expect.poll(panels).toBe(2);
  await app.id("candidate-row").first().getByRole("button").first().click();
  await input.fill("LVNETELFAK");
  await expect(app.id("typed-row").getByLabel("Mirror")).toHaveAttribute("aria-pressed", "true");
  await expect(app.id("candidate-row").first().getByRole("button").first()).toHaveAttribute("aria-pressed", "true");
});

test("the plot cannot be selected, also where only WebKit's prefix counts", async ({ app, page }) => {
  const sheet = await page
    .locator("link[href$='4-detail.css']")
    .evaluate(async (link) => (await fetch(link.href)).text());
  expect(sheet).toMatch(/\.plot\.interactive\s*\{[^}]*-webkit-user-select:\s*none/);
  await expect(app.id("spectrum-plot")).toHaveCSS("user-select", "none");
});

test("the peaks save as a table, with their ions", async ({ app }) => {
  const peaks = rows(await app.download(() => app.button("Save the peaks as TSV").click()));
  expect(peaks).toHaveLength(spectrum("LVNELTEFAK").peaks.length);
  const y5 = peaks.find((peak) => peak.ion === "y5");
  expect(y5).toMatchObject({ spectrum: "1", peptide: "LVNELTEFAK" });
  expect(Number(y5.mz)).toBeCloseTo(595.309, 2);
  expect(Math.abs(Number(y5.ppm))).toBeLessThan(5);
});

test("doubtful residues become masses, and a peptide is copied as it is shown", async ({ app, page, context }) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  const clipboard = await page.evaluateHandle(() => navigator.clipboard);
  const pasted = () => clipboard.evaluate((real) => real.readText());
  const reads = [
    "Scan,Peptide,Tag Length,ALC (%),length,m/z,z,RT,Mass,ppm,local confidence (%)",
    "1,GQPAENYK,8,80,8,453.7192,2,10.0,905.4243,0.1,30 40 98 99 99 99 99 99",
  ];
  await app.run(file("peaks.csv", reads.join("\n")));
  await app.id("spectrum-row").last().click();
  await expect(page.getByText("the tool that made this read")).toBeVisible();
  await expect(app.id("table-summary")).not.toContainText("to be wrong");
  await app.button("Copy").click();
  await expect.poll(pasted).toBe("GQPAENYK");

  await page.getByLabel("Mass tags").selectOption("< 50%");
  await expect(app.id("spectrum-row").last()).toContainText("[185.08]PAENYK");
  // As on plain http.
  await page.evaluate(() => void Object.defineProperty(navigator, "clipboard", { value: undefined }));
  await app.button("Copy").click();
  await expect.poll(pasted).toMatch(/^X\[\+185\.08\d*\]PAENYK$/);
});
