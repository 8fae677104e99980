//! `--backtrace`: follows each warning and error with the calls that led to it, and with the likely
//! cause of a string or a call that is never closed.

mod strays;

use std::rc::Rc;

use super::frames::Frames;
use super::position::Position;
use super::trail::{Token, Trail};
use crate::engine::{
    Args, BLOCK, Body, END_IN_CALL, END_IN_STRING, Location, Needs, Outcome, Span, View, Watcher,
};
use crate::host;
use crate::text::excerpt;

/// How many guesses are shown.
const GUESSES: usize = 3;

#[derive(Default)]
pub struct Backtrace {
    trail: Trail,
    /// The last few comments that have hidden a closing parenthesis.
    comments: Vec<Comment>,
}

struct Comment {
    text: String,
    position: Position,
    /// The depth and the height of the call that it was in.
    call: (u64, usize, Location),
}

impl Watcher for Backtrace {
    fn needs(&self) -> Needs {
        Needs { expansions: true, source_text: true, ..Needs::default() }
    }

    fn expanding(&mut self, view: &View, body: Option<&Rc<Body>>, args: &Args) -> Outcome {
        self.trail.note(view, body, args);
        Ok(())
    }

    fn comment_in_call(&mut self, view: &View, comment: &[u8], height: usize, location: Location) -> Outcome {
        let (links, count) = (view.history.links(), |byte| memchr::memchr_iter(byte, comment).count());
        let Some(call) = links.iter().rfind(|link| link.is_open()).filter(|_| count(b')') > count(b'('))
        else {
            return Ok(());
        };
        let (text, after) = comment.split_at(view.syntax.comments().open.len());
        let token = Token {
            text,
            after: &after[..after.len().min(BLOCK)],
            height,
            location,
            files: view.input.files().len(),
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
        frames.calls(&mut self.trail);
        frames.source(location);
        frames.text
    }

    fn time_passed(&mut self) -> Result<(), String> {
        if host::is_interrupted() { Err("interrupted".to_owned()) } else { Ok(()) }
    }
}

impl Backtrace {
    fn explain_call(&self, view: &View, frames: &mut Frames) {
        let open = || view.history.links().iter().filter(|link| link.is_open());
        let is_to_blame =
            |comment: &&Comment| open().any(|link| (link.depth, link.height, link.location) == comment.call);
        for Comment { text, position, .. } in self.comments.iter().filter(is_to_blame).take(GUESSES) {
            frames.say(&format!(
                "the comment `{text}' took a closing parenthesis; it starts at {}",
                frames.place(position.location)
            ));
            frames.marked_source(position.location, (position.length > 0).then_some(position.column));
        }
    }
}

fn explain_string(view: &View, location: Location, frames: &mut Frames) {
    let Location { file, line } = location;
    let start = view.sources.range(Span { file, first: line, last: line }).start;
    let Some(guesses) = strays::guess(view.sources.text(file), start, view.syntax.quotes().both()) else {
        frames.say(&format!("the string opens in what is expanded at {}", frames.place(location)));
        return frames.source(location);
    };
    let show = |frames: &mut Frames, words: &str, offset: usize| {
        let (location, column) = view.sources.locate(file, offset);
        frames.say(&format!("{words} {}", frames.place(location)));
        frames.marked_source(location, Some(column));
    };
    show(frames, "the string opens at", guesses.unclosed);
    for (rank, &offset) in guesses.strays.iter().take(GUESSES).enumerate() {
        show(
            frames,
            if rank == 0 { "the quote that is most likely never closed is at" } else { "or else at" },
            offset,
        );
    }
}
