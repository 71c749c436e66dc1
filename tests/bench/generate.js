// node generate.js PATH SCALE
// Writes a 2 GB mzML file of simulated spectra, or a 1 GB FASTA file of random proteins, times SCALE.

import { closeSync, openSync, writeSync } from "node:fs";
import { seeded, spectrum, trypticPeptide } from "../support/simulate.js";

const [path, scale] = process.argv.slice(2);
const random = seeded(1);

const term = (accession, name, value = "") =>
  `<cvParam cvRef="MS" accession="MS:${accession}" name="${name}" value="${value}"/>`;

function arrays(peaks) {
  const array = (kind, column) => {
    const text = Buffer.from(Float64Array.from(peaks, (peak) => peak[column]).buffer).toString("base64");
    const terms = term(1000523, "64-bit float") + term(1000576, "no compression") + kind;
    return `<binaryDataArray encodedLength="${text.length}">${terms}<binary>${text}</binary></binaryDataArray>`;
  };
  return `<binaryDataArrayList count="2">${array(term(1000514, "m/z array"), 0)}${array(term(1000515, "intensity array"), 1)}</binaryDataArrayList>`;
}

/** A two-hour run in which a survey scan of 7,000 peaks comes before every ten MS2 spectra. */
function* mzml() {
  const count = 11 * Math.round(10_000 * scale);
  const survey = arrays(Array.from({ length: 7000 }, (_, index) => [350 + index / 6, 1e4 * random()]));
  yield `<?xml version="1.0" encoding="utf-8"?>\n<mzML xmlns="http://psi.hupo.org/ms/mzml" version="1.1.0"><run id="simulated"><spectrumList count="${count}">\n`;
  for (let index = 0; index < count; index++) {
    const time = `<cvParam cvRef="MS" accession="MS:1000016" name="scan start time" value="${(index / 110_000) * 120}" unitAccession="UO:0000031" unitName="minute"/>`;
    const start = (level, length) =>
      `<spectrum index="${index}" id="scan=${index + 1}" defaultArrayLength="${length}">${term(1000511, "ms level", level)}${term(1000127, "centroid spectrum")}<scanList count="1"><scan>${time}</scan></scanList>`;
    if (index % 11 === 0) {
      yield `${start(1, 7000)}${survey}</spectrum>\n`;
      continue;
    }
    const { precursor, peaks } = spectrum(trypticPeptide(random), { random, noise: 160 });
    const ion = term(1000744, "selected ion m/z", precursor) + term(1000041, "charge state", 2);
    const activation = `<activation>${term(1000422, "beam-type collision-induced dissociation")}</activation>`;
    yield `${start(2, peaks.length)}<precursorList count="1"><precursor><selectedIonList count="1"><selectedIon>${ion}</selectedIon></selectedIonList>${activation}</precursor></precursorList>${arrays(peaks)}</spectrum>\n`;
  }
  yield "</spectrumList></run></mzML>\n";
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
for (const piece of path.endsWith(".fasta") ? fasta() : mzml()) writeSync(out, piece);
closeSync(out);
