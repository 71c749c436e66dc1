//! What the readers refuse. docs/formats.md lists the same values.

use super::{Place, Problem};

/// Bytes in one line of text, or in one XML tag or its text.
pub const LINE_BYTES: usize = 64 << 20;
/// Characters kept of a title.
pub const TITLE_CHARS: usize = 2_000;
/// Peaks, or profile points, of one spectrum in the file.
pub const PEAKS_IN_FILE: usize = 2_000_000;
/// The most intense peaks that are kept: 4 kB a spectrum.
pub const PEAKS_KEPT: usize = 500;
/// Precursors that are kept of one scan.
pub const PRECURSORS: usize = 100;
/// The highest m/z of a peak or precursor.
const MZ: f64 = 1e6;
/// MS2 spectra, reads or PSMs in one file. So many small spectra take nearly 4 GB to sequence.
pub const RECORDS: usize = 1_200_000;
/// Residues of one protein.
pub const PROTEIN_LENGTH: usize = 10_000_000;
/// Residues, and modifications, of a peptide in another tool's results.
pub const PEPTIDE_LENGTH: usize = 500;
/// Columns of a table, or scores of a search engine.
pub const COLUMNS: usize = 1_000;
/// Files that a design names.
pub const DESIGN_FILES: usize = 100_000;
/// What a gzipped file may unpack to.
pub const UNPACKED_BYTES: u64 = 500 << 30;
/// Past [`UNPACKED_FREELY`], how many times its packed size a file may unpack to. Real data reaches about 20.
pub const UNPACKED_RATIO: u64 = 400;
pub const UNPACKED_FREELY: u64 = 64 << 20;
/// Warnings that are spelt out for one file; the rest are counted.
pub const WARNINGS: usize = 20;
/// XML elements within one another.
pub const XML_DEPTH: usize = 100;

/// Why a file with more than [`RECORDS`] is refused.
pub fn too_many_records() -> Problem {
    let cause = format!(
        "the file is past the limit of {RECORDS} spectra, reads or matches, so none is used: split it"
    );
    Problem::new(Place::WholeFile, cause)
}

/// A title or header, trimmed and cut to [`TITLE_CHARS`].
pub(super) fn shortened(title: &str) -> &str {
    let title = title.trim();
    let end = title.char_indices().nth(TITLE_CHARS);
    end.map_or(title, |(end, _)| &title[..end])
}

/// Whether a peak or a precursor can lie here.
pub fn is_mz(mz: f64) -> bool {
    mz > 0.0 && mz <= MZ
}
