//! The `m4-conformance` command.

use std::fs;
use std::io::{self, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use clap::{Parser, Subcommand};
use m4_conformance::differences::Differences;
use m4_conformance::differential::{self, Kind, Summary};
use m4_conformance::judge::Judge;
use m4_conformance::matrix::Matrix;
use m4_conformance::profile::Profile;
use m4_conformance::reference::Pairing;
use m4_conformance::run::M4;
use m4_conformance::suite::{self, Case};
use m4_conformance::{in_parallel, locate, memory, recordings};

/// Runs the examples of the GNU M4 manual, and our own cases, under each profile.
///
/// The status is 0 if all is as documented or listed, 1 if not, and 2 for trouble.
#[derive(Parser)]
#[command(version)]
struct Options {
    /// The m4 to judge [default: the one built beside this program]
    #[arg(long, global = true, value_name = "PATH")]
    m4: Option<PathBuf>,
    /// The manual, as Info or plain text [default: M4_MANUAL, the installed one, or Debian's]
    #[arg(long, global = true, value_name = "PATH")]
    manual: Option<PathBuf>,
    /// Take only the cases whose name contains TEXT
    #[arg(long, global = true, value_name = "TEXT")]
    only: Option<String>,
    /// Skip the cases that FILE lists, each on a line with its reason
    #[arg(long, global = true, value_name = "FILE")]
    except: Option<PathBuf>,
    /// The profiles to judge under [default: all, and gnu for generate]. Under gnu and traditional, any m4 will do
    #[arg(long, global = true, value_delimiter = ',')]
    profile: Vec<Profile>,
    /// Write the matrix as Markdown too
    #[arg(long, value_name = "FILE")]
    markdown: Option<PathBuf>,
    /// Write every verdict as JSON too
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
    #[command(subcommand)]
    command: Option<Action>,
}

#[derive(Subcommand)]
enum Action {
    /// Print the examples that the manual has, without running them
    List,
    /// Show each case on which two profiles differ, with the cause
    Diff { left: Profile, right: Profile },
    /// Rewrite the list of differences, for review
    Update,
    /// Try generated programs, and shrink each that fails
    Generate {
        /// The real program to hold the profile to [default: M4_REFERENCE, or GNU m4]
        #[arg(long, value_name = "PATH")]
        reference: Option<PathBuf>,
        /// What to try [default: all]
        #[arg(long, value_delimiter = ',')]
        kind: Vec<Kind>,
        /// The first seed
        #[arg(long, default_value_t = 0)]
        seed: u64,
        /// How many programs of each kind
        #[arg(long, default_value_t = 1000)]
        count: u64,
    },
    /// Run our cases and generated programs under Valgrind, and fail on any memory error
    Memory,
    /// Rewrite the recordings of the real program that a profile follows
    Record {
        /// That program
        #[arg(long, value_name = "PATH")]
        reference: PathBuf,
    },
}

fn main() -> ExitCode {
    let options = Options::parse();
    let out = &mut io::stdout().lock();
    let passed = match &options.command {
        None => options.print_matrix(out),
        Some(Action::List) => options.list(out),
        Some(Action::Diff { left, right }) => options.diff(out, [*left, *right]),
        Some(Action::Update) => options.update(out),
        Some(Action::Memory) => options.check_memory(out),
        Some(Action::Record { reference }) => options.record(reference),
        Some(Action::Generate { reference, kind, seed, count }) => {
            options.generate(out, reference.as_deref(), kind, *seed..seed.saturating_add(*count))
        }
    };
    passed.map(|passed| ExitCode::from(u8::from(!passed))).unwrap_or_else(|error| {
        if error.downcast_ref::<io::Error>().is_none_or(|error| error.kind() != io::ErrorKind::BrokenPipe) {
            eprintln!("m4-conformance: {error:#}");
        }
        ExitCode::from(2)
    })
}

impl Options {
    fn m4(&self) -> Result<M4> {
        match &self.m4 {
            Some(path) => M4::new(path),
            None => M4::new(&std::env::current_exe()?.with_file_name("m4"))
                .context("run `cargo build' first, or give --m4"),
        }
    }

    fn manual(&self) -> Result<suite::Manual> {
        let manual = suite::manual(&self.manual.clone().map_or_else(locate::manual, Ok)?)?;
        manual.caveat.iter().for_each(|caveat| eprintln!("m4-conformance: {caveat}"));
        Ok(manual)
    }

    /// The cases, and whether they are all that our records are about.
    fn cases(&self) -> Result<(Vec<Case>, bool)> {
        let suite::Manual { mut cases, caveat } = self.manual()?;
        ensure!(!cases.is_empty(), "the manual has no examples");
        cases.extend(suite::own_cases()?);
        if let Some(list) = &self.except {
            suite::skip_listed(&mut cases, &std::path::absolute(list)?)?;
        }
        cases.retain(|case| self.only.as_ref().is_none_or(|text| case.name.contains(text)));
        ensure!(!cases.is_empty(), "no case has such a name");
        Ok((cases, caveat.is_none() && self.only.is_none() && self.except.is_none()))
    }

    fn print_matrix(&self, out: &mut dyn Write) -> Result<bool> {
        let profiles = if self.profile.is_empty() { &Profile::ALL } else { &self.profile[..] };
        let (judge, (cases, is_whole)) = (Judge::new(self.m4()?, profiles)?, self.cases()?);
        let matrix = Matrix::new(&judge, &cases, profiles);
        for (path, text) in [(&self.markdown, matrix.markdown()), (&self.json, matrix.json())] {
            path.iter().try_for_each(|path| {
                fs::write(path, &text).with_context(|| format!("cannot write {}", path.display()))
            })?;
        }
        let mut failures = matrix.failures();
        if is_whole {
            failures.extend(
                judge
                    .differences
                    .orphans(&cases)
                    .iter()
                    .map(|name| format!("FAILED {name}: it is listed, but there is no such case")),
            );
        }
        failures.iter().try_for_each(|failure| writeln!(out, "{failure}"))?;
        matrix.skipped().iter().try_for_each(|skipped| writeln!(out, "skipped {skipped}"))?;
        writeln!(out, "\n{}\n{} failed", matrix.text(), failures.len())?;
        Ok(failures.is_empty())
    }

    fn list(&self, out: &mut dyn Write) -> Result<bool> {
        let cases = self.manual()?.cases;
        for case in &cases {
            writeln!(
                out,
                "{} ({}){}",
                case.name,
                case.place,
                case.skip.as_ref().map(|reason| format!(": {reason}")).unwrap_or_default()
            )?;
        }
        writeln!(out, "{} examples", cases.len())?;
        Ok(true)
    }

    fn diff(&self, out: &mut dyn Write, profiles: [Profile; 2]) -> Result<bool> {
        let (judge, (cases, _)) = (Judge::new(self.m4()?, &profiles)?, self.cases()?);
        let reports = in_parallel(&cases, |case| judge.contrast(case, profiles))
            .into_iter()
            .collect::<Result<Vec<_>>>()?;
        reports.iter().flatten().try_for_each(|report| writeln!(out, "{report}"))?;
        writeln!(out, "{} of {} cases differ", reports.iter().flatten().count(), cases.len())?;
        Ok(true)
    }

    fn update(&self, out: &mut dyn Write) -> Result<bool> {
        let (judge, (cases, is_whole)) = (Judge::new(self.m4()?, &Profile::ALL)?, self.cases()?);
        ensure!(is_whole, "the list is for all cases, and for the {} manual", locate::EDITION);
        let cells: Vec<_> =
            cases.iter().flat_map(|case| Profile::ALL.map(|profile| (case, profile))).collect();
        let (mut differences, mut is_explained) = (Differences::default(), true);
        for ((case, profile), entry) in
            cells.iter().zip(in_parallel(&cells, |&(case, profile)| judge.explain(case, profile)))
        {
            match entry {
                Ok(entry) => differences.0.extend(entry.map(|entry| ((case.name.clone(), *profile), entry))),
                Err(error) if *profile == case.home || is_explained => {
                    writeln!(out, "{error:#}")?;
                    is_explained = false;
                }
                Err(_) => {}
            }
        }
        if is_explained {
            differences.save(&cases[..cases.partition_point(|case| case.name.starts_with("manual"))])?;
            writeln!(out, "listed {} differences; review them with git diff", differences.0.len())?;
        }
        Ok(is_explained)
    }

    fn check_memory(&self, out: &mut dyn Write) -> Result<bool> {
        let (checker, mut inputs) = (memory::Checker::new(self.m4()?)?, memory::inputs()?);
        inputs.retain(|input| self.only.as_ref().is_none_or(|text| input.name.contains(text)));
        ensure!(!inputs.is_empty(), "no input has a name that contains the text of --only");
        let (mut clean, mut set_aside, mut failed) = (0, 0, 0);
        for (input, verdict) in inputs.iter().zip(in_parallel(&inputs, |input| checker.check(&input.job))) {
            match verdict? {
                memory::Verdict::Clean => clean += 1,
                memory::Verdict::SetAside => set_aside += 1,
                memory::Verdict::Fails(report) => {
                    failed += 1;
                    writeln!(out, "FAILED {}: {report}", input.name)?;
                }
            }
        }
        writeln!(out, "{clean} runs were clean, {set_aside} never end and were set aside, {failed} failed")?;
        ensure!(set_aside * 20 <= inputs.len(), "more than 5% of the inputs were set aside");
        Ok(failed == 0)
    }

    fn pairing(&self) -> Result<Pairing> {
        ensure!(self.profile.len() <= 1, "give one profile");
        Pairing::new(self.m4()?, self.profile.first().copied().unwrap_or(Profile::Gnu))
    }

    fn record(&self, reference: &Path) -> Result<bool> {
        recordings::record(&self.pairing()?, &M4::new(reference)?).map(|()| true)
    }

    fn generate(
        &self,
        out: &mut dyn Write,
        reference: Option<&Path>,
        kinds: &[Kind],
        seeds: Range<u64>,
    ) -> Result<bool> {
        let pairing = self.pairing()?;
        let reference = reference.map_or_else(|| locate::reference(pairing.profile), M4::new)?;
        let mut passed = true;
        for kind in if kinds.is_empty() { Kind::all_for(pairing.profile) } else { kinds.to_vec() } {
            let Summary { agreed, set_aside, failed, failures } =
                differential::try_seeds(kind, &pairing, &reference, seeds.clone())?;
            failures.iter().try_for_each(|failure| writeln!(out, "{failure}"))?;
            writeln!(out, "{kind:?}: {agreed} agreed, {set_aside} did not apply, {failed} failed")?;
            passed &= failed == 0;
        }
        Ok(passed)
    }
}
