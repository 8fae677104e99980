//! The fast loop outside calls, where every token that is not a macro goes to the output.

use std::ops::Range;

use super::delimited::find_delimited;
use super::fast_loop::{FastLoop, Flow, Leave, require, usual};
use super::prose::{length_before_joined_character, length_before_seeming_call, prose_length};
use super::ready::Ready;
use super::vectors::Vectors;
use crate::engine::base::{BLOCK, Outcome};
use crate::engine::syntax::Class;
use crate::text::count_newlines;

impl<B, V: Vectors, const CAREFUL: bool> FastLoop<'_, '_, B, V, CAREFUL> {
    /// Outputs the next token, which is not a word.
    #[inline(always)]
    pub fn write_token(&mut self, class: Class) -> Flow {
        match class {
            Class::Quote | Class::Comment | Class::Delimiter => self.write_delimited(class),
            Class::Unusual => Err(Leave::Unusual),
            _ => self.write_prose(1),
        }
    }

    /// Outputs a string, a comment, or a byte that turns out to start neither.
    #[inline(always)]
    fn write_delimited(&mut self, class: Class) -> Flow {
        let reader = &self.expander.engine.reader;
        let token = usual(find_delimited(self.vectors, Ready::of(reader), class, reader.syntax()))?;
        // A lone byte may be one that some dialect joins with the next token.
        require(!CAREFUL || token.length > 1)?;
        self.begin_writing()?;
        let engine = &mut self.expander.engine;
        let padded = Ready::of(&engine.reader).after(token.text.start).padded();
        if engine.writer.is_syncing()
            && let [before @ .., last] = &padded[..token.text.len()]
        {
            // The only newline in a comment of the usual kind is its last byte.
            let is_one_line = class == Class::Comment && *last == b'\n';
            engine.writer.count_written_lines(if is_one_line { 0 } else { count_newlines(before) }, *last);
        }
        engine.writer.write_padded(padded, token.text.len())?;
        Ok(self.skip_written(token.text, token.length)?)
    }

    /// Outputs the next token, which is plain text of `token_length` bytes, together with the prose after it.
    #[inline(always)]
    pub fn write_prose(&mut self, token_length: usize) -> Flow {
        let length = self.length_with_prose(token_length)?;
        self.begin_writing()?;
        let engine = &mut self.expander.engine;
        let padded = Ready::of(&engine.reader).padded();
        if engine.writer.is_syncing() {
            engine.writer.count_written_lines(0, padded[length - 1]);
        }
        engine.writer.write_padded(padded, length)?;
        Ok(self.skip_written(0..length, length)?)
    }

    /// Returns how many bytes can be output at once, starting with a token of `token_length` bytes. With sync
    /// lines, that text ends with its line, since the next line may need a directive.
    #[inline(always)]
    fn length_with_prose(&mut self, token_length: usize) -> Flow<usize> {
        let engine = &mut self.expander.engine;
        let (input, is_syncing) = (Ready::of(&engine.reader), engine.writer.is_syncing());
        let mut available = input.len();
        if CAREFUL && let Some(rest) = engine.watch.rest_of_expansion(&engine.reader) {
            available = available.min(rest);
        }
        if CAREFUL && engine.watch.needs().words {
            // The prose may be cut short below, so measuring all of it each time would take quadratic time.
            available = available.min(8 * BLOCK);
        }
        if is_syncing && input.byte() == Some(b'\n') {
            return Ok(1);
        }
        let [quote, comment] = engine.reader.syntax().stops();
        let stops = [quote, comment, if is_syncing { b'\n' } else { quote }];
        let mut length = prose_length(self.vectors, input, token_length..available, stops, &engine.macros);
        if CAREFUL {
            length = usual(length_before_joined_character(input.text(), length))?;
            if engine.watch.needs().words && !engine.writer.is_discarding() {
                length = usual(length_before_seeming_call(self.vectors, input, length))?;
            }
        }
        let takes_newline = is_syncing && length < available && input.after(length).byte() == Some(b'\n');
        Ok(length + usize::from(takes_newline))
    }

    /// Moves past `length` ready bytes, of which those at `written` were output, and tells any watcher of those.
    #[inline(always)]
    fn skip_written(&mut self, written: Range<usize>, length: usize) -> Outcome {
        if !CAREFUL || !self.expander.engine.output().is_watched() {
            self.expander.engine.reader.skip(length);
            return Ok(());
        }
        let start = self.expander.stack.top();
        self.copy_part_to_arena(written)?;
        self.expander.engine.reader.skip(length);
        self.expander.engine.output().tell_of_token(self.expander.stack.passage_from(start))?;
        self.expander.stack.drop_text_from(start);
        Ok(())
    }

    /// Writes the sync line that the next token needs, if any. Leaves the token to the main loop if the sync
    /// line has to name the file.
    #[inline(always)]
    fn begin_writing(&mut self) -> Flow {
        let engine = &mut self.expander.engine;
        if engine.writer.may_need_sync_line() {
            require(engine.writer.begin_line_in_same_file(0, engine.reader.next_location().line)?)?;
        }
        Ok(())
    }
}
