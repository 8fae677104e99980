//! `--fix`: applies the mends of a check to copies of the files, and keeps those that a further run proves.
//!
//! A *trial* runs the input with some mends applied. It passes if the run prints what it did before, and if the finding
//! of each of those mends is gone. All mends are tried at once, and a group that fails is split until the mends at
//! fault are found. The texts that come out have always passed a trial just as they are.

use std::collections::{BTreeMap, BTreeSet};
use std::mem;
use std::ops::Range;

use super::findings::{Change, Finding, Mend};

/// Mends that touch one another wait for the next pass. No sensible input needs more passes than this.
const MAX_PASSES: usize = 100;

/// Runs the input for [`fix`].
pub trait Trials {
    /// Checks the input with these texts in place of the files. Returns the findings, or `None` if the run's result is
    /// not the same as with the original texts.
    fn check(&mut self, texts: &[Vec<u8>]) -> Option<Vec<Finding>>;

    /// Returns the index among the texts of the file that is read under `name`, if that file may be edited.
    fn index_of(&self, name: &[u8]) -> Option<usize>;
}

/// How many findings were mended.
#[derive(Clone, Copy, Default)]
pub struct Counts {
    pub all: usize,
    /// How many of those are in code that did not run, so that a trial says little about their mends.
    pub idle: usize,
    /// How many further findings have mends, of which none has passed a trial.
    pub rejected: usize,
}

/// Whether `--fix` tries to mend a finding. It takes notes on code that did not run only if it `is_strict`.
pub fn is_wanted(finding: &Finding, is_strict: bool) -> bool {
    !finding.mends.is_empty() && (finding.has_run() || is_strict)
}

/// Mends `texts`, for which a check has made these `findings`.
pub fn fix(
    trials: &mut dyn Trials,
    texts: &mut Vec<Vec<u8>>,
    mut findings: Vec<Finding>,
    is_strict: bool,
) -> Counts {
    let mut counts = Counts::default();
    for _ in 0..MAX_PASSES {
        findings.retain(|finding| is_wanted(finding, is_strict));
        let mut pending = candidates(trials, findings);
        counts.rejected = pending.len();
        let mut pass = Pass { trials, texts, accepted: Vec::new(), proved: None };
        while !pending.is_empty() {
            let group = pass.without_conflicts(mem::take(&mut pending));
            pass.try_group(group, &mut pending);
            pending.retain(|candidate| !candidate.mends.is_empty());
        }
        let Pass { accepted, proved: Some(proved), .. } = pass else { break };
        counts.all += accepted.len();
        counts.idle += accepted.iter().filter(|candidate| !candidate.has_run).count();
        (*texts, findings) = proved;
    }
    counts
}

/// A finding, with the mends that have not failed yet. The last of those is tried next.
struct Candidate {
    file: usize,
    rule: &'static str,
    range: Range<usize>,
    has_run: bool,
    mends: Vec<Mend>,
    do_mends_escalate: bool,
}

impl Candidate {
    fn changes(&self) -> &[Change] {
        self.mends.last().map_or(&[], |mend| mend)
    }
}

/// Returns the findings that are in the files to edit, each once.
fn candidates(trials: &dyn Trials, findings: Vec<Finding>) -> Vec<Candidate> {
    let mut seen = BTreeSet::new();
    let candidate = |Finding { rule, place, has_run, mut mends, do_mends_escalate, .. }: Finding| {
        mends.reverse();
        let file =
            trials.index_of(&place.file).filter(|&file| seen.insert((file, place.offsets.start, rule)))?;
        Some(Candidate {
            file,
            rule,
            range: place.offsets,
            has_run: has_run != Some(false),
            mends,
            do_mends_escalate,
        })
    };
    findings.into_iter().filter_map(candidate).collect()
}

/// One pass over the findings of some texts.
struct Pass<'p> {
    trials: &'p mut dyn Trials,
    texts: &'p [Vec<u8>],
    accepted: Vec<Candidate>,
    /// The texts with the accepted mends applied, and the findings that are left in them.
    proved: Option<(Vec<Vec<u8>>, Vec<Finding>)>,
}

impl Pass<'_> {
    /// Drops the candidates whose changes touch those of an accepted or earlier candidate.
    fn without_conflicts(&self, mut candidates: Vec<Candidate>) -> Vec<Candidate> {
        let mut patch = Patch::of(&self.accepted);
        let fits: Vec<_> = candidates.iter().map(|candidate| patch.add(candidate)).collect();
        let mut fits = fits.into_iter();
        candidates.retain(|_| fits.next() == Some(true));
        candidates
    }

    /// Accepts as many of the `group` as pass a trial. The others go to `rejected`, without the mend that has failed.
    fn try_group(&mut self, mut group: Vec<Candidate>, rejected: &mut Vec<Candidate>) {
        let mut reject = |mut candidate: Candidate| {
            candidate.mends.pop();
            rejected.push(candidate);
        };
        let mut waiting = Vec::new();
        while !group.is_empty() {
            match self.trial(&group) {
                Some(Trial { texts, findings, is_gone }) if !is_gone.contains(&false) => {
                    self.accepted.append(&mut group);
                    self.proved = Some((texts, findings));
                }
                Some(Trial { is_gone, .. }) => {
                    let mut is_gone = is_gone.into_iter();
                    group.extract_if(.., |_| is_gone.next() == Some(false)).for_each(&mut reject);
                }
                None if group.len() == 1 && group[0].do_mends_escalate => group.clear(),
                None if group.len() == 1 => group.drain(..).for_each(&mut reject),
                None => waiting.push(group.split_off(group.len() / 2)),
            }
            if group.is_empty() {
                group = waiting.pop().unwrap_or_default();
            }
        }
    }

    /// Runs the input with the mends of `group` and the accepted ones. Returns `None` if the result has changed, or if
    /// the finding of an accepted mend is back.
    fn trial(&mut self, group: &[Candidate]) -> Option<Trial> {
        let patch = Patch::of(self.accepted.iter().chain(group));
        let (texts, moves): (Vec<_>, Vec<_>) =
            self.texts.iter().enumerate().map(|(file, text)| patch.apply(file, text)).unzip();
        let findings = self.trials.check(&texts)?;
        let key = |finding: &Finding| {
            Some((self.trials.index_of(&finding.place.file)?, finding.rule, finding.place.offsets.start))
        };
        let left: BTreeSet<_> = findings.iter().filter_map(key).collect();
        let is_gone = |&Candidate { file, rule, ref range, .. }: &Candidate| {
            let Range { start, end } = moves[file].cover(range);
            left.range((file, rule, start)..(file, rule, end)).next().is_none()
        };
        self.accepted.iter().all(is_gone).then_some(())?;
        Some(Trial { is_gone: group.iter().map(is_gone).collect(), texts, findings })
    }
}

/// A trial in which the run's result was unchanged.
struct Trial {
    texts: Vec<Vec<u8>>,
    findings: Vec<Finding>,
    /// For each candidate of the group, whether its finding is gone.
    is_gone: Vec<bool>,
}

/// Changes of which no two touch, by their file and offset. Several mends may share a change.
struct Patch<'p>(BTreeMap<(usize, usize), &'p Change>);

impl<'p> Patch<'p> {
    fn of(candidates: impl IntoIterator<Item = &'p Candidate>) -> Patch<'p> {
        let mut patch = Patch(BTreeMap::new());
        candidates.into_iter().for_each(|candidate| _ = patch.add(candidate));
        patch
    }

    /// Adds the changes of a candidate and returns true, unless one of them touches another change.
    fn add(&mut self, candidate: &'p Candidate) -> bool {
        let file = candidate.file;
        let fits = candidate.changes().iter().all(|new| {
            let before = self.0.range((file, 0)..=(file, new.range.end)).next_back();
            before.is_none_or(|(_, &known)| known.range.end < new.range.start || known == new)
        });
        self.0.extend(
            candidate.changes().iter().filter(|_| fits).map(|change| ((file, change.range.start), change)),
        );
        fits
    }

    /// Returns the `text` of a file with the changes made, and where they have moved that text.
    fn apply(&self, file: usize, text: &[u8]) -> (Vec<u8>, Moves) {
        let (mut new_text, mut moves, mut copied) = (Vec::new(), Vec::new(), 0);
        for Change { range, replacement } in self.0.range((file, 0)..(file + 1, 0)).map(|(_, change)| change)
        {
            new_text.extend_from_slice(&text[copied..range.start]);
            moves.push((range.clone(), new_text.len()..new_text.len() + replacement.len()));
            new_text.extend_from_slice(replacement);
            copied = range.end;
        }
        new_text.extend_from_slice(&text[copied..]);
        (new_text, Moves(moves))
    }
}

/// The old and the new range of each change in one file, in order.
struct Moves(Vec<(Range<usize>, Range<usize>)>);

impl Moves {
    /// Returns the new range of the text that was at `range`, widened over any change that it overlaps.
    fn cover(&self, range: &Range<usize>) -> Range<usize> {
        let new_range_of_byte =
            |offset: usize| match self.0[..self.0.partition_point(|(old, _)| old.start <= offset)].last() {
                Some((old, new)) if offset < old.end => new.clone(),
                Some((old, new)) => new.end + offset - old.end..new.end + offset - old.end + 1,
                None => offset..offset + 1,
            };
        new_range_of_byte(range.start).start
            ..new_range_of_byte(range.end.saturating_sub(1).max(range.start)).end
    }
}
