// The ways in and out.

import { mkdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, file, ionladder, rows, test } from "./support/fixtures.js";
import { mgf, peakLines, sample, spectrum } from "./support/simulate.js";

function write(path, content) {
  const full = test.info().outputPath(path);
  mkdirSync(dirname(full), { recursive: true });
  writeFileSync(full, content);
  return full;
}

function folder() {
  write("runs/a.mgf", sample(2).mgf);
  write("runs/day2/b.mgf.gz", gzipSync(sample(3, 2).mgf));
  write("runs/.DS_Store", "\0\0");
  write("runs/c.d/analysis.tdf", "SQLite");
  write("runs/c.d/analysis.tdf_bin", "\0");
  return test.info().outputPath("runs");
}

async function expectFolderRead(app) {
  await app.done();
  const names = (await app.table("spectra")).map((row) => row.file);
  expect([...new Set(names)]).toEqual(["runs/a.mgf", "runs/day2/b.mgf.gz"]);
  await expect(app.id("error").getByRole("listitem")).toHaveText([/runs\/c\.d: .*convert/i]);
}

/** Drags paths from the desktop onto the page. */
async function drop(page, files) {
  const browser = await page.context().newCDPSession(page);
  for (const type of ["dragEnter", "dragOver", "drop"]) {
    await browser.send("Input.dispatchDragEvent", {
      type,
      x: 700,
      y: 300,
      data: { items: [], files, dragOperationsMask: 1 },
    });
  }
}

test("dropping a file starts the run", async ({ app, page }) => {
  await drop(page, [write("a.mgf", sample(4).mgf)]);
  await app.done();
  await expect(app.id("spectrum-row")).toHaveCount(4);
});

test("a dropped folder is read to its depth", async ({ app, page }) => {
  await drop(page, [folder()]);
  await expectFolderRead(app);
});

test("a chosen folder is read to its depth", async ({ app }) => {
  await app.id("folder-input").setInputFiles(folder());
  await expectFolderRead(app);
});

test("bad files are named with their cause, and the rest still run", async ({ app }) => {
  const good = sample(3).mgf;
  await app.run(
    file("empty.mgf", ""),
    file("letter.txt", "Dear colleague,\nhere are the data.\n"),
    file("run.raw", "\x01\xa1F\0i\0n\0n\0i\0g\0a\0n\0"),
    file("cut.mgf", sample(3, 2).mgf.slice(0, -40)),
    file("good.mgf", `${good}BEGIN IONS\nTITLE=bare\nPEPMASS=500\nEND IONS\n`),
  );
  for (const message of [/empty\.mgf: .*empty/, /letter\.txt: /, /run\.raw: .*convert/i, /cut\.mgf: line \d+/]) {
    await expect(app.id("error").getByRole("listitem").filter({ hasText: message })).toHaveCount(1);
  }
  await expect(app.id("run-done")).toContainText(/5 sequenced, \d skipped/);
  expect((await app.table("spectra")).find((row) => row.title === "bare").status).toMatch(/no peaks/);
  await expect(app.id("spectrum-row").last()).toContainText("no peaks");
});

test("when no file can be read, the page still offers its ways in", async ({ app }) => {
  await app.run(file("letter.txt", "Dear colleague,\nhere are the data.\n"));
  await expect(app.id("error")).toContainText("letter.txt");
  await app.example();
  await expect(app.id("protein-row").first()).toBeVisible();
  await expect(app.id("error")).toHaveCount(0);
});

test("a copy under another name is skipped, until its original is removed", async ({ app }) => {
  const content = mgf("one", spectrum("LVNELTEFAK"));
  await app.run(file("a.mgf", content), file("copy.mgf", content));
  await expect(app.id("file").nth(1)).toContainText("1 repeat skipped");
  await expect(app.id("warning")).toContainText('is the same as "one" (index 0) in a.mgf');
  await app.button("Remove a.mgf").click();
  await expect(app.id("spectrum-row")).toHaveCount(1);
  await expect(app.id("spectrum-row")).not.toContainText("repeat");
});

test("a cut-off file's card says so for good", async ({ app, page }) => {
  await app.run(file("cut.mgf", sample(3).mgf.slice(0, -40)));
  await app.id("error").getByRole("button", { name: "Dismiss" }).click();
  await expect(app.id("file")).toContainText("Cut off");
  const project = await app.project();
  await page.reload();
  await app.run(project, file("whole.mgf", sample(2, 2).mgf));
  await expect(app.id("file").filter({ hasText: "Cut off" })).toHaveText([/cut\.mgf/]);
});

test("the last of very many files can be removed", async ({ app }) => {
  await app.run(...Array.from({ length: 203 }, (_, index) => file(`${index}.txt`, "Dear colleague,")));
  await app.button("and 3 more").click();
  await app.button("Remove 202.txt").click();
  await expect(app.id("file")).toHaveCount(202);
});

test("a run.json is announced, and in a folder only offered", async ({ app, page }) => {
  const top = page.getByRole("textbox", { name: "Candidates" });
  write("runs/a.mgf", sample(2).mgf);
  write("runs/run.json", '{ "format_version": 1, "settings": { "top": 3 } }');
  await drop(page, [test.info().outputPath("runs")]);
  await app.done();
  await expect(app.id("settings-notice")).toContainText("runs/run.json holds other settings");
  expect((await app.settings()).top).toBe(5);
  await app.button("Use them").click();
  await expect(top).toHaveValue("3");

  await app.run(file("run.json", '{ "format_version": 1, "settings": { "top": 2 } }'));
  await expect(app.id("settings-notice")).toContainText("now those of run.json");
  await expect(top).toHaveValue("2");
  await app.button("Undo").click();
  expect((await app.settings()).top).toBe(3);
});

test("a file that comes twice is read once", async ({ app }) => {
  const spectra = file("a.mgf", sample(3).mgf);
  for (const files of [[spectra, spectra], [spectra]]) {
    await app.run(...files);
    await expect(app.id("warning")).toContainText("a.mgf: not added again");
    await expect(app.id("spectrum-row")).toHaveCount(3);
  }
  await app.add(await app.project());
  await app.button("Add to this run").click();
  await expect(app.id("error")).toContainText("the run has its a.mgf already");
  await expect(app.id("spectrum-row")).toHaveCount(3);
});

test("a pasted peak list is sequenced", async ({ app, page }) => {
  const { precursor, peaks } = spectrum("LVNELTEFAK");
  await app.button("paste a peak list").click();
  await page.getByLabel("Peaks").fill(peakLines(peaks));
  await app.button("Sequence").click();
  await expect(page.getByRole("dialog").getByRole("alert")).toContainText("precursor");
  await page.getByLabel("Precursor m/z").fill(String(precursor));
  await app.button("Sequence").click();
  await app.done();
  await expect.poll(() => app.peptides(app.id("spectrum-row"))).toEqual(["LVNELTEFAK"]);
});

test("markup in titles and headers stays text", async ({ app, page }) => {
  const title = '<img src="x"><script>alert(1)</script>';
  const twice = mgf(title, spectrum("LVNELTEFAK")) + mgf(title, spectrum("LVNELTEFAK", { noise: 9 }), 605);
  await app.run(file("a.mgf", twice), file("a.fasta", `><script>a</script> ${title}\nMKLVNELTEFAKGGR\n`));
  await expect(app.id("spectrum-row").first()).toContainText(title);
  await expect(app.id("warning")).toContainText("q-values mean little");
  await app.tab("Group");
  await expect(app.id("group-plot")).toContainText("<img");
  await app.id("protein-row").click();
  await expect(app.id("protein-graph")).toContainText("<script>");
  await expect(page.locator("body").locator("script, img")).toHaveCount(0);
});

test("every export downloads, and plots save as SVG and PNG", async ({ app, page }) => {
  await app.example();
  const svg = await app.download(() => app.button("Save as SVG").click());
  expect(svg.name).toMatch(/^spectrum_.+\.svg$/);
  const parseErrors = (text) =>
    new DOMParser().parseFromString(text, "image/svg+xml").querySelectorAll("parsererror").length;
  expect(await page.evaluate(parseErrors, svg.toString())).toBe(0);
  const png = await app.download(() => app.button("Save as PNG").click());
  expect(png.subarray(1, 4).toString()).toBe("PNG");
  expect(png.readUInt32BE(16)).toBe(3 * Number(/width="(\d+)"/.exec(svg.toString())[1]));

  await app.button("More…").click();
  const names = [];
  for (const entry of await page.getByRole("dialog").getByRole("listitem").all()) {
    const download = await app.download(() => entry.getByRole("button").click());
    expect(download.length, download.name).toBeGreaterThan(100);
    names.push(download.name);
    // Chromium drops downloads past ten a second.
    await page.waitForTimeout(150);
  }
  expect(names).toEqual(expect.arrayContaining(["peptides.tsv", "shortlist.fasta", "run.json"]));
});

test("a saved project reopens with its settings, FDR and results", async ({ app, page }) => {
  await app.example();
  const top = page.getByRole("textbox", { name: "Candidates" });
  await top.fill("2");
  await top.blur();
  await app.done();
  await page.getByLabel("FDR").selectOption("5%");
  const proteins = await app.table("proteins");
  const project = await app.project();

  await page.evaluate(() => [localStorage, sessionStorage].forEach((storage) => storage.clear()));
  await page.reload();
  // The project holds no FASTA file, so these proteins cannot have been computed again.
  await app.run(project);
  expect(await app.table("proteins")).toEqual(proteins);
  await expect(page.getByLabel("FDR")).toHaveValue("0.05");
  await expect(top).toHaveValue("2");
  await expect(app.id("spectrum-plot").locator("svg")).toContainText(/y\d/);
});

test("a project is searched against a FASTA file that came before it", async ({ app, page }) => {
  const { mgf, fasta } = sample(30);
  await app.run(file("a.mgf", mgf), file("old.fasta", fasta));
  const project = await app.download(() => app.button("Save project").click());
  await page.reload();
  await app.add(file("new.fasta", fasta.replaceAll("PROT", "NEW")));
  await expect(page.getByText("Add spectra to begin")).toBeVisible();
  await app.run(file(project.name, project));
  await expect(app.id("protein-row").first()).toContainText("NEW");
  await expect(app.id("warning")).toContainText("searched against old.fasta");
});

test("the command line's project and run.json open in the page", async ({ app, page }) => {
  const spectra = write("a.mgf", sample(20).mgf);
  const written = ionladder("sequence", spectra, "--top", "3", "--export", "project");
  await app.run(file("project.ionladder", written("project.ionladder")));
  expect(await app.table("denovo")).toEqual(rows(written("denovo.tsv")));

  await page.reload();
  await app.add(file("run.json", written("run.json")));
  await expect(page.getByRole("textbox", { name: "Candidates" })).toHaveValue("3");
});
