// The site without a network, and the change to a new version.

import { readFileSync, readdirSync } from "node:fs";
import { expect, file, inRepository, test } from "./support/fixtures.js";
import { sample } from "./support/simulate.js";

const isCached = (page) =>
  expect.poll(() => page.evaluate(() => navigator.serviceWorker.controller?.state)).toBe("activated");

test("after one visit a whole run works with the network off", async ({ app, page, context, site }) => {
  await isCached(page);
  // The first visit ends before the server does, since its workers may still be loading.
  await page.goto("about:blank");
  site.close();
  await context.setOffline(true);
  await page.goto(site.url);
  const { mgf, fasta } = sample(30);
  await app.run(file("a.mgf", mgf), file("a.fasta", fasta));
  await expect(app.id("protein-row")).toHaveCount(3);
  expect(await app.table("psms")).toHaveLength(30);
});

test("the site can be installed", async ({ app }) => {
  const browser = await app.page.context().newCDPSession(app.page);
  await isCached(app.page);
  const { installabilityErrors } = await browser.send("Page.getInstallabilityErrors");
  // A test's browser profile is incognito.
  expect(installabilityErrors.filter((error) => error.errorId !== "in-incognito")).toEqual([]);
  expect((await browser.send("Page.getAppManifest")).errors).toEqual([]);
});

test("the security policy stops the page and its workers from reaching another origin", async ({ browser, site }) => {
  const page = await browser.newPage();
  await page.goto(site.url);
  await isCached(page);
  const [worker] = await Promise.all([page.waitForEvent("worker"), page.reload()]);
  // The same server under another name is another origin.
  const elsewhere = `${site.url.replace("127.0.0.1", "localhost")}leak`;
  const attempt = (url) =>
    fetch(url, { mode: "no-cors" }).then(
      () => "sent",
      () => "refused",
    );
  expect([await page.evaluate(attempt, elsewhere), await worker.evaluate(attempt, elsewhere)]).toEqual([
    "refused",
    "refused",
  ]);
  expect(site.requests.filter((request) => request.url.includes("leak"))).toEqual([]);
  await page.close();
});

/** Puts a new version on the site, and returns the button that offers it. */
async function publish(page, site) {
  await isCached(page);
  const dist = inRepository("dist");
  const old = readdirSync(dist).find((name) => name.startsWith("app-"));
  for (const name of readdirSync(`${dist}/${old}`))
    site.extra.set(`app-next/${name}`, readFileSync(`${dist}/${old}/${name}`));
  for (const name of ["index.html", "service-worker.js"])
    site.extra.set(name, readFileSync(`${dist}/${name}`, "utf8").replaceAll(old, "app-next"));

  await page.evaluate(async () => void (await (await navigator.serviceWorker.ready).update()));
  const offer = page.getByRole("button", { name: "A new version is ready" });
  await expect(offer).toBeVisible();
  return offer;
}

test("a new version replaces the cached one when the user says so", async ({ app, page, site }) => {
  const offer = await publish(page, site);
  await app.run(file("a.mgf", sample(2).mgf));
  const questions = [];
  page.on("dialog", (dialog) => {
    questions.push(dialog.type());
    return dialog.accept();
  });
  await offer.click();
  await expect(page.locator("script[src='app-next/start.js']")).toBeAttached();
  await app.run(file("a.mgf", sample(2).mgf));
  expect(await page.evaluate(() => caches.keys())).toEqual([expect.stringContaining("app-next")]);
  expect(questions).toEqual(["confirm"]);
});

test("whoever stays with the old version can go on with it, and put the offer away", async ({ app, page, site }) => {
  const offer = await publish(page, site);
  const stored = await page.evaluate(() => caches.keys());
  await app.add(file("many.mgf", sample(5000).mgf));
  await expect(app.id("progress")).toBeVisible();
  const [bar, work] = [await offer.boundingBox(), await page.getByRole("main").boundingBox()];
  expect(bar.y + bar.height).toBeLessThan(work.y);
  await Promise.all([page.waitForEvent("dialog").then((dialog) => dialog.dismiss()), offer.click()]);
  await app.button("Later").click();
  await expect(offer).toHaveCount(0);

  site.close();
  page.once("dialog", (dialog) => dialog.accept());
  await app.button("New run").click();
  await app.run(file("a.mgf", sample(2).mgf));
  expect(await page.evaluate(() => caches.keys())).toEqual(stored);
});
