//! Random access to a file that is only given as streams.

use std::io::{self, ErrorKind, Read, Seek, SeekFrom};

/// Starts a stream of a file's bytes at an offset.
pub type Reopen<'a> = Box<dyn Fn(u64) -> io::Result<Box<dyn Read + 'a>> + 'a>;

/// Each read of a browser's file is a round trip, and the readers of binary formats ask for a few bytes at a time.
const BLOCK: u64 = 1 << 18;
const KEPT_BLOCKS: usize = 32;
/// Over a shorter distance, reading on is quicker than starting again.
const MAX_SKIP: u64 = 1 << 22;

/// Passes over the start of a stream, or over all of it if it is shorter.
pub fn skip(stream: &mut impl Read, count: u64) -> io::Result<()> {
    io::copy(&mut stream.take(count), &mut io::sink()).map(drop)
}

pub(super) struct Seekable<'a> {
    reopen: Reopen<'a>,
    size: u64,
    position: u64,
    /// With the offset that it has reached.
    stream: Option<(u64, Box<dyn Read + 'a>)>,
    /// Each with its start, the last used one last.
    blocks: Vec<(u64, Vec<u8>)>,
}

impl<'a> Seekable<'a> {
    pub fn new(size: u64, reopen: Reopen<'a>) -> Self {
        Self {
            reopen,
            size,
            position: 0,
            stream: None,
            blocks: Vec::new(),
        }
    }

    fn fetch(&mut self, start: u64) -> io::Result<Vec<u8>> {
        let near = self
            .stream
            .take()
            .filter(|own| (own.0..=own.0 + MAX_SKIP).contains(&start));
        let (reached, mut stream) = match near {
            Some(near) => near,
            None => (start, (self.reopen)(start)?),
        };
        skip(&mut stream, start - reached)?;
        let mut block = Vec::with_capacity(BLOCK as usize);
        (&mut stream).take(BLOCK).read_to_end(&mut block)?;
        self.stream = Some((start + block.len() as u64, stream));
        Ok(block)
    }
}

impl Read for Seekable<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.position >= self.size {
            return Ok(0);
        }
        let start = self.position / BLOCK * BLOCK;
        match self.blocks.iter().rposition(|own| own.0 == start) {
            Some(known) => self.blocks[known..].rotate_left(1),
            None => {
                let block = self.fetch(start)?;
                self.blocks
                    .drain(..self.blocks.len().saturating_sub(KEPT_BLOCKS - 1));
                self.blocks.push((start, block));
            }
        }
        let block = &self.blocks[self.blocks.len() - 1].1;
        let count = (block
            .get((self.position - start) as usize..)
            .unwrap_or_default())
        .read(buffer)?;
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for Seekable<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(offset) => Some(offset),
            SeekFrom::Current(step) => self.position.checked_add_signed(step),
            SeekFrom::End(step) => self.size.checked_add_signed(step),
        };
        // No file is that long, and whoever counts on from there must not overflow.
        self.position = (position.filter(|&own| own < 1 << 62)).ok_or(ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}

#[cfg(test)]
mod tests {
    use std::sync::LazyLock;

    use proptest::prelude::*;

    use super::*;

    static BYTES: LazyLock<Vec<u8>> = LazyLock::new(|| {
        let mut bytes = vec![0; 40 * BLOCK as usize + 77];
        fastrand::Rng::with_seed(1).fill(&mut bytes);
        bytes
    });

    proptest! {
        #![proptest_config(crate::testing::seeded(8))]

        #[test]
        fn it_reads_what_a_slice_holds(reads in prop::collection::vec((0..41 * BLOCK, 0..2 * BLOCK), 60)) {
            let from = |offset: u64| BYTES.get(offset as usize..).unwrap_or_default();
            let mut file = Seekable::new(BYTES.len() as u64, Box::new(move |offset| Ok(Box::new(from(offset)))));
            for (offset, count) in reads {
                let mut read = Vec::new();
                file.seek(SeekFrom::Start(offset)).unwrap();
                (&mut file).take(count).read_to_end(&mut read).unwrap();
                prop_assert!(read == from(offset)[..from(offset).len().min(count as usize)]);
            }
        }
    }
}
