//! The table of everything that text can come from, and the names of the files.

use std::hash::BuildHasher;
use std::ops::Index;
use std::rc::Rc;

use super::file::SourceFile;
use super::span::{Origin, SourceId, Span};
use crate::engine::base::{Charge, Location, Outcome, Stop};
use crate::hash::HashMap;

/// Something that text comes from.
pub enum Source {
    /// The origin was not recorded, because that would have taken too much of the memory limit.
    Unknown,
    /// The directives that `-s` adds to the output.
    SyncLines,
    File(Box<SourceFile>),
    /// The definition of the macro `name` in a frozen file, or with no name a diversion there. `file` is the
    /// number of the frozen file's name.
    Frozen {
        file: u32,
        name: Option<Box<[u8]>>,
    },
    /// The definition of the macro `name` by `-D`, or by a program that uses the library.
    Option {
        name: Box<[u8]>,
    },
    Computed(Box<Computation>),
}

/// A call that makes new text, as `eval` does, or a parameter that does, as `$#` does.
pub struct Computation {
    /// The name that the builtin was called by, or the text of the parameter.
    pub name: Box<[u8]>,
    /// Where that name or parameter was written, which is never in computed text.
    pub written_at: Span,
    /// Where the text of the call's arguments was written, if a watcher needs that. No input lies in computed text.
    pub inputs: Box<[Span]>,
}

impl Computation {
    /// The maximum number of inputs that are recorded.
    pub const MAX_INPUTS: usize = 16;
}

/// The name of a file, and the source that holds the text which was last read under that name.
struct FileName {
    name: Rc<[u8]>,
    latest: SourceId,
}

/// The sources of a run, and the names of its files.
pub struct Sources {
    /// The names, by the numbers that locations hold. Number 0 has an empty name, and means no file.
    names: Vec<FileName>,
    numbers: HashMap<Rc<[u8]>, u32>,
    sources: Vec<Source>,
    /// The computed sources, by a hash of their fields. A loop computes text at the same places again and again.
    computed: HashMap<u64, SourceId>,
    /// How many more bytes the text of files and the computed sources may take. After that, text has an unknown
    /// origin. So a watched run can pass any amount of input through, as a plain run can.
    bytes_left: usize,
    charge: Charge,
}

impl Sources {
    pub fn new(charge: Charge) -> Sources {
        Sources {
            names: vec![FileName { name: Rc::default(), latest: SourceId::UNKNOWN }],
            numbers: HashMap::default(),
            sources: vec![Source::Unknown, Source::SyncLines],
            computed: HashMap::default(),
            // The offset in an origin has 32 bits.
            bytes_left: (charge.budget().limit() / 4).min(1 << 30),
            charge,
        }
    }

    /// Returns the number of the file `name`, and assigns one if the name is new.
    pub fn number(&mut self, name: &[u8]) -> Outcome<u32> {
        if let Some(&number) = self.numbers.get(name) {
            return Ok(number);
        }
        let (number, name) = (self.names.len() as u32, Rc::<[u8]>::from(name));
        self.charge.add(name.len() + 64)?;
        self.charge.push(&mut self.names, FileName { name: Rc::clone(&name), latest: SourceId::UNKNOWN })?;
        self.numbers.insert(name, number);
        Ok(number)
    }

    #[inline]
    pub fn name(&self, file: u32) -> &[u8] {
        &self.names[file as usize].name
    }

    /// Returns the file that a source is, or `None` for any other kind of source.
    #[inline]
    pub fn file(&self, source: SourceId) -> Option<&SourceFile> {
        if let Source::File(file) = &self[source] { Some(file) } else { None }
    }

    /// Returns how many sources there are.
    pub fn count(&self) -> usize {
        self.sources.len()
    }

    /// Returns the files whose text was kept, from the source with the index `first` on.
    pub fn files_from(&self, first: usize) -> impl Iterator<Item = (SourceId, &SourceFile)> {
        (first as u32..self.sources.len() as u32)
            .filter_map(|index| Some((SourceId(index), self.file(SourceId(index))?)))
    }

    /// Returns the text of a file from `origin` on. It is empty if the origin is not in a file.
    #[inline]
    pub fn text_from(&self, origin: Origin) -> &[u8] {
        self.file(origin.source)
            .and_then(|file| file.text().get(origin.offset as usize..))
            .unwrap_or_default()
    }

    /// Returns where some text was written. For computed text, that is where the call that computed it was written.
    #[inline]
    pub fn where_written(&self, span: Span) -> Span {
        if let Source::Computed(computation) = &self[span.start.source] {
            computation.written_at
        } else {
            span
        }
    }

    /// Returns the origin of the start of a line, or `None` if that line was not kept.
    pub fn start_of_line(&self, Location { file, line }: Location) -> Option<Origin> {
        let source = self.names[file as usize].latest;
        Some(source.start().after(self.file(source)?.start_of_line(line)?))
    }
}

/// Adding sources.
impl Sources {
    /// Keeps a `chunk` that was read from `offset` in the file with this `number`, and returns its origin.
    /// `previous` is the source of the chunk before it.
    pub(in crate::engine) fn record_chunk(
        &mut self,
        number: u32,
        previous: SourceId,
        offset: usize,
        chunk: &[u8],
    ) -> Outcome<Origin> {
        let source = if offset == 0 { self.names[number as usize].latest } else { previous };
        let text = self.file(source).map_or(&[][..], SourceFile::text);
        // The text is too short if an earlier chunk did not fit.
        let Some((before_chunk, rest)) = text.split_at_checked(offset) else { return Ok(Origin::UNKNOWN) };
        // If the file has been read before, some or all of the chunk is known.
        let source = match chunk.strip_prefix(&rest[..rest.len().min(chunk.len())]) {
            Some(new_text) if source != SourceId::UNKNOWN => self.extend_file(source, new_text)?,
            // A file that has changed since it was last read becomes a source of its own.
            _ => self.add_file(number, &[before_chunk, chunk].concat())?,
        };
        Ok(source.start().after(offset))
    }

    /// Adds a source for the file with this number. Returns the unknown source if `text` does not fit.
    fn add_file(&mut self, number: u32, text: &[u8]) -> Outcome<SourceId> {
        if size_of::<SourceFile>() + text.len() > self.bytes_left {
            return Ok(SourceId::UNKNOWN);
        }
        self.bytes_left -= size_of::<SourceFile>();
        let source = self.add(Source::File(Box::new(SourceFile::new(number))), size_of::<SourceFile>())?;
        self.names[number as usize].latest = source;
        self.extend_file(source, text)
    }

    /// Appends `text` to a file. Returns that source, or the unknown source if the text does not fit.
    fn extend_file(&mut self, source: SourceId, text: &[u8]) -> Outcome<SourceId> {
        let (Some(bytes_left), Source::File(file)) =
            (self.bytes_left.checked_sub(text.len()), &mut self.sources[source.0 as usize])
        else {
            return Ok(SourceId::UNKNOWN);
        };
        self.bytes_left = bytes_left;
        file.extend(text, &self.charge).map(|()| source)
    }

    /// Adds the source of a definition or a diversion in the frozen file with this number.
    pub fn add_frozen(&mut self, file: u32, name: Option<&[u8]>) -> Outcome<SourceId> {
        self.add(Source::Frozen { file, name: name.map(Box::from) }, name.map_or(0, <[u8]>::len))
    }

    /// Adds the source of a definition that an option makes.
    pub fn add_option(&mut self, name: &[u8]) -> Outcome<SourceId> {
        self.add(Source::Option { name: name.into() }, name.len())
    }

    /// Returns the source of the text that the builtin or parameter `name` computes at `site` from `inputs`.
    pub fn computed(&mut self, name: &[u8], site: Span, inputs: &[Span]) -> Outcome<SourceId> {
        let site = self.where_written(site);
        let hash = self.computed.hasher().hash_one((site.start, inputs));
        if let Some(&known) = self.computed.get(&hash)
            && let Source::Computed(computation) = &self[known]
            && (&*computation.name, computation.written_at, &*computation.inputs) == (name, site, inputs)
        {
            return Ok(known);
        }
        // The estimate includes the allocator's overhead, and the entry in the hash table.
        let size = size_of::<Computation>() + name.len() + size_of_val(inputs) + 80;
        let Some(bytes_left) = self.bytes_left.checked_sub(size) else { return Ok(SourceId::UNKNOWN) };
        let computation = Computation { name: name.into(), written_at: site, inputs: inputs.into() };
        let source = self.add(Source::Computed(Box::new(computation)), size)?;
        self.computed.insert(hash, source);
        self.bytes_left = bytes_left;
        Ok(source)
    }

    /// Adds a source that has allocated `size` bytes of its own.
    fn add(&mut self, source: Source, size: usize) -> Outcome<SourceId> {
        let id = SourceId(self.sources.len().try_into().map_err(|_| Stop::Memory)?);
        self.charge.add(size)?;
        self.charge.push(&mut self.sources, source)?;
        Ok(id)
    }
}

impl Index<SourceId> for Sources {
    type Output = Source;

    #[inline(always)]
    fn index(&self, id: SourceId) -> &Source {
        &self.sources[id.0 as usize]
    }
}
