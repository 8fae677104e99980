//! Traces, and the lines of `dumpdef`. Autoconf parses both, so their format must not change.

use std::mem;

use super::Messages;
use crate::engine::arguments::Args;
use crate::engine::base::{DebugFlags, Location, Outcome, Settings};
use crate::engine::macros::{BuiltinId, Definition, Macros};
use crate::engine::reader::Reader;
use crate::engine::writer::Writer;
use crate::text::decimal;

/// Writes to the debug stream, in the format that the debug flags choose.
pub struct Tracer<'t, 'a> {
    reader: &'t Reader<'a>,
    macros: &'t Macros,
    /// Mutable because the debug stream may be the output, or may need the output flushed first.
    writer: &'t mut Writer<'a>,
    messages: &'t mut Messages<'a>,
    settings: &'t Settings,
}

/// The fields that every trace line of one call starts with.
#[derive(Clone, Copy)]
pub struct TracedCall<'c> {
    pub name: &'c [u8],
    /// The number of this call among all calls of the run, from 1.
    pub number: u64,
    /// How many calls are open, this one included.
    pub depth: usize,
    pub location: Location,
}

impl<'t, 'a> Tracer<'t, 'a> {
    #[inline(always)]
    pub(in crate::engine) fn new(
        reader: &'t Reader<'a>,
        macros: &'t Macros,
        writer: &'t mut Writer<'a>,
        messages: &'t mut Messages<'a>,
        settings: &'t Settings,
    ) -> Self {
        Tracer { reader, macros, writer, messages, settings }
    }

    #[inline]
    pub fn flags(&self) -> DebugFlags {
        self.messages.trace.flags
    }

    pub fn set_flags(&mut self, flags: DebugFlags) {
        self.messages.trace.flags = flags;
    }

    /// Turns the tracing of every macro on or off, including macros that are defined later.
    pub fn set_global_tracing(&mut self, is_on: bool) {
        self.messages.trace.is_global = is_on;
    }

    /// Drops what has been put together of the current call's trace.
    pub fn drop_unfinished_line(&mut self) {
        self.messages.trace.line.clear();
    }

    /// Makes the trace of the current call show its expansion even if that is empty, as GNU m4 does for
    /// `patsubst` and for `eval` in radix 1.
    pub fn show_empty_expansion(&mut self) {
        self.messages.trace.shows_empty_expansion = true;
    }

    /// Writes one line of `dumpdef`.
    pub fn dump(&mut self, name: &[u8], definition: &Definition) -> Outcome {
        let start = self.messages.trace.line.len();
        self.add(name)?;
        self.add(b":\t")?;
        match definition {
            Definition::Builtin { id, .. } => self.add_builtin(*id)?,
            other => self.add_quoted(other.text().unwrap_or_default(), 0)?,
        }
        self.end_line(start)
    }

    /// Writes an `m4debug:` line, such as one that says which file is read.
    pub(in crate::engine) fn debug_message(&mut self, location: Location, message: &[u8]) -> Outcome {
        let start = self.messages.trace.line.len();
        self.begin_line(b"m4debug:", location)?;
        self.add(message)?;
        self.end_line(start)
    }

    /// Traces a call whose name has been read, but not yet its arguments.
    pub(in crate::engine) fn trace_name(&mut self, call: TracedCall) -> Outcome {
        if self.flags().has(DebugFlags::CALL) {
            self.begin_call_line(call)?;
            self.add(b" ...")?;
            self.end_line(0)?;
        }
        Ok(())
    }

    /// Traces a call that is about to be expanded. [`Self::trace_expansion`] must follow.
    pub(in crate::engine) fn trace_arguments(
        &mut self,
        call: TracedCall,
        definition: &Definition,
        args: &Args,
    ) -> Outcome {
        self.begin_call_line(call)?;
        if args.count > 0 && self.flags().has(DebugFlags::ARGUMENTS) {
            self.add_arguments(definition, args)?;
        }
        if self.flags().has(DebugFlags::CALL) {
            self.add(b" -> ???")?;
            self.end_line(0)?;
        }
        self.messages.trace.shows_empty_expansion = false;
        Ok(())
    }

    /// Ends the trace of a call whose expansion is the next `length` bytes of the input.
    pub(in crate::engine) fn trace_expansion(
        &mut self,
        call: TracedCall,
        args: &Args,
        length: usize,
    ) -> Outcome {
        if self.flags().has(DebugFlags::CALL) {
            self.begin_call_line(call)?;
            self.add(if args.count > 0 { b"(...)" } else { b"" })?;
        }
        if (length > 0 || self.messages.trace.shows_empty_expansion)
            && self.flags().has(DebugFlags::EXPANSION)
        {
            self.add(b" -> ")?;
            self.add_quoted(&self.reader.buffered()[..length], self.settings.trace_length)?;
        }
        self.end_line(0)
    }

    fn add_arguments(&mut self, definition: &Definition, args: &Args) -> Outcome {
        let shows_builtin_tokens = matches!(definition, Definition::Builtin { id, .. }
            if self.macros.builtins()[*id].takes.builtin_tokens());
        for index in 1..=args.count {
            self.add(if index == 1 { b"(" } else { b", " })?;
            match args.builtin_token(index).filter(|_| shows_builtin_tokens) {
                Some(builtin) => self.add_builtin(builtin)?,
                None => self.add_quoted(args.get(index), self.settings.trace_length)?,
            }
        }
        self.add(b")")
    }

    fn begin_call_line(&mut self, call: TracedCall) -> Outcome {
        self.begin_line(b"m4trace:", call.location)?;
        self.add(b"-")?;
        self.add_number(call.depth as u64)?;
        self.add(b"- ")?;
        if self.flags().has(DebugFlags::NUMBER) {
            self.add(format!("id {}: ", call.number).as_bytes())?;
        }
        self.add(call.name)
    }

    fn begin_line(&mut self, prefix: &[u8], location: Location) -> Outcome {
        self.add(prefix)?;
        if location.line != 0 && self.flags().has(DebugFlags::FILE) {
            self.add(self.reader.sources().name(location.file))?;
            self.add(b":")?;
        }
        if location.line != 0 && self.flags().has(DebugFlags::LINE) {
            self.add_number(location.line.into())?;
            self.add(b":")?;
        }
        self.add(b" ")
    }

    /// Writes the line from offset `start` on. Any text before `start` is the unfinished trace of the
    /// call that is being expanded, and stays.
    fn end_line(&mut self, start: usize) -> Outcome {
        self.add(b"\n")?;
        let mut line = mem::take(&mut self.messages.trace.line);
        let written = self.messages.write_debug(&line[start..], self.writer);
        line.truncate(start);
        self.messages.trace.line = line;
        written
    }

    fn add(&mut self, text: &[u8]) -> Outcome {
        let trace = &mut self.messages.trace;
        trace.charge.extend(&mut trace.line, text)
    }

    fn add_number(&mut self, number: u64) -> Outcome {
        let mut digits = [0; 20];
        let start = decimal(number as i64, &mut digits);
        self.add(&digits[start..])
    }

    fn add_builtin(&mut self, builtin: BuiltinId) -> Outcome {
        self.add(format!("<{}>", self.macros.builtins()[builtin].name).as_bytes())
    }

    /// Adds text, in quotes if the flags ask for that. Unless `max_length` is 0, the text is cut there and
    /// gets an ellipsis. As in GNU m4, a text of exactly that length gets the ellipsis too.
    fn add_quoted(&mut self, text: &[u8], max_length: usize) -> Outcome {
        let is_quoted = self.flags().has(DebugFlags::QUOTE);
        let [open, close] = if is_quoted { self.reader.syntax().quotes().both() } else { [&[][..]; 2] };
        let (text, ellipsis) = match text.get(..max_length) {
            Some(start) if max_length > 0 => (start, "..."),
            _ => (text, ""),
        };
        [open, text, ellipsis.as_bytes(), close].into_iter().try_for_each(|part| self.add(part))
    }
}
