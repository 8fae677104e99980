//! Turns the origin of some text into the file, line and column that a report shows.

use std::ops::Range;

use crate::engine::{Location, Origin, Source, SourceFile, Sources, Span};
use crate::text::{excerpt, printable};

/// How many bytes of a line are kept before the start of a place, and how many from that start on.
const MAX_BEFORE: usize = 1000;
const MAX_FROM_START: usize = 400;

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
    /// The range of bytes in the file.
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the command edits files"))]
    pub offsets: Range<usize>,
    /// False if only the line is known. The range is then empty, and at the start of the line.
    pub is_exact: bool,
    /// The line on which the range starts.
    pub line: SourceLine,
    /// The range of bytes that the marked part of that line has in the whole line.
    #[cfg_attr(not(feature = "playground"), expect(dead_code, reason = "only the playground reads it"))]
    pub bytes: Range<usize>,
    /// The file and the line that a `#line` directive gives to the first line, if there is such a directive.
    pub original: Option<(Vec<u8>, u32)>,
}

/// A line of a file, cut at the two ends of a range. Of a long line, only the text near the range is kept.
#[derive(Clone, Debug, Default)]
pub struct SourceLine {
    pub before: Vec<u8>,
    pub marked: Vec<u8>,
    pub after: Vec<u8>,
}

impl SourceLine {
    /// Returns the three parts, each as printable text.
    pub fn printable(&self) -> [String; 3] {
        [&self.before, &self.marked, &self.after].map(|part| printable(part))
    }

    /// Returns the line with `text` in place of the marked part.
    #[cfg(feature = "cli")]
    pub fn with(&self, text: &[u8]) -> Vec<u8> {
        [&self.before, text, &self.after].concat()
    }
}

impl Place {
    /// Returns where `span` was written, or `None` if that is not in a file.
    pub fn of(sources: &Sources, span: Span) -> Option<Place> {
        let Span { start, length } = sources.where_written(span);
        let file = sources.file(start.source)?;
        let (text, offset) = (file.text(), (start.offset as usize).min(file.text().len()));
        let (line_start, end) =
            (file.position(offset).line_start, offset.saturating_add(length).min(text.len()));
        let rest = &text[offset..text.len().min(offset + MAX_FROM_START)];
        let rest = &rest[..memchr::memchr(b'\n', rest).unwrap_or(rest.len())];
        let rest = rest.strip_suffix(b"\r").unwrap_or(rest);
        let (marked, after) = rest.split_at(rest.len().min(length));
        let before = &text[line_start.max(offset.saturating_sub(MAX_BEFORE))..offset];
        let before = before.strip_prefix(BYTE_ORDER_MARK).filter(|_| line_start == 0).unwrap_or(before);
        let name = sources.name(file.number);
        Some(Place {
            file: name.to_vec(),
            file_number: file.number,
            start: position(file, offset),
            end: position(file, end),
            offsets: offset..end,
            is_exact: true,
            line: SourceLine { before: before.to_vec(), marked: marked.to_vec(), after: after.to_vec() },
            bytes: offset - line_start..offset - line_start + marked.len(),
            original: original_line(file, line_start)
                .map(|(other, line)| (other.unwrap_or(name).to_vec(), line)),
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
            offsets: 0..0,
            is_exact: false,
            line: SourceLine::default(),
            bytes: 0..0,
            original: None,
        });
        Place { is_exact: false, ..place }
    }

    /// Returns `FILE:LINE`, and then the original line if there is one.
    pub fn file_and_line(&self) -> String {
        format!("{}:{}{}", printable(&self.file), self.start.line, self.remark_on_original())
    }

    /// Like [`Self::file_and_line`], with the column too if that is known.
    pub fn describe(&self) -> String {
        let column = if self.is_exact { format!(":{}", self.start.column) } else { String::new() };
        format!("{}:{}{column}{}", printable(&self.file), self.start.line, self.remark_on_original())
    }

    /// Returns the `FILE:LINE` that a `#line` directive gives to this place.
    pub fn original_line(&self) -> Option<String> {
        self.original.as_ref().map(|(file, line)| format!("{}:{line}", printable(file)))
    }

    /// Returns words to put after the place that name its original line, or nothing if it has none.
    pub fn remark_on_original(&self) -> String {
        self.original_line().map(|original| format!(" (originally {original})")).unwrap_or_default()
    }

    /// Returns about how many bytes the place takes.
    pub fn size(&self) -> usize {
        let SourceLine { before, marked, after } = &self.line;
        size_of::<Place>()
            + [&self.file, before, marked, after].map(|part| part.len() + 16).iter().sum::<usize>()
    }

    pub fn is_on_same_line_as(&self, other: &Place) -> bool {
        (self.file_number, self.start.line) == (other.file_number, other.start.line)
    }

    /// Whether a report shows each character of the line before the place as one character: the line is not cut,
    /// and needs no escapes.
    #[cfg(feature = "cli")]
    pub fn is_shown_verbatim(&self) -> bool {
        printable(&self.line.before).chars().count() == self.start.column - 1
    }
}

fn position(file: &SourceFile, offset: usize) -> Position {
    let position = file.position(offset);
    // Editors do not count a byte order mark.
    let has_mark = position.line == 1 && offset > 0 && file.text().starts_with(BYTE_ORDER_MARK);
    Position { line: position.line, column: position.characters_before + usize::from(!has_mark) }
}

/// Returns the file name and the number that `#line` directives give to the line which starts at `line_start`.
/// The name is `None` if no directive has one.
fn original_line(file: &SourceFile, line_start: usize) -> Option<(Option<&[u8]>, u32)> {
    let directive = file.directive_before(line_start)?;
    let lines_after = file.position(line_start).line - file.position(directive.offset).line - 1;
    Some((directive.name.clone().map(|name| &file.text()[name]), directive.line.saturating_add(lines_after)))
}

/// Who can edit some text.
#[derive(Clone, Copy, PartialEq)]
pub enum Owner {
    /// The text is in a file that the user can be expected to edit.
    UserFile,
    /// The text comes from an option, or its origin is unknown.
    OptionOrUnknown,
    /// The text comes from a frozen file, or from a library that is installed on the system.
    Library,
}

impl Owner {
    pub fn of(sources: &Sources, origin: Origin) -> Owner {
        match &sources[sources.where_written(origin.span(0)).start.source] {
            Source::File(file) => Owner::of_file(sources, file.number),
            Source::Frozen { .. } => Owner::Library,
            _ => Owner::OptionOrUnknown,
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
