// `cargo xtask serve`, as a teacher or a developer uses it.

import { spawn } from "node:child_process";
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { Workbench, expect, inRepository, test } from "./support/fixtures.js";
import { sample } from "./support/simulate.js";

const COURSE = "course/added by a test";
const CODE = "app/added-by-a-test.js";
const BUILD = { timeout: 500_000 };

test("the served page reloads on a change, and loads a course's files", async ({ page, complaints }) => {
  const server = spawn("cargo", ["xtask", "serve", "--port", "0"], { cwd: inRepository("") });
  let log = "";
  for (const stream of [server.stdout, server.stderr]) stream.on("data", (text) => (log += text));
  const made = mkdirSync(inRepository(`public/${COURSE}`), { recursive: true });
  try {
    writeFileSync(inRepository(`public/${COURSE}/day 1.mgf`), sample(3).mgf);
    const address = () => /http:\/\/127\.0\.0\.1:\d+\//.exec(log)?.[0];
    await expect.poll(() => address() ?? server.exitCode, BUILD).not.toBeNull();
    expect(address(), log).toBeDefined();

    const app = new Workbench(page);
    await page.goto(`${address()}?data=${COURSE}/day 1.mgf`);
    await expect(app.id("run-done")).toContainText("3 sequenced");
    await expect(app.id("file")).toContainText("day 1.mgf");
    expect((await page.request.get(`${address()}course/absent.mgf`)).status()).toBe(404);

    // The offline copy must not hold the change back.
    await expect.poll(() => page.evaluate(() => navigator.serviceWorker.controller?.state)).toBe("activated");
    const script = page.locator("script[type=module]");
    const before = await script.getAttribute("src");
    writeFileSync(inRepository(`public/${CODE}`), "");
    await expect(script).not.toHaveAttribute("src", before, BUILD);
    await expect(app.id("run-done")).toContainText("3 sequenced");
    await expect(page.getByText("A new version is ready")).toHaveCount(0);
    expect(complaints).toEqual([]);
  } finally {
    await page.close();
    server.kill();
    for (const path of [made ?? inRepository(`public/${COURSE}`), inRepository(`public/${CODE}`)])
      rmSync(path, { recursive: true, force: true });
  }
});
