//! A file's bytes, unpacked if they are gzipped.

use std::cell::{Cell, RefCell};
use std::io::{self, Cursor, ErrorKind, Read};
use std::rc::Rc;

use flate2::read::MultiGzDecoder;

use super::{Place, Problem, limits};

/// Watches one file while it is read: how far the reading is, and what was odd on the way.
#[derive(Debug, Clone, Default)]
pub struct Monitor(Rc<Watched>);

#[derive(Debug, Default)]
struct Watched {
    stored_bytes: Cell<u64>,
    warnings: RefCell<Vec<Problem>>,
    unlisted: Cell<u64>,
}

impl Monitor {
    /// Bytes taken so far from the file as stored, to set against its size.
    pub fn bytes_read(&self) -> u64 {
        self.0.stored_bytes.get()
    }

    /// For a reader that jumps about in the file, and knows better how far it is.
    pub(super) fn advance_to(&self, stored_bytes: u64) {
        (self.0.stored_bytes).update(|before| before.max(stored_bytes));
    }

    pub fn warn(&self, warning: Problem) {
        let mut warnings = self.0.warnings.borrow_mut();
        if warnings.len() < limits::WARNINGS || warning.cut_off {
            warnings.push(warning);
        } else {
            self.0.unlisted.update(|count| count + 1);
        }
    }

    /// The warnings so far; past the limit, a last one counts the rest.
    pub fn warnings(&self) -> Vec<Problem> {
        let mut warnings = self.0.warnings.borrow().clone();
        let unlisted = self.0.unlisted.get();
        if unlisted > 0 {
            let cause = format!("{unlisted} more warnings are not listed");
            warnings.push(Problem::new(Place::WholeFile, cause));
        }
        warnings
    }
}

struct Counted<R>(R, Monitor);

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(buffer).map_err(Problem::from)?;
        (self.1.0.stored_bytes).update(|before| before + count as u64);
        Ok(count)
    }
}

struct Unpacked<R> {
    gzip: MultiGzDecoder<R>,
    unpacked: u64,
    monitor: Monitor,
}

impl<R: Read> Read for Unpacked<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let outcome = self.gzip.read(buffer);
        let stored = self.monitor.bytes_read();
        let place = Place::Byte(stored);
        let count = outcome.map_err(|error| match error.kind() {
            ErrorKind::UnexpectedEof => Problem::cut_off(place, "inside its gzip data"),
            ErrorKind::Other => Problem::from(error),
            _ => Problem::new(place, format!("the gzip data is damaged ({error})")),
        })?;
        self.unpacked += count as u64;
        let allowed = (stored.saturating_mul(limits::UNPACKED_RATIO))
            .clamp(limits::UNPACKED_FREELY, limits::UNPACKED_BYTES);
        if self.unpacked > allowed {
            let cause = format!(
                "the file unpacks past the limit of {} times its size or {} GB",
                limits::UNPACKED_RATIO,
                limits::UNPACKED_BYTES >> 30
            );
            return Err(Problem::new(place, cause).into());
        }
        Ok(count)
    }
}

/// A stream whose start can be looked at before it is read.
pub struct Bytes<'a> {
    head: Cursor<Vec<u8>>,
    /// What ended the head, to be told once the head is used up.
    fault: Option<Problem>,
    rest: Box<dyn Read + 'a>,
    monitor: Monitor,
    pub(super) is_gzip: bool,
}

impl<'a> Bytes<'a> {
    const HEAD: u64 = 1 << 16;

    /// # Errors
    /// If not even the first byte can be read.
    pub fn open(stored: impl Read + 'a) -> Result<Self, Problem> {
        let monitor = Monitor::default();
        let mut stored = Counted(stored, monitor.clone());
        let mut magic = Vec::new();
        (&mut stored).take(2).read_to_end(&mut magic)?;
        let is_gzip = magic == [0x1f, 0x8b];
        let stored = Cursor::new(magic).chain(stored);
        let mut rest: Box<dyn Read + 'a> = if is_gzip {
            Box::new(Unpacked {
                gzip: MultiGzDecoder::new(stored),
                unpacked: 0,
                monitor: monitor.clone(),
            })
        } else {
            Box::new(stored)
        };
        let mut head = Vec::new();
        let fault = (&mut rest).take(Self::HEAD).read_to_end(&mut head).err();
        match fault.map(Problem::from) {
            Some(fault) if head.is_empty() => Err(fault),
            fault => Ok(Self {
                head: Cursor::new(head),
                fault,
                rest,
                monitor,
                is_gzip,
            }),
        }
    }

    /// The first 64 kB, unpacked.
    pub fn head(&self) -> &[u8] {
        self.head.get_ref()
    }

    pub fn monitor(&self) -> &Monitor {
        &self.monitor
    }
}

impl Read for Bytes<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match (self.head.read(buffer)?, &self.fault) {
            (0, Some(fault)) => Err(fault.clone().into()),
            (0, None) => self.rest.read(buffer),
            (count, _) => Ok(count),
        }
    }
}
