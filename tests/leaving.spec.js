// Reload, Back, and the runs that the browser keeps.

import { Workbench, expect, file, test } from "./support/fixtures.js";
import { sample } from "./support/simulate.js";

const { mgf, fasta } = sample(30);
const FILES = [file("a.mgf", mgf), file("a.fasta", fasta)];
const keep = (page) => page.getByLabel("Keep this run on this computer");

/** Reloads the page, and returns whether it asked first. */
async function asksOnReload(page) {
  let asked = false;
  const accept = (dialog) => {
    asked = true;
    return dialog.accept();
  };
  page.on("dialog", accept);
  await page.reload();
  page.off("dialog", accept);
  return asked;
}

/** How many projects the browser holds for the site. */
const projectsStored = (page) =>
  page.evaluate(async () => {
    const result = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
    const database = await result(indexedDB.open("ionladder"));
    return result(database.transaction("projects").objectStore("projects").count());
  });

test("leaving a finished run asks first, unless a project holds it", async ({ app, page }) => {
  await app.run(...FILES);
  await app.tab("PSMs");
  expect(await asksOnReload(page)).toBe(true);

  await app.run(...FILES);
  const project = await app.project();
  expect(await asksOnReload(page)).toBe(false);

  await app.run(project);
  await app.tab("PSMs");
  expect(await asksOnReload(page)).toBe(false);

  await app.run(project, file("b.mgf", sample(2, 2).mgf));
  await app.tab("PSMs");
  expect(await asksOnReload(page)).toBe(true);
});

test("Back retraces selections and lessons, and asks before it leaves the run", async ({ app, page }) => {
  await app.run(...FILES);
  await app.id("spectrum-row").nth(1).click();
  await app.id("spectrum-row").nth(2).click();
  await page.getByRole("grid").first().press("ArrowDown");
  await expect(app.id("headline")).toContainText("scan 4");
  await app.id("protein-row").nth(1).click();
  await app.button("Lessons").click();
  await app.button("Next: Reading a spectrum").click();
  await expect(page).toHaveURL(/lesson=1$/);

  await page.goBack();
  await expect(app.id("piece-row").first()).toBeVisible();
  await page.goBack();
  await expect(app.id("protein-graph")).toBeVisible();
  for (const title of ["scan 4", "scan 2", "scan 1"]) {
    await page.goBack();
    await expect(app.id("headline")).toContainText(title);
  }
  const [dialog] = await Promise.all([page.waitForEvent("dialog"), page.evaluate(() => history.back())]);
  expect(dialog.type()).toBe("beforeunload");
  await dialog.dismiss();
  await page.evaluate(() => history.forward());
  await expect(app.id("headline")).toContainText("scan 2");
});

test("nothing is stored unasked; a kept run is back after a reload, until it is forgotten", async ({ app, page }) => {
  await app.run(...FILES);
  await expect(keep(page)).not.toBeChecked();
  const stored = async () => [localStorage.length, sessionStorage.length, (await indexedDB.databases()).length];
  expect(await page.evaluate(stored)).toEqual([0, 0, 0]);

  await keep(page).check();
  await app.run(file("b.mgf", sample(2, 2).mgf));
  await page.getByLabel("FDR").selectOption("10%");
  await expect(app.id("keep-state")).toHaveText("Kept");
  const psms = await app.table("psms");
  expect(await asksOnReload(page)).toBe(false);
  await expect(app.id("run-done")).toContainText("32 spectra");
  expect(await app.table("psms")).toEqual(psms);
  await expect(page.getByLabel("FDR")).toHaveValue("0.1");
  expect(await projectsStored(page)).toBe(1);

  await keep(page).uncheck();
  await expect.poll(() => page.evaluate(() => localStorage.length)).toBe(0);
  expect(await projectsStored(page)).toBe(0);
  expect(await asksOnReload(page)).toBe(true);
  await expect(app.id("drop-zone")).toBeVisible();
});

test("a kept run outlasts its tab and the next run, and any tab can forget it", async ({ app, context, site }) => {
  const open = async () => {
    const tab = await context.newPage();
    await tab.goto(site.url);
    return new Workbench(tab);
  };
  await app.run(...FILES);
  await keep(app.page).check();
  await expect(app.id("keep-state")).toHaveText("Kept");
  app.page.once("dialog", (dialog) => dialog.accept());
  await app.button("New run").click();
  await app.run(file("b.mgf", sample(2, 2).mgf));
  await expect(keep(app.page)).not.toBeChecked();
  await app.page.close();

  const [next, other] = [await open(), await open()];
  await expect(next.id("kept-run")).toContainText("a.mgf and 1 other file");
  await next.button("Restore").click();
  await expect(next.id("protein-row")).toHaveCount(3);
  await expect(keep(next.page)).toBeChecked();
  await other.button("Forget").click();
  await expect(keep(next.page)).not.toBeChecked();
  expect(await projectsStored(other.page)).toBe(0);
});

test("a browser that will not keep the run says so", async ({ app, page }) => {
  await app.run(...FILES);
  await page.evaluate(() => {
    IDBObjectStore.prototype.put = () => {
      throw new DOMException("full", "QuotaExceededError");
    };
  });
  await keep(page).click();
  await expect(app.id("error")).toContainText("would not keep the run");
  await expect(keep(page)).not.toBeChecked();
  expect(await asksOnReload(page)).toBe(true);
});
