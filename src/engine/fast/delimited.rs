//! Strings and comments whose delimiters have any length.

use super::cursors::Cursors;
use super::{Flow, Leave, require};
use crate::engine::syntax::{Class, Reach, Syntax, find_close, is_next};

/// What starts with the first byte of a delimiter.
struct Delimited {
    /// The bytes of its text, and those to drop before and after that.
    length: usize,
    quotes: [usize; 2],
    is_string: bool,
}

impl<B> Cursors<'_, '_, B> {
    /// Reads a string into the arena, or a comment, or else one byte. Watchers may need to hear of the last two.
    #[inline(always)]
    pub fn copy_delimited(&mut self, only_strings: bool) -> Flow {
        let Delimited { length, quotes: [open, close], is_string } =
            measure(&self.engine().syntax, self.ready()).ok_or(Leave::Unusual)?;
        require((is_string || !only_strings) && self.has_room_for(length))?;
        self.skip(open);
        self.copy_many(length)?;
        self.skip(close);
        Ok(())
    }
}

/// `None` if the token that `text` starts with is not usual, or may go on after it.
#[inline(never)]
fn measure(syntax: &Syntax, text: &[u8]) -> Option<Delimited> {
    (syntax.usual_class(*text.first()?) != Class::Unusual).then_some(())?;
    let ([open, close], [comment, comment_end]) = (syntax.quotes().both(), syntax.comments().both());
    let inside = |open: &[u8], delimiters| match find_close(&text[open.len()..], delimiters, &mut 1) {
        Reach::Closed(length) => Some(length),
        Reach::Open | Reach::Unknown => None,
    };
    if is_next(comment, text)? {
        let length = comment.len() + inside(comment, [&[], comment_end])? + comment_end.len();
        Some(Delimited { length, quotes: [0; 2], is_string: false })
    } else if is_next(open, text)? {
        Some(Delimited {
            length: inside(open, [open, close])?,
            quotes: [open.len(), close.len()],
            is_string: true,
        })
    } else {
        // Where more than one byte agrees, the scanner reads them and pushes them back.
        let agrees = |delimiter: &[u8]| delimiter.len() > 2 && text.starts_with(&delimiter[..2]);
        (!agrees(open) && !agrees(comment)).then_some(Delimited {
            length: 1,
            quotes: [0; 2],
            is_string: false,
        })
    }
}
