//! Holds every fast path to its plain twin, on generated programs.

use std::io;

use m4_conformance::generate::{self, Flavour};
use m4_conformance::run::Job;

use crate::engine::base::Tuning;
use crate::{Diagnostic, Processor, Profile};

const PLAIN: Tuning = Tuning {
    vectors: false,
    fast_paths: false,
    chunk: 1 << 16,
    shortest_list: usize::MAX,
    calls_before_plan: u8::MAX,
    spill_at: usize::MAX,
};

fn run(job: &Job, profile: Profile, tuning: Tuning) -> (String, u8, Vec<Diagnostic>) {
    let mut m4 =
        Processor::new(profile).sync_lines(job.arguments.contains(&"-s".to_owned())).expansion_limit(5000);
    m4 = job
        .files
        .iter()
        .fold(m4, |m4, (name, text)| m4.file(name.clone(), text.clone()))
        .memory_limit(4 << 20);
    m4.settings.tuning = tuning;
    let mut output = Vec::new();
    let report = m4
        .expand("stdin", io::Cursor::new(&job.input), &mut output)
        .unwrap_or_else(|error| error.report().clone());
    (output.escape_ascii().to_string(), report.status(), report.diagnostics().to_vec())
}

#[test]
fn tuning_changes_no_result() {
    let count = std::env::var("TWIN_PROGRAMS").map_or(4000, |count| count.parse().expect("a number"));
    let mut compared = 0;
    for seed in 0..count {
        let mut random = fastrand::Rng::with_seed(seed);
        let tuning = Tuning {
            vectors: random.u8(..4) > 0,
            fast_paths: random.u8(..8) > 0,
            chunk: random.choice([1, 2, 7, 33, 100, 4096, 4096, 4096]).unwrap(),
            shortest_list: random.choice([1, 3, 4, 16]).unwrap(),
            calls_before_plan: random.choice([0, 0, 0, 1, 12]).unwrap(),
            spill_at: random.choice([0, 20, 1 << 20, 1 << 20]).unwrap(),
        };
        let profile =
            random.choice([Profile::GNU, Profile::GNU, Profile::GNU, Profile::POSIX, Profile::SYSV]).unwrap();
        let profile = profile.with_policy("errors", "lenient").unwrap();
        let differs = |job: &Job| {
            let results = [run(job, profile, PLAIN), run(job, profile, tuning)];
            // How much memory a run needs is the one thing that may differ.
            let is_refused = |(.., messages): &(_, _, Vec<Diagnostic>)| {
                messages.last().is_some_and(|last| last.message().starts_with(b"memory limit"))
            };
            (!results.iter().any(is_refused)).then(|| results[0] != results[1])
        };
        let job =
            if seed % 2 == 0 { generate::program(seed, Flavour::Anything) } else { generate::library(seed) };
        match differs(&job) {
            Some(true) => {
                let small = m4_conformance::differential::shrink(job, |job| differs(job) == Some(true));
                let (plain, tuned) = (run(&small, profile, PLAIN), run(&small, profile, tuning));
                let texts: Vec<_> =
                    [&small.input, &small.files[0].1].map(|text| text.escape_ascii().to_string()).into();
                panic!(
                    "seed {seed}, {}, {tuning:?}, {:?}\n{texts:#?}\n{plain:?}\n{tuned:?}",
                    profile.name, small.arguments
                );
            }
            result => compared += u64::from(result.is_some()),
        }
    }
    assert!(compared > count * 9 / 10);
}

#[test]
fn an_empty_string_at_the_end_of_a_plan_ends_a_word() {
    let job =
        Job::new(Vec::<String>::new(), "define(`last', `ifelse(1, 1, x)`'')define(`xy', `joined')last()y");
    assert_eq!(run(&job, Profile::GNU, Tuning { calls_before_plan: 0, ..Tuning::default() }).0, "xy");
}
