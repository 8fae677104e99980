//! `ifdef`, `ifelse` and `shift`: the builtins that pass lists on by reference.

use super::ANY;
use crate::engine::{Args, Definition, Engine, Name, Native, Outcome};
use crate::profile::{Builtins, Hazard};
use crate::text::{excerpt, same};

pub fn ifdef(engine: &mut Engine, args: &Args) -> Outcome {
    if !engine.check_count(args, 2, 3)? {
        return Ok(());
    }
    let is_defined = if args.is_all_text() {
        is_defined(engine, args, args.name(1))?
    } else {
        let _charge = engine.budget.charge(args.item(1).length())?;
        is_defined(engine, args, Name::new(&args.item(1).spelled()))?
    };
    engine.push_argument(args, if is_defined { 2 } else { 3 })
}

#[inline(always)]
fn is_defined(engine: &mut Engine, args: &Args, name: Name) -> Outcome<bool> {
    let definition = engine.symbols.definition(name);
    let is_defined = definition.is_defined();
    if !matches!(definition, Definition::Text(_) | Definition::Tiny(_) | Definition::Undefined)
        && let Some(native) = definition.native()
    {
        let hazard = match native {
            Native::Builtin(id) if engine.builtin(id).set == Some(Builtins::Sysv) => return Ok(is_defined),
            Native::Builtin(_) => Hazard::BuiltinTest,
            Native::Platform(_) => Hazard::PlatformTest,
        };
        let describe =
            || format!("this tests for `{}`, so other dialects take the other branch", excerpt(name.text));
        engine.observe(hazard, args.site(), engine.presence(native), describe)?;
    }
    Ok(is_defined)
}

pub fn ifelse(engine: &mut Engine, args: &Args) -> Outcome {
    // With one argument it is the usual way to write a comment.
    if args.count == 1 || !engine.check_count(args, 3, ANY)? {
        return Ok(());
    }
    if args.count % 3 == 2 {
        engine.warn_of_count(args, false)?;
    }
    let mut first = 1;
    while first + 2 <= args.count {
        let are_same = if args.is_all_text() {
            same(args.get(first), args.get(first + 1))
        } else {
            args.item(first).has_same_text(&args.item(first + 1))
        };
        if are_same {
            return engine.push_argument(args, first + 2);
        }
        first += 3;
    }
    engine.push_argument(args, first)
}

pub fn shift(engine: &mut Engine, args: &Args) -> Outcome {
    engine.check_count(args, 1, ANY)?;
    engine.push_quoted_arguments(args, 2)
}
