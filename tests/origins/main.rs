//! Tests that reports name the exact place, with GNU m4 as the oracle. `program.rs` describes the programs.
//! `ORIGIN_PROGRAMS=10000 cargo test --test origins` tries more of them.

mod program;

use std::collections::BTreeMap;
use std::io;
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use m4_conformance::locate;
use m4_conformance::run::{Ending, Job, Run};
use m4_conformance::trial::{self, trial};
use polym4::{Processor, Profile};
use program::{MAIN, Place, Program, SITE_KINDS};

/// Runs `files` under GNU m4, after `prelude`. Returns `None` if the run fails, since a program can pass code
/// around so often that it does not end in time.
fn run_gnu(prelude: &str, files: &[(String, String)]) -> Result<Option<Run>> {
    let job = Job::new(["-", MAIN], prelude);
    let job = files.iter().fold(job, |job, (name, text)| job.with_file(name, text.clone()));
    Ok(Some(locate::gnu()?.run(&job)?).filter(|run| run.ending == Ending::Status(0)))
}

fn processor(program: &Program) -> Processor {
    program.files.iter().fold(Processor::default(), |m4, (name, text)| m4.file(name.clone(), text.clone()))
}

/// Tests each program with `test`, which returns how many places it has compared.
fn for_each_program(min_places_each: usize, test: impl Fn(&Program) -> Result<usize>) -> Result<()> {
    let count = std::env::var("ORIGIN_PROGRAMS").map_or(Ok(300), |count| count.parse())?;
    let mut places = 0;
    for seed in 0..count {
        let program = program::generate(seed);
        let texts =
            || program.files.iter().map(|(name, text)| format!("--- {name}\n{text}\n")).collect::<String>();
        places += test(&program).with_context(|| format!("seed {seed}\n{}", texts()))?;
    }
    ensure!(places >= min_places_each * count as usize, "only {places} places were compared");
    println!("{places} places in {count} programs");
    Ok(())
}

/// Each site that ran has one finding, with its line, its columns and its count. No other place has one.
fn findings_are_at_the_sites_that_ran(program: &Program) -> Result<usize> {
    let Some(twin) = run_gnu(&program.twin_prelude, &program.twin_files)? else { return Ok(0) };
    let mut expected = BTreeMap::new();
    for number in
        String::from_utf8(twin.errors)?.split(['<', '>']).filter_map(|text| text.parse::<usize>().ok())
    {
        let (place, kind) = &program.sites[number];
        let (builtin, _, rule) = SITE_KINDS[*kind];
        *expected
            .entry((place.clone(), place.line, place.column + builtin.len(), rule.to_owned()))
            .or_default() += 1;
    }
    let report = processor(program).run().file(MAIN).check(&[Profile::FREEBSD])?;
    let mut found = BTreeMap::new();
    for finding in
        report.findings().iter().filter(|finding| SITE_KINDS.iter().any(|kind| kind.2 == finding.rule()))
    {
        let file = String::from_utf8(finding.file().to_vec())?;
        let place = Place { file, line: finding.line(), column: finding.column() };
        if !finding.has_run() {
            let is_site = program.sites.iter().any(|(site, _)| *site == place);
            let has_run = expected.keys().any(|(site, ..)| *site == place);
            ensure!(is_site && !has_run, "a note on code that did not run is at {place:?}");
            continue;
        }
        found.insert(
            (place, finding.end_line(), finding.end_column(), finding.rule().to_owned()),
            finding.count(),
        );
    }
    ensure!(found == expected, "expected {expected:#?}\nfound {found:#?}");
    Ok(expected.len())
}

/// `--why` names the place of a marker and its first line in GNU m4's output, and `--why-line` of that line names
/// the marker's line too.
fn answers_name_the_markers(program: &Program) -> Result<usize> {
    const MARKERS_PER_PROGRAM: usize = 4;
    let Some(run) = run_gnu("", &program.files)? else { return Ok(0) };
    let output = String::from_utf8_lossy(&run.output);
    let in_output =
        program.markers.iter().filter_map(|(place, word)| Some((place, word, output.find(word)?)));
    let (step, mut compared) = (1 + in_output.clone().count() / MARKERS_PER_PROGRAM, 0);
    for (Place { file, line, column }, word, offset) in in_output.step_by(step) {
        let output_line = 1 + output[..offset].matches('\n').count();
        let answer = |m4: Processor| anyhow::Ok(m4.run().file(MAIN).expand(io::sink())?.why().to_owned());

        let for_text = answer(processor(program).why(word.clone()))?;
        let start = format!(
            "`{word}' on line {output_line} of the output comes from\n  text at {file}:{line}:{column}"
        );
        ensure!(
            for_text.strip_prefix(&start).is_some_and(|rest| rest.starts_with(['\n', ','])),
            "{start}\n{for_text}"
        );
        let more = for_text
            .lines()
            .last()
            .and_then(|last| last.split(" appears ").nth(1)?.split(' ').next()?.parse().ok());
        let count = for_text.matches("of the output comes from").count() + more.unwrap_or(0);
        ensure!(count == output.matches(word).count(), "`{word}' is counted wrongly\n{for_text}");

        let for_line = answer(processor(program).why_line(output_line as u64).show_all(true))?;
        let is_explained = offset - output[..offset].rfind('\n').unwrap_or(0) < 4000;
        ensure!(
            !is_explained || for_line.contains(&format!("text at {file}:{line}:")),
            "`{word}' is missing\n{for_line}"
        );
        compared += 1;
    }
    Ok(compared)
}

fn main() -> ExitCode {
    trial::run(vec![
        trial("origins::findings", || for_each_program(8, findings_are_at_the_sites_that_ran)),
        trial("origins::why", || for_each_program(2, answers_name_the_markers)),
    ])
}
