//! `divert`, `divnum` and `undivert`.

use std::io::Read;

use super::arithmetic::{forgives_non_number, number};
use crate::engine::{Args, Engine, Location, Outcome, highest_diversion};
use crate::host::{self, Asker};
use crate::profile::{Diversions, Hazard, UndivertFiles};
use crate::text::{bytes, excerpt, is_space, leading_integer};

pub fn divert(engine: &mut Engine, args: &Args) -> Outcome {
    engine.check_count(args, 0, 1)?;
    let Some(diversion) = number(engine, args, 1)? else { return Ok(()) };
    if diversion > highest_diversion(Diversions::Nine) {
        let describe = || format!("diversion {diversion} is above 9");
        engine.observe(Hazard::DiversionNumber, args.site(), |policies| policies.diversions, describe)?;
    }
    engine.output.divert(diversion)
}

pub fn divnum(engine: &mut Engine, args: &Args) -> Outcome {
    engine.check_count(args, 0, 0)?;
    engine.input.push_number(engine.output.current().into())
}

pub fn undivert(engine: &mut Engine, args: &Args) -> Outcome {
    if args.count == 0 {
        return engine.output.undivert_all();
    }
    for text in args.iter() {
        let leading = leading_integer(text);
        if leading.length < text.len() || text.first().copied().is_some_and(is_space) {
            let describe = || format!("`{}` is not the number of a diversion", excerpt(text));
            engine.observe(
                Hazard::UndivertFile,
                args.site(),
                |policies| policies.undivert_files,
                describe,
            )?;
            if engine.policies.undivert_files == UndivertFiles::Yes {
                copy_file(engine, args, text)?;
                continue;
            } else if !forgives_non_number(engine, args, text)? {
                continue;
            }
        }
        engine.output.undivert(leading.value as i32)?;
    }
    Ok(())
}

fn copy_file(engine: &mut Engine, args: &Args, name: &[u8]) -> Outcome {
    let mut reader = match engine.find_file(name, args.site(), Asker::Input)? {
        Ok(found) => found.reader,
        Err(error) => {
            return engine
                .error(args.site(), &bytes!("cannot undivert `", name, "': ", host::reason(&error)));
        }
    };
    let mut chunk = vec![0; 16 << 10];
    while !engine.output.is_discarding() {
        match reader.read(&mut chunk) {
            Ok(0) => break,
            Ok(length) => engine.output.write(&chunk[..length])?,
            Err(error) => {
                return Err(engine.fatal(
                    Location::NOWHERE,
                    &bytes!("error reading inserted file: ", host::reason(&error)),
                ));
            }
        }
    }
    Ok(())
}
