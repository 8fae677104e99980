//! `include`, `sinclude`, `mkstemp` and `maketemp`.

use crate::engine::{Args, Engine, Outcome};
use crate::host::{self, Asker};
use crate::profile::{Hazard, Maketemp, Policies};
use crate::text::{bytes, excerpt};

pub fn include(engine: &mut Engine, args: &Args) -> Outcome {
    read_file(engine, args, false)
}

pub fn sinclude(engine: &mut Engine, args: &Args) -> Outcome {
    read_file(engine, args, true)
}

fn read_file(engine: &mut Engine, args: &Args, silent: bool) -> Outcome {
    if !engine.check_count(args, 1, 1)? {
        return Ok(());
    }
    match engine.find_file(args.get(1), args.site(), Asker::Input)? {
        Ok(found) => engine.push_file(found.reader, &found.name, args.location),
        Err(_) if silent => Ok(()),
        Err(error) => {
            engine.has_missed_file = true;
            engine.fail(args.site(), &bytes!("cannot open `", args.get(1), "': ", host::reason(&error)))
        }
    }
}

pub fn mkstemp(engine: &mut Engine, args: &Args) -> Outcome {
    if engine.check_count(args, 1, 1)? { create(engine, args) } else { Ok(()) }
}

fn create(engine: &mut Engine, args: &Args) -> Outcome {
    engine.forbid_in_sandbox(args, "creating a file")?;
    match engine.host.create_temporary(args.get(1)) {
        Ok(name) => engine.push_quoted(&name),
        Err(error) => {
            let message =
                bytes!(args.get(0), ": cannot create tempfile `", args.get(1), "': ", host::reason(&error));
            engine.error(args.site(), &message)
        }
    }
}

pub fn maketemp(engine: &mut Engine, args: &Args) -> Outcome {
    if !engine.check_count(args, 1, 1)? {
        return Ok(());
    }
    let counts_warnings = engine.warnings_matter();
    let outcome = |policies: &Policies| {
        (policies.maketemp == Maketemp::Create, counts_warnings && policies.maketemp == Maketemp::PidWarn)
    };
    let describe = || format!("`{}` creates a file only in some dialects", excerpt(args.get(0)));
    engine.observe(Hazard::Maketemp, args.site(), outcome, describe)?;
    match engine.policies.maketemp {
        Maketemp::Create => return create(engine, args),
        Maketemp::PidWarn => engine.warn(args.location, b"recommend using mkstemp instead")?,
        Maketemp::Pid => {}
    }
    // The first byte always stays.
    let mut name = args.get(1).to_vec();
    let mut rest = engine.host.process_id;
    for byte in name.iter_mut().skip(1).rev().take_while(|byte| **byte == b'X') {
        *byte = b'0' + (rest % 10) as u8;
        rest /= 10;
    }
    engine.input.push(&name)
}
