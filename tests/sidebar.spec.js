// The sidebar as a drawer, its search for modifications, and its link to share.

import { expect, file, test } from "./support/fixtures.js";
import { sample } from "./support/simulate.js";

test.describe("on a tablet", () => {
  test.use({ viewport: { width: 768, height: 1024 }, hasTouch: true });

  test("the drawer names the files, and closes on a tap outside or Escape", async ({ app, page }) => {
    await app.run(file("a.mgf", sample(2).mgf));
    const [drawer, toggle] = [page.locator("#sidebar"), app.button("Files and settings")];
    await toggle.tap();
    await drawer.getByText("a.mgf").tap();
    await app.button("Share as a link").tap();
    await page.keyboard.press("Escape");
    await expect(page.getByRole("dialog")).toBeHidden();
    await expect(drawer).toBeVisible();
    await page.touchscreen.tap(600, 400);
    await expect(drawer).toBeHidden();
    for (const close of [() => page.keyboard.press("Escape"), () => toggle.tap()]) {
      await toggle.tap();
      await expect(drawer).toBeVisible();
      await close();
      await expect(drawer).toBeHidden();
    }

    await page.setViewportSize({ width: 1180, height: 820 });
    await expect(drawer).toBeVisible();
    await app.id("spectrum-row").last().tap();
    await expect(drawer).toBeVisible();
  });
});

test("the modification search knows spoken names, accessions and masses with a unit", async ({ app, page }) => {
  await app.button("Add to the variable modifications").click();
  const dialog = page.getByRole("dialog");
  const query = dialog.getByLabel("Unimod name");
  for (const [words, name] of [
    ["phosphorylation", "Phospho"],
    ["GlyGly", "GG"],
    ["UNIMOD:21", "Phospho"],
    ["unimod 35", "Oxidation"],
    ["79.966 Da", "Phospho"],
    ["−17.0265da", "Gln->pyro-Glu"],
    ["ubiquitination", "GG"],
    ["succinylation", "Succinyl"],
    ["Oxidation (M)", "Oxidation"],
  ]) {
    await query.fill(words);
    await expect(dialog.locator("li span").first(), words).toHaveText(name);
  }
  for (const words of ["nonsense", "UNIMOD:9999", "?", "4321.5 Da"]) {
    await query.fill(words);
    await expect(dialog.getByRole("listitem"), words).toHaveText([/^Nothing matched/]);
  }
  await query.fill("123.456 Da");
  await dialog.getByLabel("Sites").fill("W");
  await app.button("Add").click();
  await expect(app.button("Remove +123.456@W")).toBeVisible();
});

test("the share dialog checks its files", async ({ app, page, site, complaints }) => {
  site.extra.set("course/a.mgf", sample(2).mgf);
  await app.button("Share as a link").click();
  const dialog = page.getByRole("dialog");
  await dialog.getByLabel("Data files").fill("course/a.mgf\ncourse/typo.mgf\nindex.html");
  await expect(dialog.getByRole("alert").locator("p")).toHaveText([/typo.mgf: .* 404/, /index.html: .* web page/]);
  expect(complaints.splice(0)).toEqual([expect.stringContaining("404")]);
  await dialog.getByLabel("Data files").fill("course/a.mgf");
  await expect(dialog.getByRole("status")).toHaveText("The file is on this site.");
  await expect(dialog.getByRole("alert")).toBeHidden();
});

test("a shared link names a lesson, and files with # or % in their names", async ({ app, page, site }) => {
  site.extra.set("run #1.mgf", sample(2).mgf).set("50%.mgf", sample(3, 2).mgf);
  await app.button("Share as a link").click();
  await page.getByLabel("Data files").fill("run #1.mgf\n50%.mgf");
  await expect(page.getByText("All the files are on this site.")).toBeVisible();
  await page.getByLabel("Opens on").selectOption("Lesson 2: SILAC pairs");
  await page.goto(await page.getByRole("textbox", { name: "Link" }).inputValue());
  await expect(page.getByRole("heading", { name: "SILAC pairs" })).toBeVisible();
  await app.button("Workbench").click();
  await app.done();
  await expect(app.id("spectrum-row")).toHaveCount(5);
  await expect(page.locator("#sidebar")).toContainText("run #1.mgf");
});
