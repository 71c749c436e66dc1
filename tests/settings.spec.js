// Settings, and the link that carries them.

import { expect, file, test } from "./support/fixtures.js";
import { sample } from "./support/simulate.js";

test("every preset runs, and the last is remembered", async ({ app, page }) => {
  await app.run(file("a.mgf", sample(3).mgf));
  const presets = await page.getByLabel("Preset").locator("option").allTextContents();
  expect(presets).toEqual(expect.arrayContaining(["Orbitrap HCD", "Q-TOF", "Ion trap", "SILAC", "Antibody", "HLA"]));
  for (const preset of [...presets, "HLA"]) {
    await page.getByLabel("Preset").selectOption(preset);
    await app.done();
  }
  await page.reload();
  await expect(page.getByLabel("Preset")).toHaveValue("HLA");
  await expect(page.getByLabel("Enzyme")).toHaveValue("none");
});

test("a bad value is refused at its field, and a good one reruns", async ({ app, page }) => {
  await app.run(file("a.mgf", sample(3).mgf));
  const fragment = page.getByRole("textbox", { name: "Fragment" });
  await fragment.fill("20");
  await fragment.press("Enter");
  await expect(page.getByRole("alert")).toContainText("20ppm or 0.02Da");
  await expect(fragment).toHaveAttribute("aria-invalid", "true");
  await fragment.fill("0,03 Da");
  await fragment.press("Enter");
  await expect(page.getByRole("alert")).toHaveCount(0);
  await expect(app.id("file")).toContainText("Fragment ±0.03 Da");
  await expect(page.getByLabel("Preset")).toHaveValue("Custom");

  await page.getByLabel("Method").selectOption("classic");
  await expect(page.getByText("they are not calibrated")).toBeVisible();
});

test("modifications are picked by name or mass, and removed", async ({ app, page }) => {
  const chips = page.getByRole("group", { name: "Variable modifications" }).locator("> ul > li");
  await app.button("Add to the variable modifications").click();
  const dialog = page.getByRole("dialog");
  await dialog.getByLabel("Unimod name").fill("79.966");
  await dialog.getByRole("button", { name: /^Phospho/ }).click();
  await dialog.getByLabel("Sites").fill("S?");
  await app.button("Add").click();
  await expect(dialog.getByRole("alert")).toBeVisible();
  await dialog.getByLabel("Sites").fill("ST");
  await app.button("Add").click();
  await expect(chips.last()).toHaveText("Phospho S,T");
  await app.button("Remove Oxidation@M").click();
  await expect(chips).toHaveText([/Deamidated/, /Acetyl/, /Phospho/]);

  for (const [name, chip] of [
    ["-17,027", /-17\.027/],
    ["2-succinyl", /2-succinyl/],
  ]) {
    await app.button("Add to the variable modifications").click();
    await dialog.getByLabel("Unimod name").fill(name);
    await dialog.getByLabel("Sites").fill("W");
    await app.button("Add").click();
    await expect(chips.last()).toHaveText(chip);
  }
});

test("a link carries the settings and loads data from the site", async ({ app, page, site }) => {
  const { mgf, fasta } = sample(30);
  site.extra.set("course/day 1.mgf", mgf).set("course/day 1.fasta", fasta);
  await page.getByLabel("Preset").selectOption("Q-TOF");
  await app.button("Share as a link").click();
  await page.getByLabel("Data files").fill("course/day 1.mgf\ncourse/day 1.fasta");
  const link = await page.getByRole("textbox", { name: "Link" }).inputValue();

  await page.evaluate(() => localStorage.clear());
  await page.goto(link);
  await app.done();
  await expect(page.getByLabel("Preset")).toHaveValue("Q-TOF");
  await expect(app.id("protein-row")).toHaveCount(3);
  expect(await page.evaluate(() => localStorage.length)).toBe(0);
});

test("a link that cannot be followed says why", async ({ app, page, site, complaints }) => {
  const elsewhere = `${site.url.replace("127.0.0.1", "localhost")}a.mgf`;
  await page.goto(`${site.url}?data=${elsewhere}&data=absent.mgf&settings=%7B&lesson=6`);
  await expect(app.id("error").getByRole("listitem")).toHaveText([
    /settings were not used/,
    /lesson 6/,
    /only files on this site/,
    /absent\.mgf: .*404/,
  ]);
  await expect(app.id("drop-zone")).toBeVisible();
  expect(complaints.splice(0)).toEqual([expect.stringContaining("404")]);
});
