//! Traces, and the lines of `dumpdef`. Autoconf parses both, so their format is fixed.

use std::mem;

use super::Engine;
use crate::engine::arguments::Args;
use crate::engine::base::{Charge, DebugFlags, Location, Outcome};
use crate::engine::macros::{Definition, Name, Takes};
use crate::text::decimal;

pub(super) struct Tracer {
    flags: DebugFlags,
    /// The switch that a bare `traceon` turns on, where that is global.
    everything: bool,
    /// GNU m4 traces an expansion that is only a stray NUL as an empty one.
    has_empty_expansion: bool,
    /// The trace line being put together.
    line: Vec<u8>,
    charge: Charge,
}

impl Tracer {
    pub fn new(flags: DebugFlags, charge: Charge) -> Tracer {
        Tracer { flags, everything: false, has_empty_expansion: false, line: Vec::new(), charge }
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
        self.plan_fast_calls();
    }

    /// GNU m4 loses the trace of the very call of `debugmode` that reads new flags.
    pub fn drop_trace_line(&mut self) {
        self.tracer.line.clear();
    }

    pub fn trace_even_if_empty(&mut self) {
        self.tracer.has_empty_expansion = true;
    }

    /// Traces the calls of a name from now on, whether it is defined yet or not.
    pub fn trace(&mut self, name: Name) -> Outcome {
        let symbol = self.symbols.intern(name)?;
        self.symbols[symbol].traced = true;
        Ok(())
    }

    pub fn trace_everything(&mut self, on: bool) {
        self.tracer.everything = on;
        self.plan_fast_calls();
    }

    #[inline]
    pub(in crate::engine) fn traces_all(&self) -> bool {
        self.tracer.everything || self.tracer.flags.has(DebugFlags::TRACE_ALL)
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
                tracer.add(format!("<{}>", self.builtins[*id].name).as_bytes())?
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
    pub(in crate::engine) fn trace_name(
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

    /// Traces a call, around the `expand` that pushes its expansion.
    pub(in crate::engine) fn trace_call(
        &mut self,
        definition: &Definition,
        number: u64,
        depth: usize,
        args: &Args,
        expand: impl FnOnce(&mut Self) -> Outcome,
    ) -> Outcome {
        self.begin_trace(number, args.location, depth, args.get(0))?;
        if args.count > 0 && self.tracer.flags.has(DebugFlags::ARGUMENTS) {
            self.trace_arguments(definition, args)?;
        }
        if self.tracer.flags.has(DebugFlags::CALL) {
            self.tracer.add(b" -> ???")?;
            self.end_line(0)?;
        }
        let (height, barriers) = (self.input.height(), self.input.barriers_met());
        self.tracer.has_empty_expansion = false;
        expand(self)?;
        // A builtin that read input, as `dnl` does, has pushed none, and is now where reading got to.
        let pushed =
            self.input.height().checked_sub(height).filter(|_| barriers == self.input.barriers_met());
        if self.tracer.flags.has(DebugFlags::CALL) {
            let location = if pushed.is_some() { args.location } else { self.input.location() };
            self.begin_trace(number, location, depth, args.get(0))?;
            self.tracer.add(if args.count > 0 { b"(...)" } else { b"" })?;
        }
        let pushed = pushed.unwrap_or(0);
        if (pushed > 0 || self.tracer.has_empty_expansion) && self.tracer.flags.has(DebugFlags::EXPANSION) {
            let expansion = &self.input.buffered()[..pushed];
            self.tracer.add(b" -> ")?;
            self.tracer.add_quoted(expansion, self.syntax.quotes().both(), self.settings.trace_length)?;
        }
        self.end_line(0)
    }

    fn trace_arguments(&mut self, definition: &Definition, args: &Args) -> Outcome {
        let shows_tokens = matches!(definition, Definition::Builtin { id, .. }
            if matches!(self.builtins[*id].takes, Takes::Definition | Takes::Tokens));
        for index in 1..=args.count {
            self.tracer.add(if index == 1 { b"(" } else { b", " })?;
            match args.token(index).filter(|_| shows_tokens) {
                Some(builtin) => self.tracer.add(format!("<{}>", self.builtins[builtin].name).as_bytes())?,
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
