//! `dumpdef`, `traceon`, `traceoff`, `debugmode` and `debugfile`.

use crate::engine::{Args, DebugFlags, Engine, Outcome};
use crate::host;
use crate::profile::{Hazard, Policies, TraceScope};
use crate::text::{bytes, excerpt};

pub fn dumpdef(engine: &mut Engine, args: &Args) -> Outcome {
    let describe = || "what this prints is not the same in any two dialects".to_owned();
    let natives = (1..=args.count).filter_map(|index| engine.symbols.definition(args.name(index)).native());
    let natives: Vec<_> = natives.map(|native| engine.presence(native)).collect();
    let listed = |policies: &Policies| {
        let all = (args.count == 0).then_some((policies.builtins, policies.platform_macros));
        (all, natives.iter().map(|is_present| is_present(policies)).collect::<Vec<_>>())
    };
    engine.observe(Hazard::DumpdefFormat, args.site(), listed, describe)?;
    let mut entries = Vec::new();
    if args.count == 0 {
        entries.extend(
            engine.symbols.defined().iter().map(|symbol| (symbol.name().to_vec(), symbol.definition.clone())),
        );
    }
    for index in 1..=args.count {
        match engine.symbols.definition(args.name(index)) {
            definition if definition.is_defined() => {
                entries.push((args.get(index).to_vec(), definition.clone()))
            }
            _ => engine.warn(args.location, &bytes!("undefined macro `", args.get(index), "'"))?,
        }
    }
    entries.sort_by(|(one, _), (other, _)| one.cmp(other));
    entries.iter().try_for_each(|(name, definition)| engine.dump(name, definition))
}

pub fn traceon(engine: &mut Engine, args: &Args) -> Outcome {
    if args.count == 0 {
        return trace_all(engine, args, true);
    }
    for index in 1..=args.count {
        if !engine.symbols.definition(args.name(index)).is_defined() {
            let describe = || format!("`{}` is traced before it is defined", excerpt(args.get(index)));
            engine.observe(Hazard::TraceScope, args.site(), |policies| policies.trace_scope, describe)?;
            if engine.policies.trace_scope == TraceScope::Global {
                continue;
            }
        }
        let symbol = engine.symbols.intern(args.name(index))?;
        engine.symbols[symbol].traced = true;
    }
    Ok(())
}

pub fn traceoff(engine: &mut Engine, args: &Args) -> Outcome {
    if args.count == 0 {
        return trace_all(engine, args, false);
    }
    for name in (1..=args.count).map(|index| args.name(index)) {
        if let Some(symbol) = engine.symbols.find(name) {
            engine.symbols[symbol].traced = false;
            engine.symbols.release(symbol, name);
        }
    }
    Ok(())
}

fn trace_all(engine: &mut Engine, args: &Args, on: bool) -> Outcome {
    let describe = || format!("`{}` names no macro", excerpt(args.get(0)));
    engine.observe(Hazard::TraceScope, args.site(), |policies| policies.trace_scope, describe)?;
    match engine.policies.trace_scope {
        TraceScope::Global => engine.trace_everything(on),
        TraceScope::Names => {
            engine
                .symbols
                .iter_mut()
                .for_each(|symbol| symbol.traced = on && (symbol.traced || symbol.definition.is_defined()));
        }
    }
    Ok(())
}

pub fn debugmode(engine: &mut Engine, args: &Args) -> Outcome {
    engine.check_count(args, 0, 1)?;
    if args.count == 0 {
        engine.set_debug_flags(DebugFlags::default());
        return Ok(());
    }
    let (change, letters): (fn(_, _) -> _, _) = match args.get(1) {
        [b'+', letters @ ..] => (DebugFlags::with, letters),
        [b'-', letters @ ..] => (DebugFlags::without, letters),
        letters => (|_, new| new, letters),
    };
    let Some(flags) = DebugFlags::parse(letters) else {
        return engine.error(args.site(), &bytes!("Debugmode: bad debug flags: `", args.get(1), "'"));
    };
    engine.drop_trace_line();
    engine.set_debug_flags(change(engine.debug_flags(), flags));
    Ok(())
}

pub fn debugfile(engine: &mut Engine, args: &Args) -> Outcome {
    engine.check_count(args, 0, 1)?;
    if !args.get(1).is_empty() {
        engine.forbid_in_sandbox(args, "writing a file")?;
    }
    match engine.set_debug_file(args.iter().next())? {
        Ok(()) => Ok(()),
        Err(error) => engine
            .error(args.site(), &bytes!("cannot set debug file `", args.get(1), "': ", host::reason(&error))),
    }
}
