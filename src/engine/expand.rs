//! The main loop: reads tokens up to the name of a macro or the end of a call, and acts on that.

use super::calls::Calls;
use super::collect::Collect;
use super::scan::{self, Job, Scan};
use super::tokens::Token;
use super::{Engine, Location, Outcome, Site, Stop, SymbolId};
use crate::host::Reader;
use crate::profile::{FileBoundaries, Hazard};

pub struct Expander<'a> {
    pub engine: Engine<'a>,
    pub(super) calls: Calls,
    /// The line on which the token being read began, when a sync line may need it.
    pub(super) token_line: u32,
    pub(super) name_start: usize,
}

/// Where reading tokens has got to.
pub(super) enum Step {
    /// A word that has a symbol lies from `name_start` in the arena.
    Name {
        symbol: SymbolId,
        has_arguments: bool,
    },
    /// The innermost call has all its arguments.
    Complete,
    /// Something was read, and there is nothing to act on.
    Read,
    /// The next token is not for this fast path.
    Other,
    End,
}

struct MainLoop<'x, 'a>(&'x mut Expander<'a>);

impl Job for MainLoop<'_, '_> {
    type Output = Outcome;

    /// Each part is a function of its own, or they would fight over the registers.
    #[inline(always)]
    fn run(self, scan: impl Scan) -> Outcome {
        let expander = self.0;
        loop {
            if expander.calls.frames.is_empty() {
                expander.pass_text(scan)?;
            }
            let before = expander.engine.calls_begun;
            let step = if expander.engine.chain.is_some() {
                scan.run(Collect::<true>(expander))
            } else {
                scan.run(Collect::<false>(expander))
            };
            let step = match step? {
                Step::Other if expander.calls.frames.is_empty() && expander.engine.calls_begun != before => {
                    continue;
                }
                Step::Other => scan.run(Token(expander))?,
                step => step,
            };
            match step {
                Step::Complete => {}
                Step::Name { symbol, has_arguments } if expander.begin_call(symbol, has_arguments)? => {}
                Step::End => return Ok(()),
                _ => continue,
            }
            expander.finish_call()?;
        }
    }
}

impl<'a> Expander<'a> {
    pub fn new(mut engine: Engine<'a>) -> Self {
        engine.start_watching();
        Expander { calls: Calls::new(engine.budget.account()), engine, token_line: 0, name_start: 0 }
    }

    /// Expands one operand to its end.
    pub fn expand(&mut self, reader: Reader<'a>, name: &[u8]) -> Outcome {
        if let Some(frame) = self.calls.frames.last() {
            self.observe_open_call(frame.location)?;
        }
        self.engine.push_file(reader, name, Location::NOWHERE)?;
        self.run()?;
        match self.calls.frames.last() {
            Some(frame) if self.engine.policies.file_boundaries == FileBoundaries::Includes => {
                self.observe_open_call(frame.location)?;
                self.reject_open_call()
            }
            _ => Ok(()),
        }
    }

    /// Ends the input: reads the wrapped text, and what that wraps in turn.
    pub fn expand_wrapped(&mut self) -> Outcome {
        self.reject_open_call()?;
        while self.engine.push_wrapped()? {
            self.run()?;
            self.reject_open_call()?;
        }
        Ok(())
    }

    fn observe_open_call(&mut self, location: Location) -> Outcome {
        let describe = || "this call is still open at the end of its file".to_owned();
        self.engine.observe(
            Hazard::FileBoundary,
            Site::at(location),
            |policies| policies.file_boundaries,
            describe,
        )
    }

    fn reject_open_call(&mut self) -> Outcome {
        if self.calls.frames.is_empty() {
            return Ok(());
        }
        self.engine.return_to_open_call();
        Err(self.engine.fatal(self.calls.argument.location, b"ERROR: end of file in argument list"))
    }

    fn run(&mut self) -> Outcome {
        let outcome = scan::dispatch(self.engine.settings.tuning.vectors, MainLoop(self));
        if outcome.is_ok() && self.calls.frames.is_empty() {
            self.engine.settle_chain(0);
        }
        outcome
    }

    /// Reports what `outcome` leaves to report, writes all that is pending, and gives the status.
    pub fn close(&mut self, outcome: Outcome) -> u8 {
        let engine = &mut self.engine;
        if outcome == Err(Stop::Memory) {
            let location = engine.input.location();
            engine.refuse_memory(location);
        }
        engine.hand_back_stdin();
        let flushed = engine.flush();
        engine.report_write_failure();
        match outcome.and(flushed) {
            Ok(()) | Err(Stop::Exit(0)) => (engine.failed || flushed.is_err()).into(),
            Err(Stop::Exit(status)) if flushed.is_ok() => status,
            Err(_) => 1,
        }
    }
}
