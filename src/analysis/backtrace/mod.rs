//! `--backtrace`: follows each warning and error with the calls that led to it. If a string or a call is
//! never closed, it also shows the likely cause.

mod strays;

use std::rc::Rc;

use super::frames::Frames;
use super::position::Position;
use super::trail::{ReadText, Trail};
use crate::engine::{
    Args, BLOCK, Body, END_IN_CALL, END_IN_STRING, Location, Needs, Outcome, Span, View, Watcher,
};
use crate::host;
use crate::text::excerpt;

/// The maximum number of likely causes that are shown.
const MAX_GUESSES: usize = 3;

/// The watcher behind `--backtrace`.
#[derive(Default)]
pub struct Backtrace {
    trail: Trail,
    /// The most recent comments that have hidden a closing parenthesis from an open call.
    comments: Vec<Comment>,
}

/// A comment in the arguments of a call that has more closing parentheses than opening ones.
struct Comment {
    /// The start of the comment, as printable text.
    text: String,
    position: Position,
    /// The depth, the input height and the location of the open call that contained the comment. Together
    /// they identify that call.
    call: (u64, usize, Location),
}

impl Watcher for Backtrace {
    fn needs(&self) -> Needs {
        Needs { expansions: true, source_text: true, ..Needs::default() }
    }

    fn expanding(&mut self, view: &View, body: Option<&Rc<Body>>, args: &Args) -> Outcome {
        self.trail.record_call(view, body, args);
        Ok(())
    }

    fn comment_in_call(&mut self, view: &View, comment: &[u8], height: usize, location: Location) -> Outcome {
        let (links, count) = (view.history.links(), |byte| memchr::memchr_iter(byte, comment).count());
        let Some(call) = links.iter().rfind(|link| link.is_open()).filter(|_| count(b')') > count(b'('))
        else {
            return Ok(());
        };
        let (text, after) = comment.split_at(view.syntax.comments().open.len());
        let token = ReadText {
            text,
            after: &after[..after.len().min(BLOCK)],
            height,
            location,
            files: view.reader.files().len(),
        };
        let spot = self.trail.spot(view, links, token);
        let position =
            spot.map_or(Position { location, column: 0, length: 0 }, |spot| spot.position(view, text.len()));
        self.comments.drain(..self.comments.len().saturating_sub(64));
        self.comments.push(Comment {
            text: excerpt(comment.trim_ascii_end()),
            position,
            call: (call.depth, call.height, call.location),
        });
        Ok(())
    }

    fn explain(&mut self, view: &View, location: Location, message: &[u8]) -> String {
        let mut frames = Frames::new(view);
        match message {
            END_IN_STRING => explain_string(view, location, &mut frames),
            END_IN_CALL => self.explain_call(view, &mut frames),
            _ => {}
        }
        frames.add_calls(&mut self.trail);
        frames.add_source(location);
        frames.text
    }

    fn time_passed(&mut self) -> Result<(), String> {
        if host::is_interrupted() { Err("interrupted".to_owned()) } else { Ok(()) }
    }
}

impl Backtrace {
    /// Explains a call that is never closed, by showing the comments that may have hidden its closing
    /// parenthesis.
    fn explain_call(&self, view: &View, frames: &mut Frames) {
        let open = || view.history.links().iter().filter(|link| link.is_open());
        let is_to_blame =
            |comment: &&Comment| open().any(|link| (link.depth, link.height, link.location) == comment.call);
        for Comment { text, position, .. } in self.comments.iter().filter(is_to_blame).take(MAX_GUESSES) {
            frames.add_line(&format!(
                "the comment `{text}' took a closing parenthesis; it starts at {}",
                frames.file_and_line(position.location)
            ));
            frames.add_marked_source(position.location, (position.length > 0).then_some(position.column));
        }
    }
}

/// Explains a string that is never closed, by showing where it opens and which quotes are likely to be
/// stray.
fn explain_string(view: &View, location: Location, frames: &mut Frames) {
    let Location { file, line } = location;
    let start = view.sources.range(Span { file, first: line, last: line }).start;
    let Some(guesses) = strays::guess(view.sources.text(file), start, view.syntax.quotes().both()) else {
        frames
            .add_line(&format!("the string opens in what is expanded at {}", frames.file_and_line(location)));
        return frames.add_source(location);
    };
    let show = |frames: &mut Frames, words: &str, offset: usize| {
        let (location, column) = view.sources.locate(file, offset);
        frames.add_line(&format!("{words} {}", frames.file_and_line(location)));
        frames.add_marked_source(location, Some(column));
    };
    show(frames, "the string opens at", guesses.unclosed);
    for (rank, &offset) in guesses.strays.iter().take(MAX_GUESSES).enumerate() {
        show(
            frames,
            if rank == 0 { "the quote that is most likely never closed is at" } else { "or else at" },
            offset,
        );
    }
}
