//! How a builtin expands to text. Each method pushes its text in front of the input, so an expansion of
//! several parts is made last part first.

use super::Call;
use crate::engine::{Body, BuiltinId, Definition, Mark, Outcome, Passage, Span, push_expansion};
use crate::profile::LoneArgument;

impl Call<'_, '_> {
    /// Expands to text that the builtin has computed.
    #[inline(always)]
    pub fn expand_to(&mut self, text: &[u8]) -> Outcome {
        self.begin_result()?;
        self.engine.reader.push(text)
    }

    /// Expands to a part of an argument, which keeps its origins.
    #[inline(always)]
    pub fn expand_to_passage(&mut self, passage: Passage) -> Outcome {
        self.engine.reader.push_passage(passage)
    }

    /// Expands to `text`, whose origins are `spans`. Their lengths must add up to that of the text.
    pub fn expand_with_origins(
        &mut self,
        text: &[u8],
        spans: impl DoubleEndedIterator<Item = Span>,
    ) -> Outcome {
        self.engine.reader.push_with_origins(text, spans)
    }

    /// Expands to text in quotes, so that rescanning leaves it as it is.
    pub fn expand_to_quoted(&mut self, text: &[u8]) -> Outcome {
        self.begin_result()?;
        self.engine.reader.push_quoted(text)
    }

    /// Expands to the text of a macro in quotes.
    #[inline]
    pub fn expand_to_quoted_body(&mut self, body: &Body) -> Outcome {
        self.begin_punctuation()?;
        self.engine.reader.push_quoted_body(body)
    }

    pub fn expand_to_builtin_token(&mut self, builtin: BuiltinId) -> Outcome {
        self.engine.reader.push_mark(Mark::BuiltinToken(builtin))
    }

    #[inline(always)]
    pub fn expand_to_number(&mut self, number: impl Into<i64>) -> Outcome {
        self.begin_result()?;
        self.engine.reader.push_number(number.into())
    }

    pub fn expand_to_repeated(&mut self, byte: u8, count: usize) -> Outcome {
        self.begin_result()?;
        self.engine.reader.push_unfilled(count)?.fill(byte);
        Ok(())
    }

    /// Expands to the argument that a conditional has chosen.
    #[inline(always)]
    pub fn expand_to_branch(&mut self, index: usize) -> Outcome {
        self.engine.reporter().tell_of_choice(self.args, index)?;
        self.engine.reader.push_argument(self.args, index)
    }

    /// Expands to the arguments from `first` on, each in quotes and with commas between them.
    pub fn expand_to_quoted_arguments(&mut self, first: usize) -> Outcome {
        self.begin_punctuation()?;
        self.engine.reader.push_quoted_arguments(self.args, first)
    }

    /// Whether a call that lacks its second argument expands to `default`, as in GNU m4. In some dialects it
    /// expands to nothing.
    #[cold]
    pub fn has_default_for_lone_argument(&mut self, default: &[u8]) -> Outcome<bool> {
        Ok(self.args.count > 0
            && self.ask_outcome(|policy| LoneArgument::Default == policy && !default.is_empty())?)
    }

    /// Expands a call that lacks its second argument to its first argument, if the dialect does.
    #[cold]
    pub fn expand_to_lone_argument(&mut self) -> Outcome {
        if self.has_default_for_lone_argument(self.args.get(1))? {
            self.expand_to_passage(self.args.passage(1))?;
        }
        Ok(())
    }

    /// Expands to what a call of another definition would expand to, with the arguments of this call.
    pub fn expand_to_call_of(&mut self, definition: &Definition) -> Outcome {
        push_expansion(self.engine, self.state, definition, self.args)
    }

    /// Returns an empty buffer to build an expansion in. [`Self::expand_to_buffer`] takes it back for reuse.
    #[inline]
    pub fn take_buffer(&mut self) -> Vec<u8> {
        self.state.buffer.clear();
        std::mem::take(&mut self.state.buffer)
    }

    #[inline]
    pub fn expand_to_buffer(&mut self, text: Vec<u8>) -> Outcome {
        /// A larger buffer is not kept, since it does not count against the memory limit.
        const MAX_KEPT_SIZE: usize = 1 << 20;
        self.expand_to(&text)?;
        if text.capacity() <= MAX_KEPT_SIZE {
            self.state.buffer = text;
        }
        Ok(())
    }
}
