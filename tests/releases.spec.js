// What users stored with earlier releases.

import { readFileSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, file, inRepository, shared, test } from "./support/fixtures.js";
import { sample } from "./support/simulate.js";

/**
 * The folders below this one that hold a project.
 *
 * @param {string} folder
 * @returns {string[]}
 */
const projectsIn = (folder) =>
  readdirSync(folder, { recursive: true })
    .filter((path) => path.endsWith("project.ionladder"))
    .map(dirname)
    .sort();

/** @param {Buffer} table */
const cells = (table) =>
  table
    .toString()
    .split("\n")
    .filter(Boolean)
    .map((line) => line.split("\t"));

/**
 * Opens a folder's project, and compares the page's exports with the tables beside it.
 *
 * @param {import("./support/fixtures.js").Workbench} app
 * @param {string} folder
 */
async function expectStoredResults(app, folder) {
  await app.run(join(folder, "project.ionladder"));
  await expect(app.id("error")).toHaveCount(0);
  const tables = readdirSync(folder).filter((name) => name.endsWith(".tsv"));
  expect(tables).not.toEqual([]);
  for (const name of tables) {
    const stored = cells(readFileSync(join(folder, name)));
    // Later releases append columns.
    const exported = cells(await app.export(name)).map((row) => row.slice(0, stored[0].length));
    expect(exported, name).toEqual(stored);
  }
}

const SMALL = inRepository("crates/engine/tests/projects");
for (const name of projectsIn(SMALL)) {
  test(`the project ${name} opens with its stored results`, ({ app }) => expectStoredResults(app, join(SMALL, name)));
}

test("the projects that releases made of real data open with their stored results", async ({ app, page }) => {
  const released = shared("released");
  expect(projectsIn(released)).not.toEqual([]);
  for (const name of projectsIn(released)) {
    await page.reload();
    await test.step(name, () => expectStoredResults(app, join(released, name)));
  }
});

test("the settings that 0.1.0 stored are used", async ({ app, page }) => {
  const stored = readFileSync(inRepository("tests/stored/0.1.0-settings.json"), "utf8");
  await page.evaluate((text) => localStorage.setItem("ionladder.settings", text), stored);
  await page.reload();
  await expect(page.getByLabel("Enzyme")).toHaveValue("lys-c");
  await app.run(file("a.mgf", sample(2).mgf));
  const { settings } = JSON.parse(await app.export("run.json"));
  expect(settings).toMatchObject(JSON.parse(stored).settings);
});

for (const [stored, system] of [
  ["dark", "light"],
  ["light", "dark"],
]) {
  test(`the ${stored} theme that 0.1.0 stored wins over the system's`, async ({ app, page }) => {
    await page.emulateMedia({ colorScheme: system });
    await page.evaluate((theme) => localStorage.setItem("ionladder.theme", theme), stored);
    await page.reload();
    await expect(page.locator("html")).toHaveAttribute("data-theme", stored);
    await app.button("Switch between light and dark").click();
    expect(await page.evaluate(() => localStorage.getItem("ionladder.theme"))).toBe(system);
  });
}
