//! The fast loop outside calls, where every token that is not a macro goes to the output.

use super::delimited::{Delimited, find_delimited, string_length};
use super::fast_loop::{FastLoop, Flow, Leave, require, usual};
use super::prose::{length_before_joined_character, length_before_seeming_call, prose_length};
use super::vectors::Vectors;
use crate::engine::syntax::Class;
use crate::text::count_newlines;

impl<B, V: Vectors, const CAREFUL: bool> FastLoop<'_, '_, B, V, CAREFUL> {
    /// Outputs the next token, which is not a word.
    #[inline(always)]
    pub fn write_token(&mut self, class: Class) -> Flow {
        let token = match class {
            Class::Quote => {
                let length = usual(string_length(self.vectors, self.reader()))?;
                Delimited { length: length + 2, text: 1..length + 1, is_string: true }
            }
            Class::Comment | Class::Delimiter => usual(find_delimited(self.vectors, self.reader()))?,
            Class::Unusual => return Err(Leave::Unusual),
            _ => return self.write_prose(1),
        };
        // A lone byte may be one that some dialect joins with the next token.
        require(!CAREFUL || token.length > 1)?;
        self.begin_writing()?;
        let engine = &mut self.expander.engine;
        let padded = &engine.reader.buffered()[token.text.start..];
        if engine.writer.is_syncing()
            && let [before @ .., last] = &padded[..token.text.len()]
        {
            engine.writer.count_written_lines(count_newlines(before), *last);
        }
        engine.writer.write_padded(padded, token.text.len())?;
        self.skip(token.length);
        Ok(())
    }

    /// Outputs the next token, which is plain text of `token_length` bytes, together with the prose after it.
    #[inline(always)]
    pub fn write_prose(&mut self, token_length: usize) -> Flow {
        let engine = &mut self.expander.engine;
        let mut available = engine.reader.ready_length();
        if CAREFUL && let Some(rest) = engine.watch.rest_of_expansion(&engine.reader) {
            available = available.min(rest);
        }
        let length = self.length_with_prose(token_length, available)?;
        self.begin_writing()?;
        let engine = &mut self.expander.engine;
        let padded = engine.reader.buffered();
        if engine.writer.is_syncing() {
            engine.writer.count_written_lines(0, padded[length - 1]);
        }
        engine.writer.write_padded(padded, length)?;
        self.skip(length);
        Ok(())
    }

    /// Returns how many of the `available` bytes can be output at once, starting with a token of `token_length`
    /// bytes. With sync lines, that text ends with its line, since the next line may need a directive.
    #[inline(always)]
    fn length_with_prose(&self, token_length: usize, available: usize) -> Flow<usize> {
        let (engine, reader) = (&self.expander.engine, self.reader());
        let is_syncing = engine.writer.is_syncing();
        if is_syncing && self.byte_at(0)? == b'\n' {
            return Ok(1);
        }
        let [quote, comment] = reader.syntax().stops();
        let stops = [quote, comment, if is_syncing { b'\n' } else { quote }];
        let mut length = prose_length(self.vectors, reader, token_length..available, stops, &engine.macros);
        if CAREFUL {
            length = usual(length_before_joined_character(reader.ready(), length))?;
            if engine.watch.needs().words && !engine.writer.is_discarding() {
                length = usual(length_before_seeming_call(self.vectors, reader, length))?;
            }
        }
        let takes_newline = is_syncing && length < available && self.byte_at(length)? == b'\n';
        Ok(length + usize::from(takes_newline))
    }

    /// Writes the sync line that the next token needs, if any. Leaves the token to the main loop if a watcher
    /// follows the output, or if the sync line has to name the file.
    #[inline(always)]
    fn begin_writing(&mut self) -> Flow {
        let engine = &mut self.expander.engine;
        require(!CAREFUL || !engine.watch.needs().output)?;
        if engine.writer.may_need_sync_line() {
            require(engine.writer.begin_line_in_same_file(engine.reader.next_location().line)?)?;
        }
        Ok(())
    }
}
