//! Loads the cases to judge: the manual's examples, with our notes on them, and our own cases.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use regex::bytes::Regex;

use crate::extract::{Example, LOST, extract};
use crate::locate::{self, EDITION};
use crate::profile::Profile;
use crate::run::{Ending, Job, Run};
use crate::{data_path, digest};

/// The file that has the name and digest of each example in edition [`EDITION`] of the manual.
pub const INDEX: &str = "manual-index.txt";

/// One input for an m4, with its expected result.
pub struct Case {
    /// A unique name, such as `manual::diversions::undivert::3`.
    pub name: String,
    /// Where the case is written: a file or a section of the manual, and a line.
    pub place: String,
    /// The row of the summary table in which the case is counted.
    pub section: String,
    /// A digest of the text of the case, by which it is recognised in other editions of the manual.
    pub digest: String,
    /// The home profile of the case, which is the one that the expected result is for.
    pub home: Profile,
    /// The run to make, without any option that chooses a profile.
    pub job: Job,
    pub expected: Run,
    /// Patterns for text that varies from run to run. A group named `keep` is not removed.
    masks: Vec<Regex>,
    /// The reason why the case is not run, or `None` if it is run.
    pub skip: Option<String>,
    /// Whether the case is only in another edition of the manual, so that our data files do not cover it.
    pub is_from_other_edition: bool,
}

impl Case {
    fn new(name: String, place: String, section: String, example: &Example) -> Case {
        let mut case = Case {
            name,
            place,
            section,
            digest: digest(
                &[&example.commands.concat(), &example.input, &example.output, &example.errors]
                    .map(String::as_bytes),
            ),
            home: Profile::Gnu,
            job: Job::new(["-d"], example.input.clone()),
            expected: Run {
                output: example.output.clone().into(),
                errors: example.errors.clone().into(),
                ending: Ending::Status(example.status),
            },
            masks: Vec::new(),
            skip: None,
            is_from_other_edition: false,
        };
        match &example.commands[..] {
            [] if example.input.is_empty() => case.skip = Some("shows only a result".to_owned()),
            [] => {}
            [command] if command.contains('|') => {
                let (chosen, words): (Vec<_>, Vec<_>) =
                    command.split(' ').partition(|word| word.starts_with("--profile="));
                case.home = chosen.last().and_then(|word| Profile::chosen_by(word)).unwrap_or(Profile::Gnu);
                case.job = Job { script: Some(words.join(" ")), arguments: Vec::new(), ..case.job }
            }
            [command, ..] if command.split(' ').next() != Some("m4") => {
                case.skip = Some("is not a run of m4".to_owned())
            }
            _ if example.input.is_empty() && example.output.is_empty() && example.errors.is_empty() => {
                case.skip = Some("shows only how to call m4".to_owned());
            }
            [command] => {
                let words = command.split_whitespace().skip(1);
                case.home = words.clone().filter_map(Profile::chosen_by).last().unwrap_or(Profile::Gnu);
                case.job.arguments =
                    words.filter(|word| Profile::chosen_by(word).is_none()).map(str::to_owned).collect();
            }
            _ => case.skip = Some("has several command lines".to_owned()),
        }
        case
    }

    /// Returns the result without the text that varies from run to run.
    pub fn mask(&self, run: Run) -> Run {
        let mask = |text| {
            self.masks
                .iter()
                .fold(text, |text: Vec<u8>, mask| mask.replace_all(&text, &b"${keep}"[..]).into_owned())
        };
        Run { output: mask(run.output), errors: mask(run.errors), ending: run.ending }
    }

    /// Returns whether a result, to which [`Case::mask`] was applied, is the documented one.
    pub fn is_met_by(&self, run: &Run) -> bool {
        let [expected, run] =
            [self.mask(self.expected.clone()), run.clone()].map(|run| match self.is_from_other_edition {
                true => Run {
                    output: with_loose_spacing(&run.output),
                    errors: with_loose_spacing(&run.errors),
                    ..run
                },
                false => run,
            });
        let lines =
            |text: &[u8]| String::from_utf8_lossy(text).split('\n').map(str::to_owned).collect::<Vec<_>>();
        let (wanted, found) = (lines(&expected.errors), lines(&run.errors));
        let line_matches = |(wanted, found): (&String, &String)| {
            wanted
                .strip_suffix(LOST)
                .map_or(wanted == found, |start| found.len() > start.len() && found.starts_with(start))
        };
        // A manual rarely states the status, and `manual-statuses.txt` covers only one edition.
        let ending_matches = expected.ending == run.ending
            || self.is_from_other_edition && matches!(run.ending, Ending::Status(_));
        ending_matches
            && (&expected.output, wanted.len()) == (&run.output, found.len())
            && wanted.iter().zip(&found).all(line_matches)
    }

    /// Applies a note, which adds to an example what the manual says only in its prose.
    fn note(&mut self, kind: &str, text: &str) -> Result<()> {
        match kind {
            "status" => self.expected.ending = Ending::Status(text.parse()?),
            "option" => self.job.arguments.push(text.to_owned()),
            "skip" => self.skip = Some(text.to_owned()),
            "mask" => self.masks.push(Regex::new(text)?),
            "drop" => {
                let without = |bytes: &[u8]| String::from_utf8_lossy(bytes).replace(text, "").into_bytes();
                (self.job.input, self.expected.output) =
                    (without(&self.job.input), without(&self.expected.output));
            }
            _ => bail!("unknown note `{kind}'"),
        }
        Ok(())
    }
}

/// Returns `text` with spaces for tabs and no spaces at the ends of lines, as some editions show it.
fn with_loose_spacing(text: &[u8]) -> Vec<u8> {
    let text = String::from_utf8_lossy(text).replace('\t', " ");
    text.split('\n').map(str::trim_end).collect::<Vec<_>>().join("\n").into_bytes()
}

/// Returns the lines of a data file that are not comments, each split at spaces into exactly `fields`
/// fields. The last field takes the rest of the line.
pub fn records(name: impl AsRef<Path>, fields: usize) -> Result<Vec<Vec<String>>> {
    let path = data_path("").join(name);
    let text = fs::read_to_string(&path).with_context(|| format!("cannot read {}", path.display()))?;
    let split = |line: &str| {
        let record: Vec<_> = line.splitn(fields, ' ').map(str::to_owned).collect();
        ensure!(record.len() == fields, "{}: expected {fields} fields in `{line}'", path.display());
        Ok(record)
    };
    text.lines().filter(|line| !line.is_empty() && !line.starts_with('#')).map(split).collect()
}

/// Marks as skipped the cases that the file `list` names. Each line has a name and a reason.
pub fn skip_listed(cases: &mut [Case], list: &Path) -> Result<()> {
    for record in records(list, 2)? {
        let case = cases.iter_mut().find(|case| case.name == record[0]);
        case.with_context(|| format!("{}: there is no case {}", list.display(), record[0]))?
            .note("skip", &record[1])?;
    }
    Ok(())
}

/// Returns a title as part of a test name: in lower case, with `_` between its words.
fn slug(title: &str) -> String {
    let words =
        title.split(|character: char| !character.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join("_").to_lowercase()
}

/// Makes cases of the examples of one section. An example that starts with `$ cat NAME` supplies the
/// file NAME to the others. `place` describes where a line is.
fn section_cases(
    prefix: &str,
    section: &str,
    examples: &[Example],
    place: impl Fn(usize) -> String,
) -> Vec<Case> {
    let file = |example: &Example| {
        let name =
            example.commands.first()?.strip_prefix("cat ").filter(|name| !name.starts_with("examples/"))?;
        Some((name.to_owned(), format!("{}{}", example.input, example.output).into_bytes()))
    };
    let case = |(number, example): (usize, &Example)| {
        let mut case =
            Case::new(format!("{prefix}::{number}"), place(example.line), section.to_owned(), example);
        case.job.files = examples.iter().filter_map(file).collect();
        if file(example).is_some() {
            case.skip = Some("shows a file, which the examples beside it are given".to_owned());
        }
        case
    };
    (1..).zip(examples).map(case).collect()
}

/// The cases that were found in a manual.
pub struct Manual {
    pub cases: Vec<Case>,
    /// A warning for the user if the manual is not edition [`EDITION`].
    pub caveat: Option<String>,
}

/// Reads the manual at `path`, and makes a case of each example.
pub fn manual(path: &Path) -> Result<Manual> {
    let text = locate::read_manual(path)?;
    let edition = regex::Regex::new(r"GNU\s+M4\s+\(version\s+([\d.]+\w*)")?
        .captures(&text)
        .map(|found| found[1].to_owned());
    let is_known_edition = edition.as_deref() == Some(EDITION);
    let mut cases = Vec::new();
    for examples in extract(&text).chunk_by(|one, next| one.section == next.section) {
        let Example { chapter, section, .. } = &examples[0];
        let mut path: Vec<_> =
            ["manual", chapter, section].map(slug).into_iter().filter(|part| !part.is_empty()).collect();
        path.dedup();
        cases.extend(section_cases(&path.join("::"), section, examples, |line| {
            format!("the manual, section {section}, line {line}")
        }));
    }
    if !is_known_edition {
        let names: HashMap<_, _> =
            records(INDEX, 2)?.into_iter().map(|record| (record[1].clone(), record[0].clone())).collect();
        let home = edition.as_ref().and_then(|edition| Profile::named(&format!("gnu-{edition}")));
        for case in &mut cases {
            case.is_from_other_edition = !names.contains_key(&case.digest);
            if case.is_from_other_edition && case.home == Profile::Gnu {
                case.home = home.unwrap_or(Profile::Gnu);
            }
            case.name = names
                .get(&case.digest)
                .cloned()
                .unwrap_or_else(|| case.name.replacen("manual", "other_edition", 1));
        }
    }
    let statuses = records("manual-statuses.txt", 2)?
        .into_iter()
        .map(|record| vec![record[0].clone(), "status".to_owned(), record[1].clone()]);
    for note in records("manual-notes.txt", 3)?.into_iter().chain(statuses) {
        // An example that another edition has changed still needs what its prose implies.
        let changed = note[0].replacen("manual", "other_edition", 1);
        cases
            .iter_mut()
            .filter(|case| case.name == note[0] || case.name == changed && note[1] != "status")
            .try_for_each(|case| case.note(&note[1], &note[2]))?;
    }
    for case in
        cases.iter_mut().filter(|case| case.job.arguments.iter().any(|argument| argument == "examples"))
    {
        case.job.examples = Some(locate::examples()?);
    }
    let foreign = cases.iter().filter(|case| case.is_from_other_edition).count();
    let caveat = (!is_known_edition).then(|| {
        let edition = edition.map_or("of an unknown edition".to_owned(), |edition| format!("edition {edition}"));
        format!("this manual is {edition}, and our data files are for {EDITION}; {foreign} of its {} examples are new, and are judged by their documented output and errors alone", cases.len())
    });
    Ok(Manual { cases, caveat })
}

/// Returns our own cases, from the files `cases/FOLDER/BEHAVIOUR.txt`.
pub fn own_cases() -> Result<Vec<Case>> {
    let sorted = |folder: &Path| -> Result<Vec<PathBuf>> {
        let mut paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
        paths.sort();
        Ok(paths)
    };
    let stem = |path: &Path| path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    let mut cases = Vec::new();
    for folder in sorted(&data_path("cases"))? {
        for file in sorted(&folder)? {
            let (folder, name) = (stem(&folder), stem(&file));
            let examples = extract(&fs::read_to_string(&file)?);
            let place = |line| format!("conformance/cases/{folder}/{name}.txt:{line}");
            let found = section_cases(
                &format!("cases::{folder}::{}", slug(&name)),
                &format!("cases/{folder}"),
                &examples,
                place,
            );
            let runs: Vec<_> = found.into_iter().filter(|case| case.skip.is_none()).collect();
            ensure!(!runs.is_empty(), "{} has no example to run", file.display());
            cases.extend(runs);
        }
    }
    Ok(cases)
}
