//! Prints the findings of `--check` and `--lint`. The JSON fields are public: never change or drop one.

use std::str::FromStr;

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use serde_json::{Value, json};

use super::rules::group;
use super::terminal;
use crate::analysis::chain::Caller;
use crate::analysis::findings::{Edit, Finding, Label};
use crate::analysis::place::{Place, Predefined};
use crate::profile::Policy;
use crate::text::{counted, is_unsafe_to_show, printable};

/// The value of `--message-format`.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum MessageFormat {
    #[default]
    Human,
    Short,
    Json,
}

impl FromStr for MessageFormat {
    type Err = String;

    fn from_str(name: &str) -> Result<MessageFormat, String> {
        match name {
            "human" => Ok(MessageFormat::Human),
            "short" => Ok(MessageFormat::Short),
            "json" => Ok(MessageFormat::Json),
            _ => Err(format!("unknown message format `{name}'; the known ones are human, short, json")),
        }
    }
}

/// Returns the text of `findings`. In the human format, a line with their number comes last.
pub fn render(findings: &[Finding], format: MessageFormat, shows_all: bool, colour: bool) -> String {
    /// Nobody reads more findings than this in full, so in the human format any further ones take one line each.
    const MAX_IN_FULL: usize = 500;
    let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
    let render = |(index, finding)| match format {
        MessageFormat::Human if shows_all || index < MAX_IN_FULL => to_human(finding, &renderer) + "\n\n",
        MessageFormat::Human | MessageFormat::Short => format!("{finding}\n"),
        MessageFormat::Json => terminal::json_line(&to_json(finding)),
    };
    let mut text: String = findings.iter().enumerate().map(render).collect();
    if format == MessageFormat::Human && !text.is_empty() {
        let notes = findings.iter().filter(|finding| finding.is_note).count();
        let (findings, notes) = (counted(findings.len() - notes, "finding"), counted(notes, "note"));
        text += &format!("{findings} and {notes}. `m4 --explain=RULE` tells more about a rule.\n");
    }
    text
}

/// Returns a finding as a compiler would show it, with its source line, its callers and advice.
fn to_human(finding: &Finding, renderer: &Renderer) -> String {
    let level = if finding.is_note { Level::NOTE } else { Level::WARNING };
    let mut finished_groups = Vec::new();
    let mut report = Group::with_title(level.clone().primary_title(finding.title()).id(finding.rule));
    let labels =
        finding.labels.iter().map(|Label { place, text }| (place, AnnotationKind::Context, Some(*text)));
    for (place, kind, label) in [(&finding.place, AnnotationKind::Primary, None)].into_iter().chain(labels) {
        let (path, line) = (printable(&place.file), place.start.line as usize);
        report = match snippet(place, kind, label) {
            _ if line == 0 => report.element(Origin::path(path)),
            None => report.element(Origin::path(path).line(line)),
            Some(snippet) if place.is_shown_verbatim() => report.element(snippet.path(path)),
            Some(snippet) => {
                // The renderer would count the column in the text that it shows, so the heading is made apart.
                finished_groups
                    .push(report.element(Origin::path(path).line(line).char_column(place.start.column)));
                Group::with_level(level.clone()).element(snippet)
            }
        };
    }
    let lines =
        |repeats: &[Caller]| repeats[0].omitted_calls_line().into_iter().chain([repeats[0].describe('`')]);
    let calls = finding.callers.shown.chunk_by(|inner, outer| outer.repeats(inner)).flat_map(lines);
    let calls: Vec<_> = calls.chain(finding.callers.library_line('`')).collect();
    if !calls.is_empty() {
        report = report.element(Level::NOTE.message(calls.join("\n")));
    }
    for (profiles, effect) in group(finding.dialect_lines()) {
        report = report.element(Level::NOTE.with_name(profiles.join(", ")).message(effect));
    }
    report = report.element(Level::HELP.message(finding.help));
    for Edit { place, replacement } in &finding.edits {
        let line = place.line.with(replacement);
        report = report.element(Level::HELP.with_name("fixed").message(printable(line.trim_ascii())));
    }
    finished_groups.push(report);
    renderer.render(&finished_groups)
}

/// Returns the line of a place with the place marked, or `None` if the line is empty or was not kept.
fn snippet<'s>(
    place: &Place,
    kind: AnnotationKind,
    label: Option<&'s str>,
) -> Option<Snippet<'s, Annotation<'s>>> {
    let [before, marked, after] = place.line.printable();
    let mark = kind.span(before.len()..before.len() + marked.len()).label(label);
    let line = Some([before, marked, after].concat()).filter(|line| !line.is_empty())?;
    Some(Snippet::source(line).line_start(place.start.line as usize).annotation(mark))
}

fn to_json(finding: &Finding) -> Value {
    let callers = &finding.callers.shown;
    let profile = |(profile, effect): &(_, _)| {
        let mut object = json!({ "profile": profile, "effect": effect });
        if finding.passing_with_g.contains(profile) {
            object["passes_with_g"] = true.into();
        }
        object
    };
    let label = |label: &Label| with_range(json!({ "message": label.text }), &label.place);
    let edit = |edit: &Edit| with_range(json!({ "replacement": text(&edit.replacement) }), &edit.place);
    // One character stands for each that is unsafe to show, so that columns can be counted in a line that is not cut.
    let source = text(&finding.place.line.with(&finding.place.line.marked))
        .replace(|character| character != '\t' && is_unsafe_to_show(character), "\u{fffd}");
    let object = json!({
        "rule": finding.rule,
        "level": finding.level(),
        "message": finding.message,
        "count": finding.count,
        "source": source,
        "labels": finding.labels.iter().map(label).collect::<Vec<_>>(),
        "edits": finding.edits.iter().map(edit).collect::<Vec<_>>(),
        "calls": callers.iter().map(call_to_json).collect::<Vec<_>>(),
        "policy": finding.policy.map(Policy::name),
        "profiles": finding.effects.iter().map(profile).collect::<Vec<_>>(),
        "help": finding.help,
    });
    let mut object = with_macro(with_range(object, &finding.place), &finding.written_in);
    let left_out: u64 = callers.iter().map(|caller| caller.left_out.calls).sum();
    if left_out > 0 {
        object["calls_left_out"] = left_out.into();
    }
    object
}

fn call_to_json(caller @ Caller { name, place, written_in, .. }: &Caller) -> Value {
    let object = json!({ "macro": text(name), "in": caller.part() });
    with_macro(with_range(object, place), written_in)
}

/// Adds the fields that say where a place is.
fn with_range(mut object: Value, place: &Place) -> Value {
    object["file"] = text(&place.file).into();
    (object["line"], object["column"]) = (place.start.line.into(), place.start.column.into());
    (object["end_line"], object["end_column"]) = (place.end.line.into(), place.end.column.into());
    if let Some((file, line)) = &place.original {
        (object["original_file"], object["original_line"]) = (text(file).into(), (*line).into());
    }
    object
}

/// Adds the field `written_in`, if the text is in a predefined macro.
fn with_macro(mut object: Value, written_in: &Option<Predefined>) -> Value {
    if let Some(Predefined { name, frozen_file }) = written_in {
        object["written_in"] =
            json!({ "macro": text(name), "frozen_file": frozen_file.as_deref().map(text) });
    }
    object
}

fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into_owned()
}
