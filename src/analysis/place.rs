//! Turns the origin of some text into the file, line and column that a report shows.

use std::ops::Range;

use crate::engine::{Location, Origin, Source, SourceFile, Sources, Span};
use crate::text::{excerpt, printable};

/// How many bytes of a line are kept before a place, and how many in it and after it.
const MAX_BEFORE: usize = 2000;
const MAX_AFTER: usize = 400;

const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// A line and a column, both counted from 1. A column counts characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub line: u32,
    pub column: usize,
}

/// A range of text in a file. It is a copy, so it outlives the run.
#[derive(Clone, Debug)]
pub struct Place {
    pub file: Vec<u8>,
    /// The number of the file. Files are numbered in the order in which they were first read.
    pub file_number: u32,
    pub start: Position,
    /// The position just after the last character.
    pub end: Position,
    /// False if only the line is known. The range is then empty, and at the start of the line.
    pub is_exact: bool,
    /// The first line of the range in three parts: before the range, in it, and after it. Long parts are cut.
    pub source: [Vec<u8>; 3],
    /// The range of bytes that the middle part of `source` has in its line.
    #[cfg_attr(not(feature = "playground"), expect(dead_code, reason = "only the playground reads it"))]
    pub bytes: Range<usize>,
    /// The file and the line that a `#line` directive gives to the first line, if there is such a directive.
    pub original: Option<(Vec<u8>, u32)>,
}

impl Place {
    /// Returns where `span` was written, or `None` if that is not in a file.
    pub fn of(sources: &Sources, span: Span) -> Option<Place> {
        let Span { start, length } = sources.where_written(span);
        let file = sources.file(start.source)?;
        let (text, offset) = (file.text(), (start.offset as usize).min(file.text().len()));
        let (line, end) = (file.line_around(offset), offset.saturating_add(length).min(text.len()));
        let line_end = line.end - usize::from(text[offset..line.end].ends_with(b"\r"));
        let marked = offset..end.min(line_end);
        let before = without_byte_order_mark(text, line.start..offset);
        let source = [
            &before[before.len().saturating_sub(MAX_BEFORE)..],
            &text[marked.start..marked.end.min(marked.start + MAX_AFTER)],
            if marked.len() > MAX_AFTER {
                &[]
            } else {
                &text[marked.end..line_end.min(marked.end + MAX_AFTER)]
            },
        ];
        let start = position(file, offset);
        Some(Place {
            file: sources.name(file.number).to_vec(),
            file_number: file.number,
            start,
            end: match end <= line.end {
                true => Position { column: start.column + count_characters(&text[offset..end]), ..start },
                false => position(file, end),
            },
            is_exact: true,
            source: source.map(<[u8]>::to_vec),
            bytes: marked.start - line.start..marked.end - line.start,
            original: original_line(file, line.start)
                .map(|(name, line)| (name.unwrap_or(sources.name(file.number)).to_vec(), line)),
        })
    }

    /// Returns where `span` was written, or if that is not in a file, the line of `location`.
    pub fn of_or_line(sources: &Sources, span: Span, location: Location) -> Place {
        Place::of(sources, span).unwrap_or_else(|| Place::of_line(sources, location))
    }

    /// Returns the place of something of which only the line is known. Line 0 stands for the command line.
    pub fn of_line(sources: &Sources, location: Location) -> Place {
        let with_source = sources.start_of_line(location).and_then(|start| Place::of(sources, start.span(0)));
        let position = Position { line: location.line, column: 1 };
        let name = if location == Location::NOWHERE { b"command line" } else { sources.name(location.file) };
        let place = with_source.unwrap_or_else(|| Place {
            file: name.to_vec(),
            file_number: location.file,
            start: position,
            end: position,
            is_exact: false,
            source: Default::default(),
            bytes: 0..0,
            original: None,
        });
        Place { is_exact: false, ..place }
    }

    /// Returns `FILE:LINE`.
    pub fn file_and_line(&self) -> String {
        format!("{}:{}", printable(&self.file), self.start.line)
    }

    /// Returns `FILE:LINE:COLUMN`, without the column if that is unknown, and then the original line if there is one.
    pub fn describe(&self) -> String {
        let column = if self.is_exact { format!(":{}", self.start.column) } else { String::new() };
        let original = self.describe_original().map(|original| format!(" ({original})"));
        format!("{}{column}{}", self.file_and_line(), original.unwrap_or_default())
    }

    /// Returns words that name the line which a `#line` directive gives to this place.
    pub fn describe_original(&self) -> Option<String> {
        self.original.as_ref().map(|(file, line)| format!("originally {}:{line}", printable(file)))
    }

    pub fn is_on_same_line_as(&self, other: &Place) -> bool {
        (self.file_number, self.start.line) == (other.file_number, other.start.line)
    }

    /// Whether a report shows each character of the line before the place as one character: the line is not cut,
    /// and needs no escapes.
    #[cfg(feature = "cli")]
    pub fn is_shown_verbatim(&self) -> bool {
        printable(&self.source[0]).chars().count() == self.start.column - 1
    }
}

fn position(file: &SourceFile, offset: usize) -> Position {
    let line_start = memchr::memrchr(b'\n', &file.text()[..offset]).map_or(0, |newline| newline + 1);
    let column = 1 + count_characters(without_byte_order_mark(file.text(), line_start..offset));
    Position { line: file.line_number(offset), column }
}

/// Returns a range of a file's text. A byte order mark at the start of the file is left out, as editors do.
fn without_byte_order_mark(text: &[u8], range: Range<usize>) -> &[u8] {
    let (is_first, text) = (range.start == 0, &text[range]);
    text.strip_prefix(BYTE_ORDER_MARK).filter(|_| is_first).unwrap_or(text)
}

/// Counts the characters of `text`. A sequence of bytes that is not UTF-8 counts as one.
fn count_characters(text: &[u8]) -> usize {
    if text.is_ascii() { text.len() } else { String::from_utf8_lossy(text).chars().count() }
}

/// Returns the file name and the number that `#line` directives give to the line which starts at `line_start`.
/// The name is `None` if no directive has one.
fn original_line(file: &SourceFile, line_start: usize) -> Option<(Option<&[u8]>, u32)> {
    let directive = file.directive_before(line_start)?;
    let lines_after = file.line_number(line_start) - file.line_number(directive.offset) - 1;
    Some((directive.name.clone().map(|name| &file.text()[name]), directive.line.saturating_add(lines_after)))
}

/// The owner of some text.
#[derive(Clone, Copy, PartialEq)]
pub enum Owner {
    /// The text is in a file that the user can be expected to edit.
    UserFile,
    /// The text comes from an option, or its origin is unknown.
    User,
    /// The text comes from a frozen file, or from a library that is installed on the system.
    Library,
}

impl Owner {
    pub fn of(sources: &Sources, origin: Origin) -> Owner {
        match &sources[sources.where_written(origin.span(0)).start.source] {
            Source::File(file) => Owner::of_file(sources, file.number),
            Source::Frozen { .. } => Owner::Library,
            _ => Owner::User,
        }
    }

    /// Returns the owner of the file with this number, judging by its name.
    pub fn of_file(sources: &Sources, file: u32) -> Owner {
        let name = sources.name(file);
        let folders = || name.split(|&byte| byte == b'/');
        let is_library_folder = |(parent, folder): (&[u8], &[u8])| match (parent, folder) {
            (b"usr" | b"local", b"share") | (b"nix", b"store") | (_, b"homebrew") => true,
            (b"share", package) => {
                ["aclocal", "autoconf", "bison"].iter().any(|known| package.starts_with(known.as_bytes()))
            }
            _ => false,
        };
        let is_installed = name.starts_with(b"/") && folders().zip(folders().skip(1)).any(is_library_folder);
        if is_installed { Owner::Library } else { Owner::UserFile }
    }
}

/// A macro whose text is in no input file.
#[derive(Clone, Debug, PartialEq)]
pub struct Predefined {
    pub name: Vec<u8>,
    /// The frozen file that defines the macro, or `None` if an option does.
    pub frozen_file: Option<Vec<u8>>,
}

impl Predefined {
    /// Returns the macro in whose text `span` was written, if a frozen file or an option defines that macro.
    pub fn of(sources: &Sources, span: Span) -> Option<Predefined> {
        match &sources[sources.where_written(span).start.source] {
            Source::Frozen { file, name: Some(name) } => {
                Some(Predefined { name: name.to_vec(), frozen_file: Some(sources.name(*file).to_vec()) })
            }
            Source::Option { name } => Some(Predefined { name: name.to_vec(), frozen_file: None }),
            _ => None,
        }
    }

    /// Returns words such as "`NAME` from the frozen file F". The name ends in `closing_quote`.
    pub fn describe(&self, closing_quote: char) -> String {
        let from = self
            .frozen_file
            .as_ref()
            .map_or("-D".into(), |file| format!("the frozen file {}", printable(file)));
        format!("`{}{closing_quote} from {from}", excerpt(&self.name))
    }
}
