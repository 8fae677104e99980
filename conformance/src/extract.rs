//! Finds the examples in a manual, whether it is Info or the text of a web page, and in our cases.
//!
//! An example is a paragraph in which some line starts with a marker, is `^D`, or is a `$ ` command.
//! A marker is `⇒` before a line of output or `error→` before a line of errors, or an ASCII form of them.

use std::sync::LazyLock;

use regex::Regex;

/// In expected text, a placeholder for the rest of a line that this edition of the manual leaves out.
pub const LOST: char = '\u{fffc}';

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Example {
    /// The title of the chapter, or an empty string if the manual's layout does not show it.
    pub chapter: String,
    pub section: String,
    /// The number of the line on which the example starts.
    pub line: usize,
    /// The command lines, without their prompts.
    pub commands: Vec<String>,
    pub input: String,
    pub output: String,
    pub errors: String,
    /// The exit status that a closing `$ echo $?` shows, or else 0. Only our own cases show one.
    pub status: u8,
}

/// The header of a node in Info. The groups are the names of the node and of its parent.
static NODE: LazyLock<Regex> = LazyLock::new(|| regex(r"^File: .*?Node: ([^,]+)(?:.*Up: ([^,]+))?"));
static HEADING: LazyLock<Regex> =
    LazyLock::new(|| regex(r"^(?:\d+(?:\.\d+)* +)?([A-Z][\w '‘’`,-]{2,58}[\w'’])$"));
/// A marked line. Group 1 matches only if the line is output, and group 2 is the text.
static MARKER: LazyLock<Regex> = LazyLock::new(|| regex(r"^(?:(⇒|=>)|error(?:→|-->|->))(.*)$"));
/// The number that some web pages put before every line.
static GUTTER: LazyLock<Regex> = LazyLock::new(|| regex(r"^\d+(?: |$)"));

fn regex(source: &str) -> Regex {
    Regex::new(source).expect("the pattern is valid")
}

/// Returns the examples in `text`, in order.
pub fn extract(text: &str) -> Vec<Example> {
    // A page has such numbers if more than four in five of its lines start with one.
    let has_gutter = text.lines().filter(|line| GUTTER.is_match(line)).count() * 5 > text.lines().count() * 4;
    let lines = text
        .lines()
        .map(|line| GUTTER.find(line).filter(|_| has_gutter).map_or(line, |gutter| &line[gutter.end()..]));
    let lines: Vec<_> = (1..).zip(lines).collect();
    let is_info = lines.iter().any(|(_, line)| NODE.is_match(line));
    let (mut chapter, mut section, mut examples) = (String::new(), String::new(), Vec::new());
    for paragraph in lines.split(|(_, line)| line.trim().is_empty()).filter(|paragraph| !paragraph.is_empty())
    {
        let texts: Vec<_> = paragraph.iter().map(|&(_, line)| line).collect();
        if let Some(node) = texts.iter().find_map(|line| NODE.captures(line)) {
            section = node[1].trim().to_owned();
            chapter = node
                .get(2)
                .map(|up| up.as_str().trim())
                .filter(|&up| up != "Top")
                .unwrap_or(&section)
                .to_owned();
        } else if let Some(example) = parse(&texts) {
            examples.push(Example {
                chapter: chapter.clone(),
                section: section.clone(),
                line: paragraph[0].0,
                ..example
            });
        } else if let Some(title) = heading(&texts).filter(|_| !is_info) {
            section = title;
        }
    }
    examples
}

/// Returns the title if the paragraph `lines` is a heading, with or without an underline.
fn heading(lines: &[&str]) -> Option<String> {
    let is_underline = |line: &&str| line.chars().all(|character| "=*-.".contains(character));
    let title = HEADING.captures(lines[0]).filter(|_| lines[1..].iter().all(is_underline))?;
    Some(title[1].to_owned())
}

/// Parses the paragraph `lines` as an example. Returns `None` if it is prose.
fn parse(lines: &[&str]) -> Option<Example> {
    let indent = lines.iter().map(|line| line.len() - line.trim_start_matches(' ').len()).min()?;
    // Some web pages set each example in a table, whose edge follows its last line.
    let without_frame = |(index, line): (usize, &&'_ str)| {
        let line = &line[indent..];
        line.strip_suffix(" |").filter(|_| index + 1 == lines.len()).unwrap_or(line).to_owned()
    };
    let lines: Vec<_> = lines.iter().enumerate().map(without_frame).collect();
    // Some readers of Info show a cross-reference as an arrow too.
    let is_cross_reference = |pair: &[String]| {
        pair[1].starts_with('⇒') && [" see", " See", " ("].iter().any(|end| pair[0].ends_with(end))
    };
    let is_marked = |line: &String| MARKER.is_match(line) || line == "^D";
    if !(lines[0].starts_with("$ ") || lines.iter().any(is_marked))
        || lines.windows(2).any(is_cross_reference)
    {
        return None;
    }
    let mut example = Example::default();
    let mut lines = &lines[..];
    if let [rest @ .., question, answer] = lines
        && question == "$ echo $?"
    {
        example.status = MARKER.captures(answer)?[2].parse().ok()?;
        lines = rest;
    }
    let commands = lines.iter().map_while(|line| line.strip_prefix("$ "));
    example.commands = commands.map(str::to_owned).collect();
    for line in lines[example.commands.len()..].iter().filter(|line| *line != "^D") {
        match MARKER.captures(line) {
            None => example.input += &format!("{line}\n"),
            Some(marked) if marked.get(1).is_some() => example.output += &format!("{}\n", &marked[2]),
            // Info loses what `dumpdef` prints after its tab, and the line break too.
            Some(marked) => match marked[2].split_once(": ⇒").or_else(|| marked[2].split_once(": =>")) {
                Some((name, output)) => {
                    example.errors += &format!("{name}:\t{LOST}\n");
                    example.output += &format!("{output}\n");
                }
                None => example.errors += &format!("{}\n", &marked[2]),
            },
        }
    }
    Some(example)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn only_example(text: &str) -> Example {
        let [example] = &extract(text)[..] else { panic!("not one example in {text:?}") };
        example.clone()
    }

    #[test]
    fn every_layout_gives_the_same_example() {
        let layouts = [
            "File: x.info,  Node: Sums,  Up: Top\n\nProse.\n\n     $ m4 -Q\n     a\n      b\n     ⇒1\n     error→no\n     ^D\n     ⇒\n",
            "x: Sums\n1 \n1 2.1 Sums\n1 ========\n1 \n1    $ m4 -Q\n1    a\n1     b\n1    =>1\n1    error->no\n1    =>\n1 \n1 Prose.\n",
            "Sums\n\nProse.\n\n \n$ m4 -Q\r\na\n b\n⇒1\nerror-->no\n⇒ |\n \nMore prose.\n",
        ];
        for layout in layouts {
            let example = only_example(layout);
            assert_eq!((&*example.section, &example.commands[..]), ("Sums", &["m4 -Q".to_owned()][..]));
            assert_eq!([example.input, example.output, example.errors], ["a\n b\n", "1\n\n", "no\n"]);
        }
    }

    #[test]
    fn prose_with_arrows_is_no_example() {
        assert_eq!(extract("A sum (⇒Sums) is\nexplained later, see\n⇒Sums, for more.\n"), []);
    }

    #[test]
    fn an_example_may_have_no_output() {
        assert_eq!(only_example("divert(-1)\n^D\n").input, "divert(-1)\n");
    }

    #[test]
    fn reads_a_status_and_the_line() {
        let example = only_example("Prose.\n\n$ m4\nm4exit(3)\n$ echo $?\n⇒3\n");
        assert_eq!((example.status, example.line, &*example.output), (3, 3, ""));
    }

    #[test]
    fn restores_what_info_loses() {
        let example = only_example("dumpdef(`a')x\nerror→a: ⇒x\n");
        assert_eq!([example.errors, example.output], [format!("a:\t{LOST}\n"), "x\n".to_owned()]);
    }
}
