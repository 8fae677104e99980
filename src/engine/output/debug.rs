//! Debug flags, traces and the debug stream. Autoconf parses traces, so their format is fixed.

use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::mem;

use super::{Args, Charge, Definition, DiagnosticKind, Engine, Location, Outcome, Takes};
use crate::host::{self, OpenError, Stream};
use crate::text::decimal;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct DebugFlags(u16);

impl DebugFlags {
    /// The letter of each flag, from the lowest bit up.
    const LETTERS: &[u8] = b"aeqtlfpcix";
    const ARGUMENTS: DebugFlags = DebugFlags(1);
    const EXPANSION: DebugFlags = DebugFlags(1 << 1);
    const QUOTE: DebugFlags = DebugFlags(1 << 2);
    const TRACE_ALL: DebugFlags = DebugFlags(1 << 3);
    const LINE: DebugFlags = DebugFlags(1 << 4);
    const FILE: DebugFlags = DebugFlags(1 << 5);
    pub(super) const PATH: DebugFlags = DebugFlags(1 << 6);
    const CALL: DebugFlags = DebugFlags(1 << 7);
    pub(super) const INPUT: DebugFlags = DebugFlags(1 << 8);
    const NUMBER: DebugFlags = DebugFlags(1 << 9);

    /// No letters mean `aeq`, and `V` means all.
    pub fn parse(letters: &[u8]) -> Option<DebugFlags> {
        let letters = if letters.is_empty() { b"aeq" } else { letters };
        letters.iter().try_fold(DebugFlags(0), |flags, letter| match letter {
            b'V' => Some(DebugFlags(!0)),
            _ => Some(DebugFlags(flags.0 | 1 << Self::LETTERS.iter().position(|known| known == letter)?)),
        })
    }

    #[inline]
    pub(super) fn has(self, flag: DebugFlags) -> bool {
        self.0 & flag.0 != 0
    }

    pub fn with(self, other: DebugFlags) -> DebugFlags {
        DebugFlags(self.0 | other.0)
    }

    pub fn without(self, other: DebugFlags) -> DebugFlags {
        DebugFlags(self.0 & !other.0)
    }
}

enum Destination {
    Errors,
    Output,
    File { file: File, is_terminal: bool },
    Nowhere,
}

pub(super) struct Tracer {
    flags: DebugFlags,
    /// The switch that a bare `traceon` turns on, where that is global.
    everything: bool,
    destination: Destination,
    /// GNU m4 traces an expansion that is only a stray NUL as an empty one.
    has_empty_expansion: bool,
    /// The trace line being put together.
    line: Vec<u8>,
    /// What is yet to be written to a file.
    pending: Vec<u8>,
    charge: Charge,
}

impl Tracer {
    pub fn new(flags: DebugFlags, charge: Charge) -> Tracer {
        Tracer {
            flags,
            everything: false,
            destination: Destination::Errors,
            has_empty_expansion: false,
            line: Vec::new(),
            pending: Vec::new(),
            charge,
        }
    }

    fn add(&mut self, text: &[u8]) -> Outcome {
        self.charge.extend(&mut self.line, text)
    }

    fn add_number(&mut self, number: u64) -> Outcome {
        let mut digits = [0; 20];
        let start = decimal(number as i64, &mut digits);
        self.add(&digits[start..])
    }

    /// Adds text in `quotes` if those are asked for, cut short at `longest` unless that is 0.
    fn add_quoted(&mut self, text: &[u8], quotes: [&[u8]; 2], longest: usize) -> Outcome {
        let [open, close] = if self.flags.has(DebugFlags::QUOTE) { quotes } else { [&[][..]; 2] };
        let (text, mark) =
            text.get(..longest).filter(|_| longest > 0).map_or((text, ""), |start| (start, "..."));
        [open, text, mark.as_bytes(), close].into_iter().try_for_each(|part| self.add(part))
    }
}

impl Engine<'_> {
    #[inline]
    pub fn debug_flags(&self) -> DebugFlags {
        self.tracer.flags
    }

    pub fn set_debug_flags(&mut self, flags: DebugFlags) {
        self.tracer.flags = flags;
        self.update_watching();
    }

    /// GNU m4 loses the trace of the very call of `debugmode` that reads new flags.
    pub fn drop_trace_line(&mut self) {
        self.tracer.line.clear();
    }

    pub fn trace_even_if_empty(&mut self) {
        self.tracer.has_empty_expansion = true;
    }

    pub fn trace_everything(&mut self, on: bool) {
        self.tracer.everything = on;
        self.update_watching();
    }

    #[inline]
    pub(super) fn traces_all(&self) -> bool {
        self.tracer.everything || self.tracer.flags.has(DebugFlags::TRACE_ALL)
    }

    /// Sends debug output to a file, to nowhere if its name is empty, or else to standard error.
    pub fn set_debug_file(&mut self, name: Option<&[u8]>) -> Outcome<io::Result<()>> {
        let destination = match name {
            None => Destination::Errors,
            Some([]) => Destination::Nowhere,
            Some(name) => match self.host.open_for_appending(name) {
                Ok(file) if self.settings.writes_stdout && Stream::Output.is_same_as(&file) => {
                    Destination::Output
                }
                Ok(file) => Destination::File { is_terminal: file.is_terminal(), file },
                Err(OpenError::System(error)) => return Ok(Err(error)),
                Err(OpenError::Outside) => {
                    return Err(self.refuse(Location::NOWHERE, &host::refusal_to_write(name)));
                }
            },
        };
        self.flush_debug_file()?;
        self.tracer.destination = destination;
        Ok(Ok(()))
    }

    fn flush_debug_file(&mut self) -> Outcome {
        let Destination::File { file, .. } = &mut self.tracer.destination else { return Ok(()) };
        let written = file.write_all(&self.tracer.pending);
        self.tracer.pending.clear();
        written.map_err(|error| self.output.fail("error writing to debug stream", error))
    }

    /// Writes all that is buffered, before someone else writes to the same place.
    pub fn flush(&mut self) -> Outcome {
        self.output.flush().and(self.flush_debug_file())
    }

    fn write_debug(&mut self, text: &[u8]) -> Outcome {
        const BUFFER: usize = 64 << 10;
        match self.tracer.destination {
            Destination::Errors => self.report(DiagnosticKind::Debug, Location::NOWHERE, text),
            Destination::Output => self.output.write_directly(text),
            Destination::Nowhere => Ok(()),
            Destination::File { is_terminal, .. } => text.chunks(BUFFER).try_for_each(|part| {
                self.tracer.pending.extend_from_slice(part);
                if is_terminal || self.tracer.pending.len() >= BUFFER {
                    self.flush_debug_file()
                } else {
                    Ok(())
                }
            }),
        }
    }

    /// Writes the part of the line from `start`. What is before belongs to a call in progress.
    fn end_line(&mut self, start: usize) -> Outcome {
        self.tracer.add(b"\n")?;
        let mut line = mem::take(&mut self.tracer.line);
        let written = self.write_debug(&line[start..]);
        line.truncate(start);
        self.tracer.line = line;
        written
    }

    fn begin_line(&mut self, prefix: &[u8], location: Location) -> Outcome {
        let tracer = &mut self.tracer;
        tracer.add(prefix)?;
        if location.line != 0 && tracer.flags.has(DebugFlags::FILE) {
            tracer.add(self.sources.name(location.file))?;
            tracer.add(b":")?;
        }
        if location.line != 0 && tracer.flags.has(DebugFlags::LINE) {
            tracer.add_number(location.line.into())?;
            tracer.add(b":")?;
        }
        tracer.add(b" ")
    }

    pub(super) fn debug_message(&mut self, location: Location, message: &[u8]) -> Outcome {
        let start = self.tracer.line.len();
        self.begin_line(b"m4debug:", location)?;
        self.tracer.add(message)?;
        self.end_line(start)
    }

    /// Writes one line of `dumpdef`.
    pub fn dump(&mut self, name: &[u8], definition: &Definition) -> Outcome {
        let (start, tracer) = (self.tracer.line.len(), &mut self.tracer);
        tracer.add(name)?;
        tracer.add(b":\t")?;
        match definition {
            Definition::Builtin { id, .. } => {
                tracer.add(format!("<{}>", self.builtins[id.0 as usize].name).as_bytes())?
            }
            other => tracer.add_quoted(other.text().unwrap_or_default(), self.syntax.quotes().both(), 0)?,
        }
        self.end_line(start)
    }

    fn begin_trace(&mut self, number: u64, location: Location, depth: usize, name: &[u8]) -> Outcome {
        self.begin_line(b"m4trace:", location)?;
        let tracer = &mut self.tracer;
        tracer.add(b"-")?;
        tracer.add_number(depth as u64)?;
        tracer.add(b"- ")?;
        if tracer.flags.has(DebugFlags::NUMBER) {
            tracer.add(format!("id {number}: ").as_bytes())?;
        }
        tracer.add(name)
    }

    /// Traces a call whose arguments are yet to be read.
    pub(super) fn trace_name(
        &mut self,
        number: u64,
        location: Location,
        depth: usize,
        name: &[u8],
    ) -> Outcome {
        if self.tracer.flags.has(DebugFlags::CALL) {
            self.begin_trace(number, location, depth, name)?;
            self.tracer.add(b" ...")?;
            self.end_line(0)?;
        }
        Ok(())
    }

    pub(super) fn call_traced(
        &mut self,
        definition: &Definition,
        number: u64,
        depth: usize,
        args: &Args,
    ) -> Outcome {
        self.begin_trace(number, args.location, depth, args.get(0))?;
        if args.count > 0 && self.tracer.flags.has(DebugFlags::ARGUMENTS) {
            self.trace_arguments(definition, args)?;
        }
        if self.tracer.flags.has(DebugFlags::CALL) {
            self.tracer.add(b" -> ???")?;
            self.end_line(0)?;
        }
        let (height, barriers) = (self.input.height(), self.input.barriers_met);
        self.tracer.has_empty_expansion = false;
        self.call(definition, args)?;
        // A builtin that read input, as `dnl` does, has pushed none, and is now where reading got to.
        let pushed = self.input.height().checked_sub(height).filter(|_| barriers == self.input.barriers_met);
        if self.tracer.flags.has(DebugFlags::CALL) {
            let location = if pushed.is_some() { args.location } else { self.input.location() };
            self.begin_trace(number, location, depth, args.get(0))?;
            self.tracer.add(if args.count > 0 { b"(...)" } else { b"" })?;
        }
        let pushed = pushed.unwrap_or(0);
        if (pushed > 0 || self.tracer.has_empty_expansion) && self.tracer.flags.has(DebugFlags::EXPANSION) {
            let expansion = &self.input.buffer[self.input.at..][..pushed];
            self.tracer.add(b" -> ")?;
            self.tracer.add_quoted(expansion, self.syntax.quotes().both(), self.settings.trace_length)?;
        }
        self.end_line(0)
    }

    fn trace_arguments(&mut self, definition: &Definition, args: &Args) -> Outcome {
        let shows_tokens = matches!(definition, Definition::Builtin { id, .. }
            if matches!(self.builtin(*id).takes, Takes::Definition | Takes::Tokens));
        for index in 1..=args.count {
            self.tracer.add(if index == 1 { b"(" } else { b", " })?;
            match args.token(index).filter(|_| shows_tokens) {
                Some(builtin) => self.tracer.add(format!("<{}>", self.builtin(builtin).name).as_bytes())?,
                None => self.tracer.add_quoted(
                    args.get(index),
                    self.syntax.quotes().both(),
                    self.settings.trace_length,
                )?,
            }
        }
        self.tracer.add(b")")
    }
}
