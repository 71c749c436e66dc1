// Keyboard, assistive technology and small screens.

import AxeBuilder from "@axe-core/playwright";
import { expect, file, rows, test } from "./support/fixtures.js";
import { sample } from "./support/simulate.js";

async function tabTo(page, target, key = "Tab") {
  for (let presses = 0; presses < 120; presses++) {
    if (await target.evaluate((element) => element === document.activeElement)) return;
    await page.keyboard.press(key);
  }
  throw new Error(`the keyboard cannot reach ${target}`);
}

test("the keyboard alone goes from choosing a file to the export", async ({ app, page }) => {
  // Asked for first, because the browser takes a moment to start intercepting the dialog.
  const chooser = page.waitForEvent("filechooser");
  await tabTo(page, app.button("Choose files"));
  await page.keyboard.press("Enter");
  await (await chooser).setFiles(file("a.mgf", sample(8).mgf));
  await app.done();

  await tabTo(page, page.getByRole("grid"));
  await page.keyboard.press("ArrowDown");
  await page.keyboard.press("ArrowDown");
  await expect(app.id("headline")).toContainText("scan 3");
  const second = app.id("candidate-row").nth(1);
  await tabTo(page, second.getByRole("button").first());
  await page.keyboard.press("Enter");
  await expect(app.id("spectrum-plot").getByRole("img").first()).toHaveAccessibleName(
    `Spectrum annotated as ${(await app.peptides(second))[0]}`,
  );
  await tabTo(page, app.id("spectrum-plot"));
  await page.keyboard.press("n");
  await expect(app.id("spectrum-plot").getByRole("status")).toContainText("m/z");
  await tabTo(page, page.getByRole("tab", { name: "Spectrum", exact: true }), "Shift+Tab");
  await page.keyboard.press("ArrowLeft");
  await expect(app.id("summary")).toContainText("8 sequenced");

  await tabTo(page, app.id("export-denovo"), "Shift+Tab");
  const table = rows(await app.download(() => page.keyboard.press("Enter")));
  expect(table.filter((row) => row.rank === "1")).toHaveLength(8);
});

for (const colorScheme of ["light", "dark"]) {
  test.describe(colorScheme, () => {
    test.use({ colorScheme });

    test("axe finds nothing serious in any view", async ({ app, page }) => {
      const faults = [];
      const check = async (view, ready) => {
        await expect(ready.first()).toBeVisible();
        const { violations } = await new AxeBuilder({ page }).setLegacyMode().options({ preload: false }).analyze();
        for (const { id, nodes } of violations.filter(({ impact }) => ["serious", "critical"].includes(impact))) {
          faults.push(`${view}: ${id}: ${nodes[0].html} ${nodes[0].failureSummary}`);
        }
      };
      await expect(page.locator("html")).toHaveAttribute("data-theme", colorScheme);
      await check("welcome", app.id("drop-zone"));
      await app.button("Add to the fixed modifications").click();
      await check("picker", page.getByRole("dialog"));
      await page.keyboard.press("Escape");
      await app.example();
      await page.getByLabel("Ion table").check();
      await check("spectrum", app.id("ion-table"));
      await app.button("Annotate").click();
      await check("menu", page.getByLabel("Internal"));
      await page.keyboard.press("Escape");
      await app.tab("PSMs");
      await app.tab("Summary");
      await check("summary", app.id("score-plot"));
      await app.id("protein-row").first().click();
      await check("protein", app.id("protein-graph"));
      await app.run(file("empty.mgf", ""));
      await check("error", app.id("error"));
      await app.button("Lessons").click();
      for (const id of ["piece-row", "path-row", "group-member", "read-now", "shortlist-row", "smoothed-row"]) {
        await check(`lesson with ${id}`, app.id(id));
        await page.locator(".onward button").click();
      }
      expect(faults).toEqual([]);
    });
  });
}

test("a tablet shows the table and the plot without scrolling sideways", async ({ app, page }) => {
  await page.setViewportSize({ width: 820, height: 1180 });
  await page.reload();
  await app.example();
  for (const id of ["spectrum-row", "protein-row", "spectrum-plot", "candidate-row", "export-denovo"])
    await expect(app.id(id).first()).toBeInViewport();
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(820);
  await app.button("Files and settings").click();
  await expect(page.getByLabel("Preset")).toBeVisible();
});
