//! The fast path through calls, where most of the time goes. It reads the usual tokens with its
//! state in registers, and leaves any other untouched for its plain twin in `tokens.rs`.

use super::budget::push_if_room;
use super::calls::{Argument, Calls, Frame};
use super::expand::Step;
use super::scan::{
    BLOCK, Job, Scan, copy_string, copy_up, line_end, try_block, try_block_mut, try_copy_down,
};
use super::syntax::Class;
use super::{BuiltinId, Definition, Engine, Expander, Name};

pub(super) struct Collect<'x, 'a>(pub &'x mut Expander<'a>);

impl Job for Collect<'_, '_> {
    type Output = Step;

    #[inline(always)]
    fn run(self, scan: impl Scan) -> Step {
        self.0.collect(scan)
    }
}

impl Expander<'_> {
    /// Reads until a call is complete, or up to a token that is not usual. Outside calls, a word
    /// must come next, and only the name of a macro is usual.
    #[inline(always)]
    fn collect(&mut self, scan: impl Scan) -> Step {
        let Engine { input, syntax, symbols, builtins, output, settings, calls_begun, usual_calls, .. } =
            &mut self.engine;
        let Calls { text, top: saved_top, bounds, embeds, frames, argument, .. } = &mut self.calls;
        // So cut, it has a block at every position before the limit and at no other.
        let Some(source) = input.buffer.get(..input.limit.wrapping_add(BLOCK - 1)) else {
            return Step::Other;
        };
        let class_at =
            |at: usize| try_block(source, at).map_or(Class::Delimiter, |bytes| syntax.usual_class(bytes[0]));
        let (mut at, mut top, arena) = (input.at, *saved_top, &mut text[..]);
        // Where the argument after the `(` or `,` at a position starts, unless that is not in sight.
        let after_space = |mut at: usize| {
            loop {
                at += 1;
                if syntax.usual_class(try_block(source, at)?[0]) != Class::Space {
                    return Some(at);
                }
            }
        };
        let next_argument = |comma: usize, top: usize, bounds: &mut Vec<usize>, argument: &mut Argument| {
            let next = after_space(comma)?;
            argument.location = input.known_location(comma)?;
            push_if_room(bounds, || top)?;
            Some(next)
        };
        let quotes = syntax.first_quotes;
        let step = 'tokens: loop {
            // Quoted arguments, one after the other, get branches of their own to predict.
            while class_at(at) == Class::Quote {
                let Some(after) = copy_string(scan, source, at, arena, top, quotes) else {
                    break 'tokens Step::Other;
                };
                (at, top) = after;
                match try_block(source, at).filter(|_| argument.parentheses == 0).map(|bytes| bytes[0]) {
                    Some(b')') => {
                        at += 1;
                        break 'tokens Step::Complete;
                    }
                    Some(b',') if let Some(next) = next_argument(at, top, bounds, argument) => at = next,
                    _ => {}
                }
            }
            let (Some(bytes), Some(copy)) = (try_block(source, at), try_block_mut(arena, top)) else {
                break Step::Other;
            };
            match syntax.usual_class(bytes[0]) {
                Class::Comment => {
                    let Some(end) = syntax.comment_end(&source[..input.limit], at) else { break Step::Other };
                    let Some(after) = copy_up(arena, top, source, at..end) else { break Step::Other };
                    (at, top) = (end, after);
                }
                Class::Comma if argument.parentheses == 0 => match next_argument(at, top, bounds, argument) {
                    Some(next) => at = next,
                    None => break Step::Other,
                },
                Class::Close if argument.parentheses == 0 => {
                    at += 1;
                    break Step::Complete;
                }
                Class::Word => {
                    let length = scan.word_length(bytes);
                    let Some(after) = try_block(source, at + length).filter(|_| length < BLOCK) else {
                        break Step::Other;
                    };
                    *copy = *bytes;
                    let Some((symbol, entry)) = symbols.entry(Name::in_block(bytes, length)) else {
                        if frames.is_empty() {
                            break Step::Other;
                        }
                        (at, top) = (at + length, top + length);
                        continue;
                    };
                    let (end, has_arguments) = (at + length, after[0] == b'(');
                    'usual: {
                        let Some(location) = input.known_location(end) else { break 'usual };
                        if entry.traced
                            || *calls_begun >= *usual_calls
                            || frames.len() >= settings.nesting_limit
                        {
                            break 'usual;
                        }
                        let (body, builtin) = match &entry.definition {
                            Definition::Text(body) if has_arguments || !body.is_plain() => {
                                (Some(body), BuiltinId(0))
                            }
                            &Definition::Builtin { id, .. } if has_arguments => (None, id),
                            // The two most common calls need no frame.
                            Definition::Text(body) => {
                                let (text, range) = body.source();
                                if end < range.len() + BLOCK {
                                    break 'usual;
                                }
                                let start = try_copy_down(&mut input.buffer, end, text, range);
                                (input.at, *saved_top) = (start.expect("there is room"), top);
                                *calls_begun += 1;
                                return Step::Read;
                            }
                            Definition::Builtin { id, .. } if builtins[id.0 as usize].skips_line => {
                                let Some(next) = line_end(&source[..input.limit], end) else { break 'usual };
                                *calls_begun += 1;
                                at = next;
                                if frames.is_empty() {
                                    break 'tokens Step::Read;
                                }
                                continue 'tokens;
                            }
                            _ => break 'usual,
                        };
                        let Some(next) = (if has_arguments { after_space(end) } else { Some(end) }) else {
                            break 'usual;
                        };
                        let first_slot = bounds.len();
                        if frames.spare_capacity_mut().is_empty() || bounds.spare_capacity_mut().len() < 2 {
                            break 'usual;
                        }
                        let (first_embed, outer) = (embeds.len(), *argument);
                        push_if_room(frames, || Frame {
                            body: body.cloned(),
                            builtin,
                            location,
                            first_slot,
                            outer_slots: first_slot,
                            first_embed,
                            outer,
                        });
                        push_if_room(bounds, || top);
                        *calls_begun += 1;
                        (at, top) = (next, top + length);
                        if !has_arguments {
                            break 'tokens Step::Complete;
                        }
                        push_if_room(bounds, || top);
                        *argument = Argument { parentheses: 0, location };
                        continue 'tokens;
                    }
                    if frames.is_empty() && output.wants_line() {
                        break Step::Other;
                    }
                    (self.name_start, at, top) = (top, end, top + length);
                    break Step::Name { symbol, has_arguments };
                }
                Class::Delimiter => break Step::Other,
                class => {
                    argument.parentheses = argument.parentheses + usize::from(class == Class::Open)
                        - usize::from(class == Class::Close);
                    *copy = *bytes;
                    let inert = scan.inert_length(bytes, syntax.stops).min(input.limit - at);
                    (at, top) = (at + inert, top + inert);
                }
            }
        };
        (input.at, *saved_top) = (at, top);
        step
    }
}
