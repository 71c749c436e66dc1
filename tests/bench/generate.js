// node generate.js PATH SCALE
// Writes a 2 GB mzML file of simulated spectra, an MGF file of a million, or a 1 GB FASTA file of random proteins,
// times SCALE.

import { closeSync, openSync, writeSync } from "node:fs";
import { extname } from "node:path";
import { closing, envelope, opening, scan } from "../support/mzml.js";
import { mgf, seeded, spectrum, trypticPeptide } from "../support/simulate.js";

const [path, scale] = process.argv.slice(2);
const random = seeded(1);

/** A two-hour run in which a survey scan of 7,000 peaks comes before every ten MS2 spectra, and shows their precursors. */
function* mzml() {
  const [cycles, cycleSeconds, cyclesBeside] = [Math.round(10_000 * scale), 0.72, 18];
  const peptides = Array.from({ length: 10 * cycles }, () => trypticPeptide(random));
  const precursors = peptides.map((peptide) => spectrum(peptide, { noise: 0 }).precursor);
  yield opening(11 * cycles);
  for (let cycle = 0; cycle < cycles; cycle++) {
    const first = 10 * Math.max(0, cycle - cyclesBeside);
    const peaks = precursors
      .slice(first, 10 * (cycle + cyclesBeside))
      .flatMap((mz, at) => envelope(mz, 1e6, (cycle - (first + at) / 10) * cycleSeconds));
    while (peaks.length < 7000) peaks.push([350 + 1200 * random(), 1e4 * random()]);
    yield scan(11 * cycle, cycle * cycleSeconds, { peaks: peaks.sort((a, b) => a[0] - b[0]) });
    for (let step = 1; step <= 10; step++) {
      const fragments = spectrum(peptides[10 * cycle + step - 1], { random, noise: 160 });
      yield scan(11 * cycle + step, (cycle + step / 11) * cycleSeconds, fragments);
    }
  }
  yield closing;
}

/** As many peaks as in the mzML file, and as many spectra a second. */
function* peakLists() {
  for (let number = 1; number <= 1e6 * scale; number++)
    yield mgf(
      `simulated ${number}`,
      spectrum(trypticPeptide(random), { random, noise: 160 }),
      (0.072 * number).toFixed(2),
    );
}

function* fasta() {
  const residues = Buffer.from(
    "AAAAAAAACDDDDDEEEEEEEFFFFGGGGGGGHHIIIIIKKKKKKLLLLLLLLLLMMNNNNPPPPPQQQQRRRRRRSSSSSSSTTTTTVVVVVVVWYYY",
  );
  for (let number = 1, bytes = 0; bytes < 1e9 * scale; number++) {
    const lines = Buffer.alloc(61 * Math.floor(2 + 14 * random()));
    for (let at = 0; at < lines.length; at++)
      lines[at] = at % 61 === 60 ? 10 : residues[Math.floor(random() * residues.length)];
    const record = `>RANDOM${number} Random protein\n${lines.toString("latin1")}`;
    bytes += record.length;
    yield record;
  }
}

const out = openSync(path, "w");
const pieces = { ".fasta": fasta, ".mzML": mzml, ".mgf": peakLists }[extname(path)];
for (const piece of pieces()) writeSync(out, piece);
closeSync(out);
