//! The fast path through calls, where most of the time goes. It reads the usual tokens with its
//! state in registers, and leaves any other untouched for its plain twin in `tokens.rs`.

use std::rc::Rc;

use super::calls::{Calls, Frame};
use super::expand::Step;
use super::scan::{BLOCK, Scan, copy_string, copy_up, try_block, try_block_mut};
use super::syntax::Class;
use super::{BuiltinId, Definition, Engine, Expander, Name};

impl Expander<'_> {
    /// Reads until a call is complete, or up to a token that is not usual. Outside calls, only the
    /// name of a macro is.
    #[inline(always)]
    pub(super) fn collect(&mut self, scan: impl Scan) -> Step {
        let Engine { input, syntax, symbols, builtins, output, settings, calls_begun, usual_calls, .. } = &mut self.engine;
        let Calls { text, top: saved_top, bounds, embeds, frames, argument, .. } = &mut self.calls;
        // So cut, it has a block at every position before the limit and at no other.
        let Some(source) = input.buffer.get(..input.limit.wrapping_add(BLOCK - 1)) else { return Step::Other };
        let class_at = |at: usize| try_block(source, at).map_or(Class::Delimiter, |bytes| syntax.usual_class(bytes[0]));
        let (mut at, mut top, arena) = (input.at, *saved_top, &mut text[..]);
        if frames.is_empty() && class_at(at) != Class::Word {
            return Step::Other;
        }
        // Where the argument after the `(` or `,` at a position starts, unless that is not in sight.
        let after_space = |mut at: usize| {
            loop {
                at += 1;
                if syntax.usual_class(try_block(source, at)?[0]) != Class::Space {
                    return Some(at);
                }
            }
        };
        let step = loop {
            let (Some(bytes), Some(copy)) = (try_block(source, at), try_block_mut(arena, top)) else { break Step::Other };
            match syntax.usual_class(bytes[0]) {
                Class::Quote => match copy_string(scan, source, at, arena, top, syntax.first_quotes) {
                    Some(after) => (at, top) = after,
                    None => break Step::Other,
                },
                Class::Comment => {
                    let Some(end) = syntax.comment_end(&source[..input.limit], at) else { break Step::Other };
                    let Some(after) = copy_up(arena, top, source, at..end) else { break Step::Other };
                    (at, top) = (end, after);
                }
                Class::Comma if argument.parentheses == 0 => match (after_space(at), input.known_location(at)) {
                    (Some(next), Some(location)) if bounds.len() != bounds.capacity() => {
                        bounds.push(top);
                        (at, argument.location) = (next, location);
                    }
                    _ => break Step::Other,
                },
                Class::Close if argument.parentheses == 0 => {
                    at += 1;
                    break Step::Complete;
                }
                Class::Word => {
                    let length = scan.word_length(bytes);
                    let Some(after) = try_block(source, at + length).filter(|_| length < BLOCK) else { break Step::Other };
                    *copy = *bytes;
                    let Some((symbol, entry)) = symbols.entry(Name::in_block(bytes, length)) else {
                        if frames.is_empty() {
                            break Step::Other;
                        }
                        (at, top) = (at + length, top + length);
                        continue;
                    };
                    let (start, has_arguments) = (top, after[0] == b'(');
                    let is_call = match entry.definition {
                        Definition::Builtin { id, .. } => has_arguments || !builtins[id.0 as usize].needs_arguments,
                        ref other => matches!(other, Definition::Text(_)),
                    };
                    let next = if has_arguments { after_space(at + length) } else { Some(at + length) };
                    let (Some(next), Some(location), true) = (
                        next,
                        input.known_location(at + length - usize::from(!has_arguments)),
                        is_call
                            && !entry.traced
                            && *calls_begun < *usual_calls
                            && frames.len() < settings.nesting_limit
                            && frames.len() != frames.capacity()
                            && bounds.capacity() - bounds.len() >= 2,
                    ) else {
                        if frames.is_empty() && output.wants_line() {
                            break Step::Other;
                        }
                        (at, top) = (at + length, top + length);
                        break Step::Name { symbol, start, has_arguments };
                    };
                    let (body, builtin) = match &entry.definition {
                        Definition::Text(body) => (Some(Rc::clone(body)), BuiltinId(0)),
                        Definition::Builtin { id, .. } => (None, *id),
                        _ => break Step::Other,
                    };
                    *calls_begun += 1;
                    frames.push(Frame { body, builtin, location, first_slot: bounds.len(), first_embed: embeds.len(), outer: *argument });
                    (at, top) = (next, top + length);
                    if !has_arguments {
                        bounds.push(start);
                        break Step::Complete;
                    }
                    bounds.extend_from_slice(&[start, top]);
                    (argument.parentheses, argument.location) = (0, location);
                }
                Class::Delimiter => break Step::Other,
                class => {
                    argument.parentheses = argument.parentheses + usize::from(class == Class::Open) - usize::from(class == Class::Close);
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
