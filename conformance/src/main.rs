//! The `m4-conformance` command, which is the command line of the harness.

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
/// The exit status is 0 if every result is the documented one or is listed in differences.txt, 1 if
/// any is not, and 2 if the harness itself could not do its work.
#[derive(Parser)]
#[command(version)]
struct Options {
    /// The m4 to judge [default: the m4 in the same folder as this program]
    #[arg(long, global = true, value_name = "PATH")]
    m4: Option<PathBuf>,
    /// The GNU M4 manual, as Info or plain text [default: $M4_MANUAL, else the installed manual, else Debian's]
    #[arg(long, global = true, value_name = "PATH")]
    manual: Option<PathBuf>,
    /// Run only the cases whose name contains TEXT
    #[arg(long, global = true, value_name = "TEXT")]
    only: Option<String>,
    /// Skip the cases that FILE lists. Each line of FILE has the name of a case, a space and a reason
    #[arg(long, global = true, value_name = "FILE")]
    except: Option<PathBuf>,
    /// The profiles to judge under. Any m4 can be judged under gnu and traditional; the others need
    /// polym4 [default: every profile, but gnu for generate and record]
    #[arg(long, global = true, value_delimiter = ',')]
    profile: Vec<Profile>,
    /// Also write the table of results to FILE, as Markdown
    #[arg(long, value_name = "FILE")]
    markdown: Option<PathBuf>,
    /// Also write the verdict of every case to FILE, as JSON
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
    #[command(subcommand)]
    command: Option<Action>,
}

#[derive(Subcommand)]
enum Action {
    /// List the examples in the manual, without running them
    List,
    /// Show each case on which two profiles differ, with the policies that cause the difference
    Diff { left: Profile, right: Profile },
    /// Rewrite differences.txt from the current results, for you to review
    Update,
    /// Test generated programs, and shrink those that fail to small examples
    Generate {
        /// The real m4 to compare the profile with [default: $M4_REFERENCE, else GNU m4]
        #[arg(long, value_name = "PATH")]
        reference: Option<PathBuf>,
        /// The kinds of test to run [default: all that apply to the profile]
        #[arg(long, value_delimiter = ',')]
        kind: Vec<Kind>,
        /// The seed of the first program. Each further program takes the next number
        #[arg(long, default_value_t = 0)]
        seed: u64,
        /// How many programs of each kind to generate
        #[arg(long, default_value_t = 1000)]
        count: u64,
    },
    /// Run our cases and generated programs under Valgrind, and fail on any memory error
    Memory,
    /// Run the real m4 that a profile imitates, and rewrite the recordings of its results
    Record {
        /// The real m4 to record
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
    match passed {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::from(1),
        Err(error) => {
            let kind = error.downcast_ref::<io::Error>().map(io::Error::kind);
            if kind != Some(io::ErrorKind::BrokenPipe) {
                eprintln!("m4-conformance: {error:#}");
            }
            ExitCode::from(2)
        }
    }
}

/// Each method that carries out a subcommand returns whether everything passed.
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

    /// Returns the cases to run, and whether they are complete: no option left one out, and the manual
    /// is the edition that `differences.txt` is for.
    fn cases(&self) -> Result<(Vec<Case>, bool)> {
        let suite::Manual { mut cases, caveat } = self.manual()?;
        ensure!(!cases.is_empty(), "the manual has no examples");
        cases.extend(suite::own_cases()?);
        if let Some(list) = &self.except {
            suite::skip_listed(&mut cases, &std::path::absolute(list)?)?;
        }
        cases.retain(|case| self.only.as_ref().is_none_or(|text| case.name.contains(text)));
        ensure!(!cases.is_empty(), "no case has a name that contains the text of --only");
        Ok((cases, caveat.is_none() && self.only.is_none() && self.except.is_none()))
    }

    fn print_matrix(&self, out: &mut dyn Write) -> Result<bool> {
        let profiles = if self.profile.is_empty() { &Profile::ALL } else { &self.profile[..] };
        let (judge, (cases, is_complete)) = (Judge::new(self.m4()?, profiles)?, self.cases()?);
        let matrix = Matrix::new(&judge, &cases, profiles);
        for (path, text) in [(&self.markdown, matrix.markdown()), (&self.json, matrix.json())] {
            path.iter().try_for_each(|path| {
                fs::write(path, &text).with_context(|| format!("cannot write {}", path.display()))
            })?;
        }
        let mut failures = matrix.failures();
        if is_complete {
            failures.extend(
                judge.differences.names_without_case(&cases).iter().map(|name| {
                    format!("FAILED {name}: differences.txt lists it, but no case has that name")
                }),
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
        let (judge, (cases, is_complete)) = (Judge::new(self.m4()?, &Profile::ALL)?, self.cases()?);
        ensure!(
            is_complete,
            "update needs the {} manual, and cannot be used with --only or --except",
            locate::EDITION
        );
        let cells: Vec<_> =
            cases.iter().flat_map(|case| Profile::ALL.map(|profile| (case, profile))).collect();
        let (mut differences, mut is_explained) = (Differences::default(), true);
        for ((case, profile), entry) in
            cells.iter().zip(in_parallel(&cells, |&(case, profile)| judge.explain(case, profile)))
        {
            match entry {
                Ok(entry) => differences.0.extend(entry.map(|entry| ((case.name.clone(), *profile), entry))),
                // Print every failure of a case under its own profile, but of the others only the first.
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
        ensure!(self.profile.len() <= 1, "generate and record take only one --profile");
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
            // If no program applied, nothing was tested.
            passed &= failed == 0 && agreed > 0;
        }
        Ok(passed)
    }
}
