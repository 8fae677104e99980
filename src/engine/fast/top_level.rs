//! The fast path outside calls. It gathers text, strings and comments in the arena up to the next
//! macro, and outputs them at once. Any token that is not usual is left for `tokens.rs`.

use super::scan::{self, BLOCK, Job, Scan, copy_string, copy_up, line_end, try_block};
use super::syntax::Class;
use super::{Definition, Engine, Expander, Outcome};
use crate::text::count_newlines;

struct Pass<'x, 'a, const SYNC: bool>(&'x mut Expander<'a>);

impl<const SYNC: bool> Job for Pass<'_, '_, SYNC> {
    type Output = Outcome;

    #[inline(always)]
    fn run(self, scan: impl Scan) -> Outcome {
        self.0.pass::<SYNC>(scan)
    }
}

impl Expander<'_> {
    #[inline(always)]
    pub(super) fn pass_text(&mut self, scan: impl Scan) -> Outcome {
        // Compiled twice, so that neither loop asks about sync lines.
        if self.engine.output.syncs() { scan.run(Pass::<true>(self)) } else { scan.run(Pass::<false>(self)) }
    }

    #[inline(always)]
    fn pass<const SYNC: bool>(&mut self, scan: impl Scan) -> Outcome {
        let limit =
            if self.engine.settings.timings { self.engine.prose_limit() } else { self.engine.input.limit };
        let Engine { input, syntax, symbols, output, builtins, calls_begun, usual_calls, chain, .. } =
            &mut self.engine;
        let Some(source) = input.buffer.get(..limit.wrapping_add(BLOCK - 1)) else { return Ok(()) };
        let (first, arena, lines) = (self.calls.top, &mut self.calls.text[..], &mut output.lines);
        let (mut at, mut top) = (input.at, first);
        let stops = [syntax.stops[0], syntax.stops[1], if SYNC { b'\n' } else { syntax.stops[0] }];
        let may_be_macro = |first, last, length| symbols.may_have(first, last, length);
        while let Some(bytes) = try_block(source, at) {
            let class = syntax.usual_class(bytes[0]);
            let mut end = at + 1;
            if class == Class::Word {
                let length = scan.word_length(bytes);
                end = at + length;
                if length == BLOCK || end >= limit {
                    break;
                }
                if let Some((_, entry)) = symbols.find_word(bytes, length) {
                    if let Definition::Builtin { id, .. } = entry.definition
                        && builtins[id.0 as usize].skips_line
                        && !(source[end] == b'(' || entry.traced || chain.is_some())
                        && *calls_begun < *usual_calls
                        && let Some(next) = line_end(&source[..limit], end)
                    {
                        (at, *calls_begun) = (next, *calls_begun + 1);
                        continue;
                    }
                    break;
                }
            }
            let (mut start, mut line) = (top, lines.line);
            if SYNC && lines.at_line_start {
                let Some(location) = input.known_location(at) else { break };
                let Some((directive, range)) = lines.known_directive(location.line) else { break };
                let Some(after) = copy_up(arena, top, directive, range) else { break };
                (start, line) = (after, location.line.into());
            }
            let copied = match class {
                Class::Delimiter => None,
                Class::Quote => copy_string(scan, source, at, arena, start, syntax.first_quotes),
                Class::Comment => syntax
                    .comment_end(&source[..limit], at)
                    .and_then(|end| Some((end, copy_up(arena, start, source, at..end)?))),
                _ => {
                    if !(SYNC && bytes[0] == b'\n') {
                        let limit = limit.min(at + LONGEST_RUN);
                        end = scan::prose_end(scan, source, end, limit, stops, may_be_macro);
                        end += usize::from(SYNC && end < limit && source[end] == b'\n');
                    }
                    copy_up(arena, start, source, at..end).map(|top| (end, top))
                }
            };
            let Some(copied) = copied else { break };
            (at, top) = copied;
            if SYNC {
                let has_lines = top > start
                    && (class == Class::Quote || class == Class::Comment && arena[top - 1] != b'\n');
                lines.line = line + if has_lines { count_newlines(&arena[start..top - 1]) as i64 } else { 0 };
                lines.at_line_start = top > start && arena[top - 1] == b'\n';
            }
        }
        input.at = at;
        if top > first { output.write(&arena[first..top]) } else { Ok(()) }
    }
}

/// Less than the arena holds from the start.
const LONGEST_RUN: usize = 4096;
