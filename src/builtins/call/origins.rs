//! Gives origins to the text that a builtin makes or passes on. In a run that records no origins, each method
//! here costs one branch.

use super::Call;
use crate::engine::{BodyOrigins, Computation, Outcome, Source, SourceId, Span};

/// How many stretches of the arguments are searched for inputs.
const MAX_STRETCHES: usize = 128;

impl Call<'_, '_> {
    #[inline(always)]
    pub fn records_origins(&self) -> bool {
        self.engine.reader.records_origins()
    }

    /// Returns the source of the text that this call computes from its arguments.
    pub fn source_of_result(&mut self) -> Outcome<SourceId> {
        if !self.records_origins() {
            return Ok(SourceId::UNKNOWN);
        }
        let inputs = if self.engine.watch.needs().values { self.inputs() } else { Vec::new() };
        self.computed_source(&inputs)
    }

    /// Says that the text which is pushed next is computed from the arguments.
    #[inline(always)]
    pub(super) fn begin_result(&mut self) -> Outcome {
        #[inline(never)]
        fn begin(call: &mut Call) -> Outcome {
            let source = call.source_of_result()?;
            call.engine.reader.push_as(source)
        }
        if self.records_origins() { begin(self) } else { Ok(()) }
    }

    /// Says that this call makes the quotes and commas which are pushed next.
    #[inline(always)]
    pub(super) fn begin_punctuation(&mut self) -> Outcome {
        #[inline(never)]
        fn begin(call: &mut Call) -> Outcome {
            let source = call.computed_source(&[])?;
            call.engine.reader.push_as(source)
        }
        if self.records_origins() { begin(self) } else { Ok(()) }
    }

    /// Returns the origins for a definition whose name and text are the first two arguments, and tells the
    /// watchers of that definition.
    #[inline(always)]
    pub fn origins_of_definition(&mut self) -> Outcome<Option<Box<BodyOrigins>>> {
        #[inline(never)]
        fn origins(call: &mut Call) -> Outcome<Box<BodyOrigins>> {
            let [name, text] = [1, 2].map(|index| call.args.passage(index));
            call.engine.reporter().tell_of_definition(&name, &text)?;
            let defined_at = call.engine.reader.sources().where_written(name.first_span()).start;
            BodyOrigins::of_copy(defined_at, &text, &call.engine.budget)
        }
        if self.records_origins() { origins(self).map(Some) } else { Ok(None) }
    }

    /// Returns the origins for the macro `name` that an option defines.
    pub fn origins_of_option(&mut self, name: &[u8]) -> Outcome<Option<Box<BodyOrigins>>> {
        if !self.records_origins() {
            return Ok(None);
        }
        let source = self.engine.reader.sources_mut().add_option(name)?;
        BodyOrigins::of_whole_source(source.start(), &self.engine.budget).map(Some)
    }

    pub(super) fn computed_source(&mut self, inputs: &[Span]) -> Outcome<SourceId> {
        let name = self.args.passage(0);
        self.engine.reader.sources_mut().computed(name.text(), name.first_span(), inputs)
    }

    /// Returns where the text of the arguments was written. For text that was itself computed, that is where the
    /// inputs of the earlier call were written, so a long chain of arithmetic takes no more memory than a short one.
    fn inputs(&self) -> Vec<Span> {
        let (sources, mut inputs) = (self.engine.reader.sources(), Vec::new());
        let arguments = (1..self.args.slot_count()).map(|slot| self.args.passage(slot));
        for (text, origin) in arguments.flat_map(|argument| argument.stretches()).take(MAX_STRETCHES) {
            // Operators and white space are not values.
            let (own, is_value) = (
                [origin.span(text.len())],
                text.iter().any(|byte| !byte.is_ascii() || byte.is_ascii_alphanumeric()),
            );
            let spans = match &sources[origin.source] {
                Source::Computed(computation) => &computation.inputs[..],
                Source::File(_) | Source::Option { .. } if is_value => &own,
                // A library has much text of its own in its calls, but that seldom is the start of a macro.
                Source::Frozen { .. } if is_value && origin.offset == 0 => &own,
                _ => &[],
            };
            for span in spans {
                if inputs.len() < Computation::MAX_INPUTS && !inputs.contains(span) {
                    inputs.push(*span);
                }
            }
        }
        inputs
    }
}
