//! The project file: a whole run, to be opened again without computing.
//!
//! It is gzip over a line of magic, a CBOR header with the version, and the [`Run`] as CBOR. CBOR keeps the names of
//! fields, so a later release reads an earlier file as long as each new field has a default. A field is never renamed;
//! the fixtures in `tests/projects` hold every release to that.

use std::io::{self, BufReader, BufWriter, ErrorKind, Read, Write};

use flate2::Compression;
use flate2::write::GzEncoder;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::integrity;
use crate::io::{Format, Input, Monitor, PROJECT_MAGIC, Place, Problem};
use crate::pipeline::Run;

/// Raised only when an older release would misread what this one writes.
const FORMAT_VERSION: u32 = 1;

fn models() -> String {
    format!("{:016x}", crate::score::Models::shipped().digest())
}

#[derive(Serialize, Deserialize)]
struct Header {
    format_version: u32,
    /// Of the release that wrote it.
    version: String,
    /// A digest of that release's models.
    #[serde(default)]
    models: String,
}

/// # Errors
/// If `out` fails.
pub fn save(run: &Run, out: &mut dyn Write) -> io::Result<()> {
    let header = Header {
        format_version: FORMAT_VERSION,
        version: env!("CARGO_PKG_VERSION").to_owned(),
        models: models(),
    };
    let fault = |error| match error {
        ciborium::ser::Error::Io(error) => error,
        ciborium::ser::Error::Value(cause) => io::Error::other(cause),
    };
    // Peaks hardly compress, so a higher level would only cost time.
    let mut packed = BufWriter::with_capacity(1 << 16, GzEncoder::new(out, Compression::fast()));
    packed.write_all(PROJECT_MAGIC)?;
    ciborium::into_writer(&header, &mut packed).map_err(fault)?;
    ciborium::into_writer(run, &mut packed).map_err(fault)?;
    packed.into_inner()?.finish().map(drop)
}

/// # Errors
/// If the file is no project, is damaged, or is from a later release that changed the format.
pub fn open(stored: impl Read) -> Result<Run, Problem> {
    let input = Input::open("", stored)?;
    if input.format != Format::Project {
        return Err(input.is_not("a saved project"));
    }
    let monitor = input.monitor();
    let mut bytes = BufReader::with_capacity(1 << 16, input.bytes);
    bytes.read_exact(&mut [0; PROJECT_MAGIC.len()])?;
    let header: Header = read_part(&mut bytes, &monitor)?;
    if header.format_version > FORMAT_VERSION {
        let cause = format!(
            "the project is from ionladder {:.40}, a later release: update to open it",
            header.version
        );
        return Err(Problem::new(Place::WholeFile, cause));
    }
    let mut run: Run = read_part(&mut bytes, &monitor)?;
    // Only at its end does gzip check its sum.
    io::copy(&mut bytes, &mut io::sink())?;
    integrity::check(&run).map_err(|part| {
        Problem::new(
            Place::WholeFile,
            format!("the project is damaged in its {part}"),
        )
    })?;
    if header.models != models() {
        // Its reads still show, but a new sequencing must not mix them with those of these models.
        (run.entries.iter_mut()).for_each(|entry| entry.sequenced_from = None);
    }
    Ok(run)
}

fn read_part<T: DeserializeOwned>(bytes: &mut impl Read, monitor: &Monitor) -> Result<T, Problem> {
    use ciborium::de::Error;
    ciborium::from_reader(bytes).map_err(|error| {
        let place = Place::Byte(monitor.bytes_read());
        match error {
            Error::Io(error) if error.kind() == ErrorKind::UnexpectedEof => {
                Problem::cut_off(place, "inside the project")
            }
            Error::Io(error) => error.into(),
            Error::Semantic(_, cause) => Problem::new(
                place,
                format!("the project is damaged, or from a later release ({cause:.200})"),
            ),
            _ => Problem::new(place, "the project is damaged"),
        }
    })
}
