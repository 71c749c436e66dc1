//! Text as people save it, turned into UTF-8 with `\n` line ends and no byte-order marks.

use std::io::{self, BufRead, Read};

use super::{Bytes, Monitor, Problem, limits};

/// Windows-1252 from 0x80 to 0x9F; elsewhere its bytes are the code points.
const WINDOWS_1252: [char; 32] = [
    '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8d}', 'Ž', '\u{8f}',
    '\u{90}', '‘', '’', '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9d}', 'ž', 'Ÿ',
];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Encoding {
    /// Bytes that are not UTF-8 are taken as Windows-1252.
    Utf8,
    Utf16 {
        big_endian: bool,
    },
    Utf32 {
        big_endian: bool,
    },
}

impl Encoding {
    /// Without a byte-order mark, the zeros of the first ASCII characters tell.
    fn of(head: &[u8]) -> Self {
        match head {
            [0xff, 0xfe, 0, 0, ..] | [1..=255, 0, 0, 0, ..] => Self::Utf32 { big_endian: false },
            [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=255, ..] => Self::Utf32 { big_endian: true },
            [0xff, 0xfe, ..] | [1..=255, 0, 1..=255, 0, ..] => Self::Utf16 { big_endian: false },
            [0xfe, 0xff, ..] | [0, 1..=255, 0, 1..=255, ..] => Self::Utf16 { big_endian: true },
            _ => Self::Utf8,
        }
    }

    /// Decodes `raw`, leaving in it the start of a character whose end has yet to come.
    /// Returns where in `text` a code page was first assumed.
    fn decode(self, raw: &mut Vec<u8>, is_last: bool, text: &mut String) -> Option<usize> {
        let unit = |bytes: &[u8], big_endian: bool| {
            let join = |value: u32, byte: &u8| value << 8 | u32::from(*byte);
            if big_endian {
                bytes.iter().fold(0, join)
            } else {
                bytes.iter().rev().fold(0, join)
            }
        };
        let mut guessed = None;
        let used = match self {
            Self::Utf8 => {
                let open = (raw.iter().rev().take(3).take_while(|&&byte| byte >= 0x80))
                    .position(|&byte| byte >= 0xc0)
                    .filter(|_| !is_last);
                let used = raw.len() - open.map_or(0, |back| back + 1);
                guessed = decode_utf8(&raw[..used], text);
                used
            }
            Self::Utf16 { big_endian } => {
                let mut units: Vec<u16> = (raw.chunks_exact(2))
                    .map(|pair| unit(pair, big_endian) as u16)
                    .collect();
                units.pop_if(|last| !is_last && (0xd800..0xdc00).contains(last));
                text.push_str(&String::from_utf16_lossy(&units));
                units.len() * 2
            }
            Self::Utf32 { big_endian } => {
                text.extend(raw.chunks_exact(4).map(|four| {
                    char::from_u32(unit(four, big_endian)).unwrap_or(char::REPLACEMENT_CHARACTER)
                }));
                raw.len() / 4 * 4
            }
        };
        raw.drain(..used);
        guessed
    }
}

fn decode_utf8(raw: &[u8], text: &mut String) -> Option<usize> {
    if let Ok(valid) = str::from_utf8(raw) {
        text.push_str(valid);
        return None;
    }
    let mut guessed = None;
    for chunk in raw.utf8_chunks() {
        text.push_str(chunk.valid());
        for &byte in chunk.invalid() {
            guessed.get_or_insert(text.len());
            let special = WINDOWS_1252.get(usize::from(byte).wrapping_sub(0x80));
            text.push(special.copied().unwrap_or(char::from(byte)));
        }
    }
    guessed
}

/// Appends `piece` with plain line ends, and without the marks that editors leave at the ends of files,
/// which lie anywhere once files are joined.
fn append_tidily(mut piece: &str, after_return: &mut bool, text: &mut String) {
    while !piece.is_empty() {
        if std::mem::take(after_return) {
            piece = piece.strip_prefix('\n').unwrap_or(piece);
        }
        let Some(found) = memchr::memchr3(b'\r', 0xef, 0x1a, piece.as_bytes()) else {
            return text.push_str(piece);
        };
        text.push_str(&piece[..found]);
        let mut rest = piece[found..].chars();
        match rest.next() {
            Some('\r') => {
                text.push('\n');
                *after_return = true;
            }
            Some('\u{feff}' | '\u{1a}') | None => {}
            Some(other) => text.push(other),
        }
        piece = rest.as_str();
    }
}

/// The start of a file as text.
pub(super) fn decode_head(head: &[u8]) -> String {
    let (mut decoded, mut text) = (String::new(), String::new());
    Encoding::of(head).decode(&mut head.to_vec(), true, &mut decoded);
    append_tidily(&decoded, &mut false, &mut text);
    text
}

fn count_lines(text: &[u8]) -> u64 {
    memchr::memchr_iter(b'\n', text).count() as u64
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Line<'a> {
    pub number: u64,
    /// Without its end, but not trimmed.
    pub text: &'a str,
    /// The file stops within this line.
    pub is_unended: bool,
}

/// A stream of decoded text, to be read either by lines or as `BufRead`.
pub struct Text<'a> {
    bytes: Bytes<'a>,
    encoding: Encoding,
    raw: Vec<u8>,
    decoded: String,
    text: String,
    position: usize,
    /// The line that `position` is in.
    line: u64,
    /// Bytes consumed since the last call of `start_token`.
    token_bytes: usize,
    /// Bytes consumed as `BufRead`.
    consumed: u64,
    after_return: bool,
    has_guessed: bool,
    end: Option<Result<(), Problem>>,
}

impl<'a> Text<'a> {
    const CHUNK: u64 = 1 << 17;

    pub fn new(bytes: Bytes<'a>) -> Self {
        Self {
            encoding: Encoding::of(bytes.head()),
            bytes,
            raw: Vec::new(),
            decoded: String::new(),
            text: String::new(),
            position: 0,
            line: 1,
            token_bytes: 0,
            consumed: 0,
            after_return: false,
            has_guessed: false,
            end: None,
        }
    }

    pub fn monitor(&self) -> &Monitor {
        self.bytes.monitor()
    }

    pub(super) fn line(&self) -> u64 {
        self.line
    }

    /// Whether a `BufRead` user that has taken `bytes` has the whole file, and the file stops within a line.
    pub(super) fn stops_unended_at(&self, bytes: u64) -> bool {
        let is_used_up =
            self.end.is_some() && self.position == self.text.len() && bytes == self.consumed;
        is_used_up && !self.text.ends_with('\n')
    }

    pub(super) fn warn(&self, line: u64, cause: impl Into<String>) {
        self.monitor().warn(Problem::at_line(line, cause));
    }

    /// A parser that gathers bytes calls this before each record; the next must come within the limit of a line.
    pub(super) fn start_token(&mut self) {
        self.token_bytes = 0;
    }

    /// Decodes more, or returns false at the end.
    fn refill(&mut self) -> Result<bool, Problem> {
        if let Some(end) = &self.end {
            return end.clone().map(|()| false);
        }
        if self.token_bytes + self.text.len() - self.position > limits::LINE_BYTES {
            let limit = limits::LINE_BYTES >> 20;
            let cause = format!("a line or element is past the limit of {limit} MB");
            return Err(Problem::at_line(self.line, cause));
        }
        self.text.drain(..self.position);
        self.position = 0;
        self.end = match (&mut self.bytes)
            .take(Self::CHUNK)
            .read_to_end(&mut self.raw)
        {
            Ok(count) => ((count as u64) < Self::CHUNK).then_some(Ok(())),
            Err(error) => Some(Err(error.into())),
        };
        self.decoded.clear();
        let guessed = (self.encoding).decode(&mut self.raw, self.end.is_some(), &mut self.decoded);
        let (sure, rest) = self.decoded.split_at(guessed.unwrap_or(0));
        append_tidily(sure, &mut self.after_return, &mut self.text);
        if guessed.is_some() && !std::mem::replace(&mut self.has_guessed, true) {
            self.warn(
                self.line + count_lines(self.text.as_bytes()),
                "the text is not UTF-8 and was read as Windows-1252; if names look wrong, save it as UTF-8",
            );
        }
        append_tidily(rest, &mut self.after_return, &mut self.text);
        Ok(true)
    }

    pub(super) fn next_line(&mut self) -> Result<Option<Line<'_>>, Problem> {
        self.start_token();
        let mut searched = 0;
        let (length, is_unended) = loop {
            let rest = &self.text.as_bytes()[self.position..];
            if let Some(found) = memchr::memchr(b'\n', &rest[searched..]) {
                break (searched + found, false);
            }
            searched = rest.len();
            if !self.refill()? {
                if searched == 0 {
                    return Ok(None);
                }
                break (searched, true);
            }
        };
        let (start, number) = (self.position, self.line);
        self.position += length + usize::from(!is_unended);
        self.line += u64::from(!is_unended);
        Ok(Some(Line {
            number,
            text: &self.text[start..start + length],
            is_unended,
        }))
    }
}

impl Read for Text<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

impl BufRead for Text<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        while self.position == self.text.len() && self.refill()? {}
        Ok(&self.text.as_bytes()[self.position..])
    }

    fn consume(&mut self, count: usize) {
        self.line += count_lines(&self.text.as_bytes()[self.position..][..count]);
        self.position += count;
        self.token_bytes += count;
        self.consumed += count as u64;
    }
}
