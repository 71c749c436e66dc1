//! The browser's files as streams, in and out.

use std::io::{self, BufReader, BufWriter, Read, Write};

use ionladder_core::store::Source;
use js_sys::{Array, Uint8Array};
use wasm_bindgen::JsValue;
use web_sys::{Blob, FileReaderSync};

/// Each read is a round trip to the browser's own process, so it should be large.
const CHUNK: usize = 4 << 20;

pub struct BlobSource {
    pub name: String,
    pub blob: Blob,
}

impl Source for BlobSource {
    fn name(&self) -> &str {
        &self.name
    }

    fn size(&self) -> u64 {
        self.blob.size() as u64
    }

    fn open(&self) -> io::Result<Box<dyn Read + '_>> {
        self.open_at(0)
    }

    fn open_at(&self, offset: u64) -> io::Result<Box<dyn Read + '_>> {
        let slices = Slices {
            reader: FileReaderSync::new().map_err(unreadable)?,
            blob: &self.blob,
            position: offset as f64,
        };
        let capacity = self.size().clamp(1, CHUNK as u64) as usize;
        Ok(Box::new(BufReader::with_capacity(capacity, slices)))
    }
}

struct Slices<'a> {
    reader: FileReaderSync,
    blob: &'a Blob,
    position: f64,
}

impl Read for Slices<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // The first read is small, since it often serves only to tell the file's kind.
        let wanted = buffer
            .len()
            .min(if self.position == 0.0 { 1 << 17 } else { CHUNK });
        let end = (self.position + wanted as f64).min(self.blob.size());
        if end <= self.position {
            return Ok(0);
        }
        let slice = self.blob.slice_with_f64_and_f64(self.position, end);
        let bytes = slice.and_then(|slice| self.reader.read_as_array_buffer(&slice));
        let bytes = Uint8Array::new(&bytes.map_err(unreadable)?.into());
        let count = bytes.length() as usize;
        bytes.copy_to(&mut buffer[..count]);
        self.position += count as f64;
        Ok(count)
    }
}

fn unreadable(_: JsValue) -> io::Error {
    io::Error::other("the browser cannot read it: was it moved or changed after it was chosen?")
}

/// Collects what `write` writes, outside WebAssembly's memory.
pub fn write_blob(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<Blob> {
    struct Parts<'a>(&'a Array);

    impl Write for Parts<'_> {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            self.0.push(&Uint8Array::from(bytes));
            Ok(bytes.len())
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }

    let parts = Array::new();
    let mut out = BufWriter::with_capacity(CHUNK, Parts(&parts));
    write(&mut out)?;
    out.flush()?;
    Blob::new_with_u8_array_sequence(&parts).map_err(|_| io::Error::other("out of memory"))
}
