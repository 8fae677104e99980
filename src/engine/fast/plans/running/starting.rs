//! Gives a body its plan once that is due, and starts it for a call whose arguments suit it.

use std::mem;
use std::ops::Range;
use std::ptr::null;
use std::rc::Rc;

use super::{Plans, Running};
use crate::engine::base::{BLOCK, Outcome};
use crate::engine::fast::cursors::{Closed, Cursors, Padded, copy_up};
use crate::engine::fast::likely;
use crate::engine::fast::plans::compile::{compile, suits_syntax};
use crate::engine::fast::plans::{MOST_SLOTS, Op, Plan};
use crate::engine::fast::vectors::{Scan, has_any, is_balanced};
use crate::engine::macros::{Body, Definition, Symbol, SymbolId};
use crate::engine::state::Engine;
use crate::engine::syntax::{Reach, find_close};

/// In place of the count of calls, for a body that gets no plan.
const NEVER: u8 = u8::MAX;

impl Plans {
    /// Starts a plan in place of the expansion of a call of a body, and tells whether that was possible.
    #[inline(always)]
    pub fn start<B>(&mut self, scan: impl Scan, call: &mut Closed<B>, is_balanced: bool) -> Outcome<bool> {
        let Some(body) = &call.frame().body else { return Ok(false) };
        let mut plan = plan_of(body);
        // SAFETY: the frame holds the body, and so the plan.
        if unsafe { plan.as_ref() }.is_none_or(|plan| !plan.is_up_to_date(call.engine())) {
            if !is_due(body, call.engine()) {
                return Ok(false);
            }
            plan = call.with_engine(
                #[inline(always)]
                |engine, _, frame, args| {
                    frame.body.as_ref().map_or(null(), |body| self.update(body, args.get(0), engine))
                },
            );
        }
        // SAFETY: as above.
        let Some(plan) = (unsafe { plan.as_ref() }) else { return Ok(false) };
        let (count, length) = (call.arguments().count, if plan.uses == 0 { 0 } else { call.text().len() });
        let name = call.arguments().get(0);
        let name = Padded { start: name.as_ptr(), length: name.len() };
        if !likely(plan.can_hold(count, length) && plan.suits_name(scan, name)) {
            return Ok(false);
        }
        // SAFETY: it points into the vector.
        let mut start = unsafe { (*self.innermost).range(MOST_SLOTS as u8).start };
        if !likely(self.innermost != self.last && start + length + BLOCK < self.text.len()) {
            start = BLOCK;
            call.with_engine(
                #[inline(always)]
                |engine, _, _, _| self.make_room(length, engine),
            )?;
        }
        // SAFETY: it is not beyond the last, and not in use.
        let running = unsafe { &mut *self.innermost.add(1) };
        running.count = count as u8;
        // SAFETY: as above.
        unsafe { running.end_slots(0, start + length) };
        if length > 0 {
            // SAFETY: the text has a block to spare after them, and there are fewer slots than bounds.
            unsafe { call.save(running.text, start, running.bounds.cast()) };
            let in_strings = if is_balanced { 0 } else { plan.in_strings };
            if !likely(in_strings | plan.in_comments == 0)
                && !plan.can_take(scan, call.engine(), running, in_strings)
            {
                return Ok(false);
            }
        }
        (running.fence, running.room) = (call.push_fence()?, plan.room(length));
        (running.plan, running.next) = (plan, plan.ops.as_ptr());
        mem::forget(mem::replace(&mut running.body, call.take_body()));
        self.innermost = self.innermost.wrapping_add(1);
        Ok(true)
    }

    /// Starts the plan of a body for a whole call, if that is simple. The call is the `op` of the innermost
    /// plan, and its name and `count` arguments are these pieces. It needs no frame, and no room in the arena.
    #[inline(always)]
    pub(in crate::engine::fast::plans) fn call<B>(
        &mut self,
        scan: impl Scan,
        cursors: &mut Cursors<B>,
        op: &Op,
        symbol: SymbolId,
        (pieces, count): (Range<usize>, u8),
    ) -> Option<()> {
        let Definition::Text(body) = &cursors.engine().symbols[symbol].definition else { return None };
        // SAFETY: the symbol holds the body, and so the plan.
        let plan = unsafe { plan_of(body).as_ref() }?;
        let is_simple =
            plan.is_up_to_date(cursors.engine()) && plan.can_hold(count.into(), 0) && plan.in_comments == 0;
        likely(is_simple && self.innermost != self.last && cursors.can_push(1)).then_some(())?;
        // SAFETY: both are in the vector, and the second is not in use.
        let (caller, callee) = unsafe { (&mut *self.innermost, &mut *self.innermost.add(1)) };
        likely(plan.suits_name(scan, caller.texts(pieces.clone()).next()?.0)).then_some(())?;
        let start = caller.range(MOST_SLOTS as u8).start;
        let (mut end, most) =
            (start, (start + usize::from(plan.longest_arguments)).min(self.text.len() - BLOCK));
        // SAFETY: the text has a block to spare after `most`, and there are fewer slots than bounds.
        unsafe {
            let (first, text) = (callee.bounds.cast::<u16>(), callee.text);
            let mut bound = first.add(2);
            first.cast::<[u16; 2]>().write([start as u16; 2]);
            for (piece, ends_slot) in caller.texts(pieces.start + 1..pieces.end) {
                likely(end + piece.length < most).then_some(())?;
                copy_up(piece.start, text.add(end), piece.length);
                end += piece.length;
                bound.write(end as u16);
                bound = bound.add(ends_slot.into());
            }
            callee.end_slots(usize::from(count) + 1, end);
        }
        let body = Some(Rc::clone(body));
        let running = if op.is_last {
            mem::swap(&mut caller.bounds, &mut callee.bounds);
            caller
        } else {
            cursors.set_fence(op.ahead.get(caller.plan(), caller));
            (caller.next, callee.fence) = (std::ptr::from_ref(op).wrapping_add(1), cursors.push_fence());
            self.innermost = self.innermost.wrapping_add(1);
            callee
        };
        (running.plan, running.next, running.count) = (plan, plan.ops.as_ptr(), count);
        (running.room, running.body) = (plan.room(end - start), body);
        Some(())
    }

    /// The plan of a body that has none that is up to date, or null.
    #[cold]
    fn update(&self, body: &Body, name: &[u8], engine: &mut Engine) -> *const Plan {
        let is_running = |plan| {
            let running = std::iter::successors(Some(self.innermost), |above| Some(above.wrapping_sub(1)));
            // SAFETY: it stops at the one at the bottom.
            running
                .map(|it| unsafe { (*it).plan })
                .take_while(|it| !it.is_null())
                .any(|it| std::ptr::eq(it, plan))
        };
        // SAFETY: the body holds it.
        match unsafe { plan_of(body).as_ref() } {
            Some(plan) if plan.renew(engine) => {}
            Some(plan) if is_running(plan) => return null(),
            Some(_) => {
                body.plan.set(None);
                body.calls.set(0);
            }
            None if !suits_syntax(engine) => body.calls.set(0),
            None => match compile(body, name, engine) {
                Some(plan) => body.plan.set(Some(Box::new(plan))),
                None => body.calls.set(NEVER),
            },
        }
        plan_of(body)
    }
}

/// The plan of a macro, if all it does is add the text of its one op. It lasts as long as the definition.
#[inline(always)]
pub(in crate::engine::fast::plans) fn only_text<'p>(symbol: &Symbol, engine: &Engine) -> Option<&'p Plan> {
    let Definition::Text(body) = &symbol.definition else { return None };
    // SAFETY: the symbol holds the body, and so the plan.
    unsafe { plan_of(body).as_ref() }.filter(|plan| plan.is_only_text && plan.is_up_to_date(engine))
}

/// Null if it has none.
#[inline(always)]
fn plan_of(body: &Body) -> *const Plan {
    // SAFETY: the cell is not changed while this looks at it. Only `update` fills it, and with a plan.
    let plan = unsafe { &*body.plan.as_ptr() };
    plan.as_deref().map_or(null(), |plan| std::ptr::from_ref(plan).cast())
}

/// Counts a call, and tells whether its body is due to have a plan.
#[inline(always)]
fn is_due(body: &Body, engine: &Engine) -> bool {
    let calls = body.calls.get();
    if calls < engine.settings().tuning.calls_before_plan {
        body.calls.set(calls + 1);
        return false;
    }
    calls != NEVER
}

impl Plan {
    #[inline(always)]
    fn suits_name(&self, scan: impl Scan, name: Padded) -> bool {
        let Range { start, end } = self.name.range();
        start == end
            || name
                .is_same(scan, Padded { start: self.text.as_ptr().wrapping_add(start), length: end - start })
    }

    /// Whether the arguments leave its tokens as they were read. Only those `in_strings` may be unbalanced.
    #[inline(always)]
    fn can_take(&self, scan: impl Scan, engine: &Engine, args: &Running, in_strings: u32) -> bool {
        // SAFETY: it is asked only for blocks that start in the arguments.
        let block = |at| unsafe { &*args.source().add(at).cast() };
        let all = args.range(0).start..args.range(MOST_SLOTS as u8).end;
        if !has_any(scan, block, all, self.stops) {
            return true;
        }
        let present = (2 << args.count()) - 1;
        let mut left = in_strings & present;
        while left != 0 {
            let index = left.trailing_zeros() as u8;
            let is_balanced = match engine.syntax.byte_quotes() {
                Some(quotes) => is_balanced(scan, block, args.range(index), quotes),
                None => self.quotes.is_balanced(args.get(index)),
            };
            if !is_balanced {
                return false;
            }
            left &= left - 1;
        }
        left = self.in_comments & present;
        let comment = [&[], &*engine.syntax.comments().close];
        while left != 0 && find_close(args.get(left.trailing_zeros() as u8), comment, &mut 1) == Reach::Open {
            left &= left - 1;
        }
        left == 0
    }
}
