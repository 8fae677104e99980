//! Reads the user's files when the run has ended, and has the rules look at each node.

use std::cell::{OnceCell, RefCell};
use std::collections::BTreeMap;
use std::ops::Range;

use super::evidence::Evidence;
use super::misspellings::Dictionary;
use super::rules::{self, Balance};
use super::scene::{Mistake, Scene};
use super::survey::Survey;
use super::walk::WrittenFile;
use crate::analysis::findings::{At, Collector, Occurrence};
use crate::analysis::source;
use crate::engine::{Outcome, SourceId, View};
use crate::written::Meaning;

/// Reports the mistakes that the source shows, and withdraws any other findings that are only their effects.
pub fn review(view: &View, evidence: &Evidence, collector: &mut Collector) -> Outcome {
    let files: Vec<_> = view
        .sources
        .files_from(0)
        .filter_map(|(source, file)| Some((source, file.text(), evidence.file(source)?)))
        .collect();
    let mut survey = Survey::default();
    for &(_, text, fate) in &files {
        let meaning =
            |word: Range<usize>| meaning(view, &text[word.clone()], fate.was_called(word.start), evidence);
        survey.add(text, &WrittenFile { text, evidence: fate, meaning: &meaning });
    }
    let (dictionary, arities) = (OnceCell::new(), RefCell::default());
    let nearest_macro = |word: &[u8]| {
        let dictionary = dictionary.get_or_init(|| Dictionary::new(view.macros, survey.seeming_calls));
        dictionary.nearest(word).map(<[u8]>::to_vec)
    };
    for &(source, text, fate) in &files {
        let meaning = |word: Range<usize>| {
            let is_macro =
                fate.was_called(word.start) || survey.definitions.contains_key(&text[word.clone()]);
            meaning(view, &text[word], is_macro, evidence)
        };
        let file = WrittenFile { text, evidence: fate, meaning: &meaning };
        let (survey, arities, mistakes) = (&survey, &arities, RefCell::default());
        let scene = Scene {
            view,
            source,
            text,
            file,
            fate,
            evidence,
            survey,
            nearest_macro: &nearest_macro,
            arities,
            mistakes,
        };
        let mut balance = Balance::default();
        for (node, context) in file.top_level() {
            file.walk(&node, &context, &mut |node, context| rules::inspect(&scene, node, context));
            balance.add(&scene, node, &context);
        }
        report_causes(view, source, scene.mistakes.take(), collector)?;
    }
    Ok(())
}

fn meaning(view: &View, word: &[u8], is_known_macro: bool, evidence: &Evidence) -> Meaning {
    source::meaning(view, word, || is_known_macro || evidence.defined.contains(word))
}

/// Hands the mistakes in one file to the collector, except for those that an earlier mistake explains.
fn report_causes(
    view: &View,
    source: SourceId,
    mut mistakes: Vec<Mistake>,
    collector: &mut Collector,
) -> Outcome {
    // Of two mistakes that explain each other, the one whose effects reach further is the cause.
    mistakes.sort_by_key(|mistake| std::cmp::Reverse(mistake.effects.len()));
    let mut explained = BTreeMap::<usize, usize>::new();
    let is_explained = |explained: &BTreeMap<usize, usize>, offset: usize| {
        explained.range(..=offset).next_back().is_some_and(|(_, &end)| offset < end)
    };
    let mut causes = Vec::new();
    for mistake in mistakes {
        if !is_explained(&explained, mistake.range.start) {
            if !mistake.effects.is_empty() {
                explained.entry(mistake.effects.start).or_insert(mistake.effects.end);
            }
            causes.push(mistake);
        }
    }
    collector.withdraw(|origin| origin.source == source && is_explained(&explained, origin.offset as usize));
    for Mistake { rule, range, names, description, occurrence, .. } in causes {
        let span = source.start().after(range.start).span(range.len());
        let count = occurrence.as_ref().map_or(1, |(_, count)| *count);
        let occurrence = Occurrence::in_source(span, occurrence.map(|(occurrence, _)| occurrence));
        if let Some(entry) =
            collector.entry(view, (rule, At::Earlier(&occurrence)), &|| names.clone(), || description)?
        {
            collector.count(entry, count);
        }
    }
    Ok(())
}
