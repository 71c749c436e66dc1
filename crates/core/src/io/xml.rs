//! XML as a stream of elements, with line numbers and limits.

use std::borrow::Cow;

use quick_xml::errors::{Error, SyntaxError};
use quick_xml::events::{BytesEnd, BytesStart, Event};

use super::number::number;
use super::{Monitor, Place, Problem, Text, limits};

pub(super) enum Node<'a> {
    /// An empty element opens and closes too.
    Open(Element<'a>),
    Close(BytesEnd<'a>),
    Other,
    End,
}

pub(super) struct Element<'a> {
    tag: BytesStart<'a>,
    pub line: u64,
}

impl Element<'_> {
    /// Without a namespace.
    pub fn name(&self) -> &[u8] {
        self.tag.local_name().into_inner()
    }

    /// The trimmed value of an attribute.
    pub fn get(&self, name: &str) -> Option<Cow<'_, str>> {
        let mut attributes = self.tag.attributes();
        let found = (attributes.with_checks(false).map_while(Result::ok))
            .find(|attribute| attribute.key.as_ref().eq_ignore_ascii_case(name.as_bytes()))?;
        let Cow::Borrowed(raw) = found.value else {
            return None;
        };
        let raw = str::from_utf8(raw).ok()?.trim();
        // A stray ampersand stands for itself.
        Some(quick_xml::escape::unescape(raw).unwrap_or(Cow::Borrowed(raw)))
    }

    /// Empty if the attribute is missing.
    pub fn text(&self, name: &str) -> String {
        self.get(name).unwrap_or_default().into_owned()
    }

    pub fn number(&self, name: &str) -> Option<f64> {
        number(&self.get(name)?)
    }

    /// The value of a `cvParam` that states a time, in seconds.
    pub fn seconds(&self) -> Option<f64> {
        let unit = self.text("unitAccession") + &self.text("unitName");
        let in_minutes = unit.contains("minute") || unit.starts_with("UO:0000031");
        Some(self.number("value")? * if in_minutes { 60.0 } else { 1.0 })
    }
}

pub(super) struct Xml<'a> {
    reader: quick_xml::Reader<Text<'a>>,
    buffer: Vec<u8>,
    depth: usize,
    pub monitor: Monitor,
}

impl<'a> Xml<'a> {
    pub fn new(text: Text<'a>) -> Self {
        let monitor = text.monitor().clone();
        let mut reader = quick_xml::Reader::from_reader(text);
        reader.config_mut().expand_empty_elements = true;
        reader.config_mut().allow_dangling_amp = true;
        Self {
            reader,
            buffer: Vec::new(),
            depth: 0,
            monitor,
        }
    }

    pub fn next_node(&mut self) -> Result<Node<'_>, Problem> {
        self.reader.get_mut().start_token();
        let line = self.reader.get_ref().line();
        Ok(match self.next_event()? {
            Event::Start(tag) => Node::Open(Element { tag, line }),
            Event::End(tag) => Node::Close(tag),
            Event::Eof => Node::End,
            _ => Node::Other,
        })
    }

    /// The text of the element that has just opened, up to and including its end.
    pub fn read_content(&mut self, content: &mut Vec<u8>) -> Result<(), Problem> {
        content.clear();
        let depth = self.depth;
        while self.depth >= depth.max(1) {
            match self.next_event()? {
                Event::Text(text) => content.extend_from_slice(&text),
                Event::CData(text) => content.extend_from_slice(&text),
                _ => {}
            }
        }
        Ok(())
    }

    fn next_event(&mut self) -> Result<Event<'_>, Problem> {
        self.buffer.clear();
        let event = self.reader.read_event_into(&mut self.buffer);
        let place = Place::Line(self.reader.get_ref().line());
        let cut_off = || {
            Problem::cut_off(
                place,
                "inside its XML; what it was describing there is left out",
            )
        };
        match event {
            Ok(Event::Start(_)) if self.depth >= limits::XML_DEPTH => {
                let limit = limits::XML_DEPTH;
                let cause = format!("elements are nested past the limit of {limit} deep");
                Err(Problem::new(place, cause))
            }
            Ok(Event::Eof) if self.depth > 0 => Err(cut_off()),
            Ok(event) => {
                self.depth += usize::from(matches!(event, Event::Start(_)));
                self.depth =
                    (self.depth).saturating_sub(usize::from(matches!(event, Event::End(_))));
                Ok(event)
            }
            Err(Error::Io(error)) => Err(Problem::from(&*error)),
            // Every other fault of syntax is something left open at the end of the file.
            Err(Error::Syntax(fault)) if fault != SyntaxError::InvalidBangMarkup => Err(cut_off()),
            Err(error) => {
                let detail: String = error.to_string().chars().take(200).collect();
                Err(Problem::new(
                    place,
                    format!("the XML is damaged ({detail})"),
                ))
            }
        }
    }
}
