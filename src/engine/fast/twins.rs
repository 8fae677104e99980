//! Compares every fast path with its twin, the plain code, on generated programs.
//!
//! Each program is cut into several operands, with options between them. It runs once with all shortcuts
//! off, and once with a random [`Tuning`], whose buffers are often so small that their edges are met.
//! `TWIN_PROGRAMS=100000 cargo test twins` tries more programs.

use std::io;
use std::rc::Rc;

use fastrand::Rng;
use m4_conformance::differential::shrink;
use m4_conformance::generate::{self, Flavour};
use m4_conformance::run::Job;

use crate::engine::base::Tuning;
use crate::engine::{Args, Body, Location, Needs, Origin, Outcome, Source, View, Watcher};
use crate::processor::{End, Sinks, Step};
use crate::text::{continues_word, find, is_word};
use crate::{Processor, Profile, Report};

/// How a job is run, apart from the tuning.
#[derive(Clone, Copy, Debug)]
struct Setup {
    profile: Profile,
    /// Chooses where the input is cut into operands, and the options between them.
    operand_seed: u64,
    has_watchers: bool,
}

/// Everything that a run shows, in a form that is easy to read in a failure.
#[derive(Debug, PartialEq)]
struct Results {
    output: String,
    status: u8,
    diagnostics: Vec<String>,
    findings: Vec<String>,
    why: String,
}

fn plain_tuning() -> Tuning {
    Tuning {
        vectors: false,
        fast_paths: false,
        shortest_list: usize::MAX,
        spill_threshold: usize::MAX,
        ..Tuning::default()
    }
}

fn random_tuning(random: &mut Rng) -> Tuning {
    let mut pick = |sizes: &[usize]| sizes[random.usize(..sizes.len())];
    Tuning {
        vectors: pick(&[0, 1, 1, 1]) == 1,
        fast_paths: pick(&[0, 1, 1, 1, 1, 1, 1, 1]) == 1,
        chunk_size: pick(&[1, 2, 7, 33, 100, 4096, 4096, 4096]),
        input_growth: pick(&[0, 1, 31, 4096]),
        arena_growth: pick(&[0, 1, 31, 70, 4096]),
        output_buffer_size: pick(&[1, 31, 33, 100, 4096]),
        shortest_list: pick(&[1, 3, 4, 16]),
        spill_threshold: pick(&[0, 20, 1 << 20, 1 << 20]),
    }
}

/// Returns an option that may stand between two operands, and is likely to affect a word of `input`.
fn random_option(random: &mut Rng, input: &[u8]) -> Step {
    let words: Vec<_> = input.split(|&byte| !continues_word(byte)).filter(|run| is_word(run)).collect();
    let name = random.choice(words).unwrap_or(b"word").to_vec();
    match random.u8(..5) {
        0 | 1 => Step::SyncLines,
        2 => Step::Trace(name),
        3 => Step::Undefine(name),
        _ => Step::Define(
            name,
            random.choice(["", "1", "<$1>\n", "a longer text, with $# and\n$@"]).unwrap().into(),
        ),
    }
}

/// Runs a job. Returns `None` if the run met the memory limit, the one thing that tuning may change.
fn run(job: &Job, setup: Setup, tuning: Tuning) -> Option<Results> {
    let mut m4 = Processor::new(setup.profile)
        .sync_lines(job.arguments.iter().any(|argument| argument == "-s"))
        .expansion_limit(5000)
        .memory_limit(4 << 20)
        .lint(setup.has_watchers)
        .backtrace(setup.has_watchers);
    if setup.has_watchers {
        m4 = m4.why("a").why_line(1 + setup.operand_seed % 4);
    }
    m4 = job.files.iter().fold(m4, |m4, (name, text)| m4.file(name.clone(), text.clone()));
    m4.settings.tuning = tuning;

    let (mut run, mut rest, mut random) = (m4.run(), &job.input[..], Rng::with_seed(setup.operand_seed));
    for _ in 0..random.usize(..3) {
        // A line that ends like this is seldom inside a string or a call.
        let is_cut = |&end: &usize| rest[..end].ends_with(b")\n") || rest[..end].ends_with(b"dnl\n");
        let end = random.choice((0..rest.len()).filter(is_cut).collect::<Vec<_>>()).unwrap_or(0);
        run = run.input("first", rest.split_off(..end).unwrap()).step(random_option(&mut random, &job.input));
    }
    let mut output = Vec::new();
    let run = run.input("last", io::Cursor::new(rest));
    let result = if setup.has_watchers { run.check(&Profile::REAL) } else { run.expand(&mut output) };
    let report: Report = result.unwrap_or_else(|error| error.report().clone());

    let last_message = report.diagnostics().last().map_or(&[][..], |last| last.message());
    (!last_message.starts_with(b"memory limit")).then(|| Results {
        output: output.escape_ascii().to_string(),
        status: report.status(),
        diagnostics: report.diagnostics().iter().map(|diagnostic| format!("{diagnostic:?}")).collect(),
        findings: report.findings().iter().map(ToString::to_string).collect(),
        why: report.why().to_owned(),
    })
}

fn program_count() -> u64 {
    std::env::var("TWIN_PROGRAMS").map_or(4000, |count| count.parse().expect("a number"))
}

/// Runs generated programs under the two tunings that `tunings` returns, and panics if the results differ.
fn compare_generated(share: u64, has_watchers: bool, tunings: impl Fn(&mut Rng) -> [Tuning; 2]) {
    let count = program_count() / share;
    let mut compared = 0;
    for seed in 0..count {
        let mut random = Rng::with_seed(seed);
        let profile = if random.bool() { Profile::GNU } else { random.choice(Profile::ALL).unwrap() };
        let profile = profile.with_policy("errors", "lenient").unwrap();
        let (setup, tunings) =
            (Setup { profile, operand_seed: random.u64(..), has_watchers }, tunings(&mut random));
        let results = |job: &Job| tunings.map(|tuning| run(job, setup, tuning));
        let differ = |job: &Job| matches!(results(job), [Some(one), Some(other)] if one != other);
        let job =
            if seed % 2 == 0 { generate::program(seed, Flavour::Anything) } else { generate::library(seed) };
        let [Some(one), Some(other)] = results(&job) else { continue };
        if one != other {
            let small = shrink(job, differ);
            let texts = [&small.input].into_iter().chain(small.files.iter().map(|(_, text)| text));
            let texts: Vec<_> = texts.map(|text| text.escape_ascii().to_string()).collect();
            let (name, arguments) = (profile.name, &small.arguments);
            panic!(
                "seed {seed}, {name}, {arguments:?}, {:?}\n{texts:#?}\n{:#?}",
                tunings[1],
                results(&small)
            );
        }
        compared += 1;
    }
    assert!(compared > count * 97 / 100, "only {compared} of {count} programs were compared");
}

/// A watcher that panics unless each byte of the arguments and of the output is the byte at its origin.
#[derive(Default)]
struct OriginChecker {
    bytes_from_files: usize,
}

impl OriginChecker {
    fn check(&mut self, view: &View, text: &[u8], origin: Origin) {
        match &view.sources[origin.source] {
            Source::File(_) => self.bytes_from_files += text.len(),
            Source::Unknown => panic!("`{}` has no origin", text.escape_ascii()),
            _ => return,
        }
        assert!(
            view.sources.text_from(origin).starts_with(text),
            "`{}` is not at {origin:?}",
            text.escape_ascii()
        );
    }
}

impl Watcher for OriginChecker {
    fn needs(&self) -> Needs {
        Needs { origins: true, expansions: true, output: true, sync_lines: true, ..Needs::default() }
    }

    fn expanding(&mut self, view: &View, _: Option<&Rc<Body>>, args: &Args) -> Outcome {
        let stretches = (0..=args.count).flat_map(|index| args.argument(index).passage.stretches());
        stretches.for_each(|(text, origin)| self.check(view, text, origin));
        Ok(())
    }

    fn wrote(&mut self, view: &View, _: i32, text: &[u8], origin: Origin, _: Location) -> Outcome {
        self.check(view, text, origin);
        Ok(())
    }
}

/// Takes `translit` out of a program, since it is the one builtin that changes bytes and keeps their origins.
fn without_translit(program: &[u8]) -> Vec<u8> {
    let mut program = program.to_vec();
    while let Some(start) = find(&program, b"translit") {
        program.splice(start..start + b"translit".len(), *b"shift");
    }
    program
}

#[test]
fn each_byte_is_the_byte_at_its_origin_under_any_tuning() {
    let mut checker = OriginChecker::default();
    for seed in 0..program_count() / 2 {
        let mut random = Rng::with_seed(seed);
        let profile = random.choice(Profile::ALL).unwrap().with_policy("errors", "lenient").unwrap();
        let job =
            if seed % 2 == 0 { generate::program(seed, Flavour::Anything) } else { generate::library(seed) };
        let mut m4 = Processor::new(profile).sync_lines(random.bool()).expansion_limit(3000);
        m4 = job.files.iter().fold(m4, |m4, (name, text)| m4.file(name.clone(), without_translit(text)));
        m4.settings.tuning = random_tuning(&mut random);
        let (input, sinks) = (without_translit(&job.input), Sinks::new(io::sink(), |_| Ok(())));
        m4.run().input("input", &input[..]).execute(sinks, End::Expand, Some(&mut checker));
    }
    assert!(checker.bytes_from_files > 100_000, "only {} bytes were checked", checker.bytes_from_files);
}

#[test]
fn tuning_changes_no_result() {
    compare_generated(1, false, |random| [plain_tuning(), random_tuning(random)]);
}

#[test]
fn watchers_are_told_the_same_with_and_without_the_fast_loop() {
    compare_generated(4, true, |random| {
        let tuning = random_tuning(random);
        [false, true].map(|fast_paths| Tuning { fast_paths, ..tuning })
    });
}
