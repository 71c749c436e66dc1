import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { test as base, expect } from "@playwright/test";
import { pretendCores } from "./chromium.js";
import { serve } from "./server.js";

export { expect };

export const inRepository = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

/** A file for the chooser, from text. */
export const file = (name, text) => ({ name, mimeType: "text/plain", buffer: Buffer.from(text) });

/** The path of a file of the public data beside the checkout. Without that data the test is skipped. */
export function shared(path) {
  test.skip(!existsSync(inRepository("../shared")), "needs the data in ../shared");
  return inRepository(`../shared/${path}`);
}

/** The rows of a tab-separated table, as objects. */
export function rows(text) {
  const [header, ...lines] = text
    .toString()
    .split("\n")
    .filter(Boolean)
    .map((line) => line.split("\t"));
  return lines.map((cells) => Object.fromEntries(header.map((name, column) => [name, cells[column]])));
}

/** Runs the command line, and returns a reader of the files that it wrote. */
export function ionladder(...words) {
  const out = test.info().outputPath("cli");
  execFileSync(process.env.IONLADDER_CLI ?? inRepository("target/release/ionladder"), [...words, "--out", out], {
    stdio: "pipe",
  });
  return (name) => readFileSync(`${out}/${name}`);
}

/** The page, as a user works it. */
export class Workbench {
  constructor(page) {
    this.page = page;
  }

  id(name) {
    return this.page.getByTestId(name);
  }

  button(name) {
    return this.page.getByRole("button", { name, exact: true });
  }

  tab(name) {
    return this.page.getByRole("tab", { name, exact: true }).click();
  }

  /** The peptides within an element, in ProForma. */
  peptides(within) {
    return within.locator("[data-peptide]").evaluateAll((reads) => reads.map((read) => read.dataset.peptide));
  }

  add(...files) {
    return this.id("file-input").setInputFiles(files);
  }

  done() {
    return expect(this.id("run-done")).toBeVisible({ timeout: 500_000 });
  }

  async run(...files) {
    await this.add(...files);
    await this.done();
  }

  async example() {
    await this.id("load-example").click();
    await this.done();
  }

  /** Saves the run, and returns the project as a file for the chooser. */
  async project() {
    const project = await this.download(() => this.button("Save project").click());
    return file(project.name, project);
  }

  /** The settings that the results on show were computed with. */
  async settings() {
    return JSON.parse(await this.export("run.json")).settings;
  }

  /** The content of the file that an action downloads, with the file's name as its `name`. */
  async download(action) {
    const [download] = await Promise.all([this.page.waitForEvent("download"), action()]);
    return Object.assign(readFileSync(await download.path()), { name: download.suggestedFilename() });
  }

  /**
   * The content of any export, by its file's name.
   *
   * @param {string} name
   */
  async export(name) {
    await this.button("More…").click();
    const entry = this.page.getByRole("dialog").getByText(name, { exact: true });
    const content = await this.download(() => entry.click());
    await this.page.keyboard.press("Escape");
    // Chromium drops downloads past ten a second.
    await this.page.waitForTimeout(150);
    return content;
  }

  async table(name) {
    return rows(await this.download(() => this.id(`export-${name}`).click()));
  }
}

export const test = base.extend({
  // Playwright reads a fixture's needs from the pattern of its first parameter.
  // eslint-disable-next-line no-empty-pattern
  site: async ({}, use) => {
    const site = await serve(inRepository("dist"));
    await use(site);
    site.close();
  },

  /** What the pages printed as errors. A test that expects some empties the list. */
  complaints: async ({ context }, use) => {
    const complaints = [];
    context.on("weberror", (error) => complaints.push(String(error.error())));
    context.on("console", (message) => message.type() === "error" && complaints.push(message.text()));
    await use(complaints);
    expect(complaints).toEqual([]);
  },

  /** The open page. Every test also checks that no request leaves the origin or carries data. */
  app: async ({ page, context, site, complaints }, use) => {
    const origins = new Set();
    context.on("request", (request) => origins.add(new URL(request.url()).origin));
    await page.addInitScript(pretendCores, 2);
    await page.goto(site.url);
    await expect(page.getByTestId("drop-zone"), complaints.join("\n")).toBeVisible();
    await use(new Workbench(page));
    expect([...origins]).toEqual([new URL(site.url).origin]);
    const isPlain = ({ method, headers, url }) =>
      method === "GET" &&
      !headers["content-length"] &&
      !headers.cookie &&
      (!url.includes("?") || headers["sec-fetch-mode"] === "navigate");
    expect(site.requests.filter((request) => !isPlain(request)).map((request) => request.url)).toEqual([]);
  },
});
