//! Reads one token of any kind, wherever its pieces lie.
//!
//! A token is a word, a quoted string, a comment, or any other single byte. The scanner appends its text,
//! without the outer quotes of a string, to the arena of the call stack.
//!
//! | file | job |
//! |---|---|
//! | `mod.rs` | words and single bytes, and the parenthesis and white space of a call |
//! | `delimited.rs` | strings and comments |
//! | `barriers.rs` | getting past the end of the ready text |
//! | `files.rs` | finding, reading and closing files |
//! | `lists.rs` | list references |
//! | `joining.rs` | characters that some dialects join with the next token |

mod barriers;
mod delimited;
mod files;
mod joining;
mod lists;

use barriers::{Next, Within};
pub use joining::must_see_word_boundaries;

use crate::engine::arguments::Embedded;
use crate::engine::base::{Outcome, Settings};
use crate::engine::macros::{Macros, Mark};
use crate::engine::messages::{END_IN_CALL, Fatal, Messages, Reporter, Tracer};
use crate::engine::origins::Passage;
use crate::engine::output::Output;
use crate::engine::reader::Reader;
use crate::engine::stack::CallStack;
use crate::engine::syntax::{Class, PLAIN_CLASSES};
use crate::engine::watch::{About, Site, Subject, Topic, Watch};
use crate::engine::writer::Writer;
use crate::host::Host;
use crate::profile::{CallPrecedence, DollarHash, FileBoundaries, LineNumbers, Measure, WordStart};
use crate::text::{continues_word, looks_like_call};

#[derive(Clone, Copy)]
pub struct Token {
    pub kind: TokenKind,
    /// The position in the arena at which the token's text starts.
    pub start: usize,
    /// The line on which the token began if a sync line may need that, and otherwise 0.
    pub line: u32,
}

#[derive(Clone, Copy)]
pub enum TokenKind {
    Word,
    Open,
    Comma,
    Close,
    /// A string, a comment, literal text or any other byte.
    Text,
    /// A builtin token, which the scanner has added to the argument that is being read.
    Builtin,
    /// No token: the scanner has only got past a barrier.
    Nothing,
    /// The end of the input.
    End,
}

/// Reads from the [`Reader`]. It borrows most other parts too, since reading on may open or close a file,
/// ask a policy or report an error. It cannot change a macro.
pub struct Scanner<'s, 'a> {
    reader: &'s mut Reader<'a>,
    macros: &'s Macros,
    writer: &'s mut Writer<'a>,
    messages: &'s mut Messages<'a>,
    watch: &'s mut Watch<'a>,
    host: &'s mut Host,
    settings: &'s Settings,
}

impl<'s, 'a> Scanner<'s, 'a> {
    #[inline(always)]
    pub(in crate::engine) fn new(
        reader: &'s mut Reader<'a>,
        macros: &'s Macros,
        writer: &'s mut Writer<'a>,
        messages: &'s mut Messages<'a>,
        watch: &'s mut Watch<'a>,
        host: &'s mut Host,
        settings: &'s Settings,
    ) -> Self {
        Scanner { reader, macros, writer, messages, watch, host, settings }
    }

    #[inline(always)]
    fn reporter(&mut self) -> Reporter<'_, 'a> {
        Reporter::new(
            self.reader,
            self.macros,
            self.writer,
            self.messages,
            self.watch,
            self.host,
            self.settings,
        )
    }

    fn tracer(&mut self) -> Tracer<'_, 'a> {
        Tracer::new(self.reader, self.macros, self.writer, self.messages, self.settings)
    }

    fn output(&mut self) -> Output<'_, 'a> {
        Output::new(self.reader, self.macros, self.writer, self.watch, self.host)
    }

    /// Reads the next token into the arena.
    #[inline]
    pub(in crate::engine) fn token(&mut self, stack: &mut CallStack) -> Outcome<Token> {
        let start = stack.top();
        let Some(&byte) = self.reader.ready().first() else { return self.token_at_barrier(stack) };
        let line = self.line_for_sync(stack);
        let may_be_delimiter = matches!(self.reader.syntax().class(byte), Class::Quote | Class::Delimiter);
        let kind = if may_be_delimiter && self.comment_or_string(stack)? {
            TokenKind::Text
        } else if PLAIN_CLASSES[usize::from(byte)] == Class::Word {
            self.word(stack)?;
            TokenKind::Word
        } else {
            self.copy(1, stack)?;
            match byte {
                b'$' if self.reporter().must_ask::<DollarHash>() => self.join_hash_to_dollar(stack)?,
                0xc0.. if self.reporter().must_ask::<WordStart>() => {
                    self.join_word_to_letter(start, stack)?
                }
                _ => {}
            }
            match byte {
                b'(' => TokenKind::Open,
                b',' => TokenKind::Comma,
                b')' => TokenKind::Close,
                _ => TokenKind::Text,
            }
        };
        Ok(Token { kind, start, line })
    }

    /// Gets past a barrier between two tokens.
    #[inline(never)]
    fn token_at_barrier(&mut self, stack: &mut CallStack) -> Outcome<Token> {
        let mut token = Token { kind: TokenKind::Nothing, start: stack.top(), line: 0 };
        match self.cross_barrier(Within::Nothing)? {
            Next::Text => {}
            Next::End => token.kind = TokenKind::End,
            Next::List(list) => self.list(&list, stack)?,
            Next::Mark(Mark::BuiltinToken(builtin)) if stack.is_empty() => {
                let site = Site::call(self.reader.location());
                let about = About { site, subject: Subject::BuiltinToken(builtin), args: None };
                self.reporter().tell(Topic::DroppedToken, about)?;
            }
            Next::Mark(mark) => {
                let is_builtin = matches!(mark, Mark::BuiltinToken(_));
                token.kind = if is_builtin { TokenKind::Builtin } else { TokenKind::Text };
                token.line = self.line_for_sync(stack);
                self.marked_text(mark, stack)?;
            }
        }
        Ok(token)
    }

    /// Returns the line of the next byte if that byte is output and may need a sync line, and otherwise 0.
    #[inline(always)]
    fn line_for_sync(&mut self, stack: &CallStack) -> u32 {
        if stack.is_empty() { self.writer.line_of_next_token(self.reader) } else { 0 }
    }

    /// Reads `length` ready bytes into the arena.
    #[inline]
    fn copy(&mut self, length: usize, stack: &mut CallStack) -> Outcome {
        stack.read(self.reader, length)
    }

    /// Reads the text that a mark covers. In an argument, the mark stays with the text.
    fn marked_text(&mut self, mark: Mark, stack: &mut CallStack) -> Outcome {
        if !stack.is_empty() {
            stack.embed(Embedded::Mark(mark))?;
        }
        self.copy(mark.length(), stack)
    }

    /// Reads a word. It may start in one expansion and go on in the text after that.
    #[inline(always)]
    fn word(&mut self, stack: &mut CallStack) -> Outcome {
        let start = stack.top();
        loop {
            self.copy(self.reader.ready().iter().take_while(|&&byte| continues_word(byte)).count(), stack)?;
            if !self.is_continued("word", continues_word)? {
                break;
            }
            self.make_text_ready(Within::Nothing)?;
        }
        if self.reporter().must_ask::<LineNumbers>() {
            self.after_word(stack.passage_from(start))
        } else {
            Ok(())
        }
    }

    /// Records the two facts about a word that only some dialects and watchers need: whether a newline was
    /// looked at to find its end, and its length.
    #[cold]
    fn after_word(&mut self, word: Passage) -> Outcome {
        if self.settings.policies().line_numbers == LineNumbers::Ahead && self.peek()? == Some(b'\n') {
            self.reader.look_at_newline();
        }
        let site = Site::text(self.reader.location(), word.first_span());
        self.reporter().tell_of_amount(Measure::WordBytes, word.range.len(), site)
    }

    /// Tells the watchers of a word that was just read and is not a macro, if it is written like a call.
    #[inline]
    pub(in crate::engine) fn tell_of_unknown_word(&mut self, word: Passage) -> Outcome {
        if !self.watch.needs().words || !looks_like_call(word.text(), self.peek()?) {
            return Ok(());
        }
        self.watch.end_expansions_above(self.reader.height());
        let (location, next) = (self.reader.location(), self.peek()?);
        self.reporter().tell_of_passed_word(&word, next, location)
    }

    /// Whether a `(` comes next that opens an argument list, and not a comment or a string.
    #[inline]
    pub(in crate::engine) fn parenthesis_follows(&mut self, stack: &mut CallStack) -> Outcome<bool> {
        if !self.is_continued("start of a call", |byte| byte == b'(')? {
            return Ok(false);
        }
        Ok(self.reader.syntax().class(b'(') == Class::Open || self.parenthesis_wins_over_delimiter(stack)?)
    }

    /// Whether the `(` that comes next opens an argument list, even though a delimiter starts with `(` too.
    #[cold]
    fn parenthesis_wins_over_delimiter(&mut self, stack: &mut CallStack) -> Outcome<bool> {
        let (location, syntax) = (self.reader.location(), self.reader.syntax());
        let is_delimiter_in_call =
            [syntax.quote_start(), syntax.comment_start_in_call()].contains(&Some(b'('));
        match (self.delimiter_follows(stack)?, self.are_calls_first()) {
            // The real programs open the call, read the delimiter too, and seldom find the end of the call. That
            // is no error for a dialect that drops an open call.
            (true, true) if is_delimiter_in_call => {
                let about = About::at(location, Subject::Unfinished("call"));
                if self.reporter().ask_outcome(about, |policy| FileBoundaries::OpenCalls == policy)? {
                    return Ok(true);
                }
                Err(self.reporter().abort(Fatal::Error, location, END_IN_CALL))
            }
            (is_delimiter, are_calls_first) => Ok(are_calls_first || !is_delimiter),
        }
    }

    /// Whether the punctuation of a call goes before a delimiter that starts alike. The policy is not asked
    /// here, since watchers learn of such a delimiter when it is set.
    fn are_calls_first(&self) -> bool {
        self.settings.policies().call_precedence == CallPrecedence::Calls
    }

    /// Reads the `(` that [`Self::parenthesis_follows`] has seen, unless it also starts a string.
    pub(in crate::engine) fn skip_parenthesis(&mut self, stack: &mut CallStack) -> Outcome {
        if self.are_calls_first()
            && self.reader.syntax().quote_start() == Some(b'(')
            && self.delimiter_follows(stack)?
        {
            return Ok(());
        }
        self.make_text_ready(Within::Nothing)?;
        self.reader.skip(1);
        Ok(())
    }

    /// Skips the white space before an argument. If some of that space starts a string or a comment, it
    /// belongs to the argument, and the skipping ends there.
    pub(in crate::engine) fn skip_space(&mut self, stack: &mut CallStack) -> Outcome {
        while let Some(byte) = self.peek()?
            && PLAIN_CLASSES[usize::from(byte)] == Class::Space
        {
            let class = if self.are_calls_first() { Class::Space } else { self.reader.syntax().class(byte) };
            if class == Class::Quote
                || !self.make_text_ready(Within::Nothing)?
                || class == Class::Delimiter && self.comment_or_string(stack)?
            {
                break;
            }
            self.reader.skip(1);
        }
        Ok(())
    }
}
