//! `dumpdef`, `traceon`, `traceoff`, `debugmode` and `debugfile`.

use super::call::Call;
use crate::engine::{DebugFlags, Outcome, Severity, Subject};
use crate::host;
use crate::profile::TraceScope;
use crate::text::bytes;

/// `dumpdef(NAME, ...)`: prints the definitions of the named macros, or of all macros, to the debug stream.
pub fn dumpdef(call: &mut Call) -> Outcome {
    let (args, mut entries) = (call.args, Vec::new());
    if args.count == 0 {
        let symbols = call.macros().defined();
        entries.extend(symbols.iter().map(|symbol| (symbol.name().to_vec(), symbol.definition().clone())));
    }
    for index in 1..=args.count {
        match call.macros().definition(args.name(index)) {
            definition if definition.is_defined() => {
                entries.push((args.get(index).to_vec(), definition.clone()))
            }
            _ => call.report(Severity::Warning, &bytes!("undefined macro `", args.get(index), "'"))?,
        }
    }
    entries.sort_by(|(one, _), (other, _)| one.cmp(other));
    entries.iter().try_for_each(|(name, definition)| call.tracer().dump(name, definition))
}

/// `traceon(NAME, ...)`: traces the calls of the named macros, or of all macros.
pub fn traceon(call: &mut Call) -> Outcome {
    let args = call.args;
    if args.count == 0 {
        return trace_all(call, true);
    }
    for name in (1..=args.count).map(|index| args.name(index)) {
        if call.macros().definition(name).is_defined()
            || call.ask_about::<TraceScope>(Subject::Text(name.text))? == TraceScope::Names
        {
            call.macros_mut().trace(name)?;
        }
    }
    Ok(())
}

/// `traceoff(NAME, ...)`: undoes `traceon`.
pub fn traceoff(call: &mut Call) -> Outcome {
    let args = call.args;
    if args.count == 0 {
        return trace_all(call, false);
    }
    let macros = call.macros_mut();
    for name in (1..=args.count).map(|index| args.name(index)) {
        if let Some(symbol) = macros.find(name) {
            macros.set_traced(symbol, false);
            macros.release(symbol, name);
        }
    }
    Ok(())
}

fn trace_all(call: &mut Call, on: bool) -> Outcome {
    match call.ask()? {
        TraceScope::Global => call.tracer().set_global_tracing(on),
        TraceScope::Names => call.macros_mut().set_all_traced(on),
    }
    Ok(())
}

/// `debugmode(FLAGS)`: sets the debug flags. A leading `+` adds the flags, and a leading `-` removes them.
pub fn debugmode(call: &mut Call) -> Outcome {
    call.takes(0, 1)?;
    if call.args.count == 0 {
        call.tracer().set_flags(DebugFlags::default());
        return Ok(());
    }
    let [text] = call.arguments();
    let (change, letters): (fn(_, _) -> _, _) = match text {
        [b'+', letters @ ..] => (DebugFlags::with, letters),
        [b'-', letters @ ..] => (DebugFlags::without, letters),
        letters => (|_, new| new, letters),
    };
    let Some(flags) = DebugFlags::parse(letters) else {
        return call.report(Severity::Error, &bytes!("Debugmode: bad debug flags: `", text, "'"));
    };
    let mut tracer = call.tracer();
    // GNU m4 loses the trace of the very call of `debugmode` that sets new flags.
    tracer.drop_unfinished_line();
    tracer.set_flags(change(tracer.flags(), flags));
    Ok(())
}

/// `debugfile(FILE)`: sends the debug stream to FILE. An empty name discards the stream, and no argument
/// sends it to standard error.
pub fn debugfile(call: &mut Call) -> Outcome {
    call.takes(0, 1)?;
    let [name] = call.arguments();
    if !name.is_empty() {
        call.forbid_in_sandbox("writing a file")?;
    }
    match call.set_debug_file(call.args.iter().next())? {
        Ok(()) => Ok(()),
        Err(error) => call
            .report(Severity::Error, &bytes!("cannot set debug file `", name, "': ", host::reason(&error))),
    }
}
