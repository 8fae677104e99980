//! Tests the rules of `docs/architecture.md` that the compiler cannot enforce.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

/// The modules of `src/`. A module may import only from those after it in this list, and the same
/// goes for the modules of `src/engine/` in the next list.
const TOP: &[&str] = &[
    "cli",
    "playground",
    "processor",
    "analysis",
    "written",
    "frozen",
    "builtins",
    "engine",
    "languages",
    "profile",
    "host",
    "hash",
    "text",
];
const ENGINE: &[&str] = &[
    "expand",
    "fast",
    "calls",
    "parts",
    "scanner",
    "stack",
    "output",
    "messages",
    "watch",
    "writer",
    "reader",
    "arguments",
    "macros",
    "origins",
    "syntax",
    "base",
];

/// Returns the name and the code of each source file in `src/`: see [`sources_in`].
fn sources() -> Vec<(String, String)> {
    let sources = sources_in("src");
    assert!(sources.len() > 100);
    sources
}

/// Returns each source file in `folder`: its name there without `.rs`, and its code without comments or tests.
fn sources_in(folder: &str) -> Vec<(String, String)> {
    fn walk(path: &Path, found: &mut Vec<PathBuf>) {
        match fs::read_dir(path) {
            Ok(entries) => entries.for_each(|entry| walk(&entry.unwrap().path(), found)),
            Err(_) => found.push(path.to_owned()),
        }
    }
    let (root, mut paths) = (Path::new(env!("CARGO_MANIFEST_DIR")).join(folder), Vec::new());
    walk(&root, &mut paths);
    paths.retain(|path| !path.ends_with("twins.rs") && !path.ends_with("generated_docs.rs"));
    let read = |path: &PathBuf| {
        let text = fs::read_to_string(path).unwrap();
        let code = text.split("#[cfg(test)]\nmod tests").next().unwrap_or_default();
        let lines: Vec<_> = code.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
        (path.strip_prefix(&root).unwrap().to_string_lossy().replace(".rs", ""), lines.join("\n"))
    };
    paths.iter().map(read).collect()
}

/// Returns the paths in the files of `folder` that start with `prefix` and then name a module which
/// comes earlier in `order` than the module of the file.
fn upward_imports(folder: &str, prefix: &str, order: &[&str]) -> Vec<String> {
    let rank = |name: &str| order.iter().position(|known| *known == name);
    let mut faults = Vec::new();
    for (file, code) in sources() {
        let Some(own) = file.strip_prefix(folder).and_then(|rest| rest.split('/').next()) else { continue };
        if ["lib", "main", "mod"].contains(&own) {
            continue;
        }
        let own = rank(own).unwrap_or_else(|| panic!("the module of {file} is missing from the list"));
        for rest in code.split(prefix).skip(1) {
            let name = rest.split(|character: char| !character.is_alphanumeric()).next().unwrap_or_default();
            if rank(name).is_none_or(|rank| rank < own) {
                faults.push(format!("{file}: {prefix}{name}"));
            }
        }
    }
    faults
}

/// Returns the files that contain one of `words`, and whose names start with none of `allowed`.
fn strays(words: &[&str], allowed: &[&str]) -> Vec<String> {
    let has_word = |(_, code): &(String, String)| words.iter().any(|word| code.contains(word));
    let files: Vec<_> = sources().into_iter().filter(has_word).map(|(file, _)| file).collect();
    assert!(!files.is_empty(), "nothing has {words:?}");
    files.into_iter().filter(|file| !allowed.iter().any(|start| file.starts_with(start))).collect()
}

const NONE: [String; 0] = [];

#[test]
fn imports_point_one_way() {
    assert_eq!(upward_imports("", "crate::", TOP), NONE);
    assert_eq!(upward_imports("engine/", "crate::engine::", ENGINE), NONE);
}

#[test]
fn unsafe_code_is_in_the_fast_paths_and_at_the_system() {
    assert_eq!(
        strays(&["unsafe "], &["engine/fast/", "host/native/unix/", "host/native/windows/", "main"]),
        NONE
    );
}

#[test]
fn only_the_host_reaches_the_system() {
    let words = [
        "std::fs",
        "std::env",
        "std::os",
        "std::process",
        "Instant",
        "SystemTime",
        "nix::",
        "libc::",
        "rustix::",
    ];
    // `similar` takes its deadline as an `Instant`.
    assert_eq!(strays(&words, &["host/", "main", "cli/diff"]), NONE);
}

#[test]
fn only_the_profile_folder_knows_the_profiles_by_name() {
    let names = [
        "Profile::GNU",
        "Profile::TRADITIONAL",
        "Profile::POSIX",
        "Profile::SYSV",
        "Profile::MACOS",
        "Profile::FREEBSD",
        "Profile::OPENBSD",
    ];
    // The options `-g` and `-G` each pick a profile.
    assert_eq!(strays(&names, &["profile/", "cli/options"]), NONE);
}

#[test]
fn the_engine_has_at_most_40_unsafe_places() {
    let engine = sources().into_iter().filter(|(file, _)| file.starts_with("engine/"));
    let counts: BTreeMap<_, _> =
        engine.map(|(file, code)| (file, unsafe_places(&code))).filter(|(_, count)| *count > 0).collect();
    let total: usize = counts.values().sum();
    assert!(total <= 40, "the engine has {total} unsafe places: {counts:#?}");
}

/// Returns how many unsafe blocks, functions, traits and impls `code` has.
fn unsafe_places(code: &str) -> usize {
    words(code).into_iter().filter(|word| *word == "unsafe").count()
}

#[test]
fn every_kind_of_unsafe_place_is_counted() {
    let code = "#[allow(unsafe_code)] unsafe impl A for B { unsafe fn f() { unsafe{ g() } } }";
    assert_eq!(unsafe_places(code), 3);
}

#[test]
fn no_sibling_modules_import_each_other_in_a_circle() {
    let mut found = Vec::new();
    for folder in ["src", "conformance/src"] {
        let imports = Crate::new(&sources_in(folder)).imports_between_siblings();
        assert!(imports.len() > 10, "the imports of {folder} were not found");
        found.extend(circles(&imports).iter().map(|circle| format!("in {folder}: {circle}")));
    }
    assert!(found.is_empty(), "circles of imports:\n{}", found.join("\n"));
}

#[test]
fn a_circle_of_imports_is_detected() {
    let circles_in = |files: &[(&str, &str)]| {
        let files: Vec<_> = files.iter().map(|(name, code)| (name.to_string(), code.to_string())).collect();
        circles(&Crate::new(&files).imports_between_siblings())
    };
    let (a, b) = (("a", "use crate::b::B;"), ("b", "fn f() { super::c::g() }"));
    assert_eq!(circles_in(&[a, b, ("c", "use std::fmt;")]), NONE);
    assert_eq!(circles_in(&[a, b, ("c", "use crate::{a::{self, A}};")]), ["a -> b -> c -> a"]);
    // An import by a file inside a folder counts as an import by the folder.
    assert_eq!(circles_in(&[a, ("b/mod", ""), ("b/inner", "use crate::a::A;")]), ["a -> b -> a"]);

    let (x, y) = (("top/x", "use super::Y; pub struct X;"), ("top/y", "use crate::top::X; pub struct Y;"));
    for exports in ["pub use x::X; pub use self::y::{Why as Y};", "pub use x::*; use y::*;"] {
        assert_eq!(circles_in(&[("top/mod", exports), x, y]), ["top::x -> top::y -> top::x"], "{exports}");
    }
    // Items that the parent itself defines tie no siblings together.
    assert_eq!(circles_in(&[("top/mod", "pub struct X; pub struct Y;"), x, y]), NONE);
}

/// Splits code into words, `::` and single punctuation marks.
fn words(code: &str) -> Vec<&str> {
    let is_in_word = |character: char| character.is_alphanumeric() || character == '_';
    let (mut words, mut rest) = (Vec::new(), code.trim_start());
    while let Some(first) = rest.chars().next() {
        let length = match first {
            _ if is_in_word(first) => rest.find(|character| !is_in_word(character)).unwrap_or(rest.len()),
            _ if rest.starts_with("::") => 2,
            _ => first.len_utf8(),
        };
        words.push(&rest[..length]);
        rest = rest[length..].trim_start();
    }
    words
}

/// The segments of a path such as `crate::engine::Engine`. The path of a module omits `crate`.
type Segments = Vec<String>;

/// For each module, the sibling modules that it imports from.
type Imports = BTreeMap<String, BTreeSet<String>>;

/// The names that one source file defines and refers to.
#[derive(Default)]
struct Module {
    /// The names of the items that the file defines.
    items: BTreeSet<String>,
    /// Each path in a `use` declaration, with the name that it gets in this module, or `*`.
    uses: Vec<(String, Segments)>,
    /// The paths outside `use` declarations that start with `crate` or `super`.
    other_paths: Vec<(String, Segments)>,
}

impl Module {
    fn new(code: &str) -> Module {
        let (mut module, words) = (Module::default(), words(code));
        let mut rest = &words[..];
        while !rest.is_empty() {
            rest = match rest {
                ["use", tree @ ..] => read_paths(tree, Vec::new(), &mut module.uses),
                ["crate" | "super", "::", ..] => read_paths(rest, Vec::new(), &mut module.other_paths),
                ["struct" | "enum" | "trait" | "type" | "fn" | "const" | "static", name, ..] => {
                    module.items.insert(name.to_string());
                    &rest[1..]
                }
                _ => &rest[1..],
            };
        }
        module
    }
}

/// Reads a path, or a tree of paths such as `a::{b, c as d}`, from the start of `words`. Adds each path
/// to `found` with `prefix` before it, along with the name that it imports. Returns the remaining words.
fn read_paths<'a>(
    words: &'a [&'a str],
    mut prefix: Segments,
    found: &mut Vec<(String, Segments)>,
) -> &'a [&'a str] {
    let [first, rest @ ..] = words else { return words };
    let mut rest = rest;
    if *first == "{" {
        loop {
            rest = match rest {
                [] => return rest,
                ["}", after @ ..] => return after,
                [",", after @ ..] => after,
                _ => read_paths(rest, prefix.clone(), found),
            };
        }
    }
    if *first != "self" {
        prefix.push(first.to_string());
    }
    let (name, rest) = match rest {
        ["::", after @ ..] => return read_paths(after, prefix, found),
        ["as", name, after @ ..] => (name.to_string(), after),
        _ => (prefix.last().cloned().unwrap_or_default(), rest),
    };
    found.push((name, prefix));
    rest
}

/// The modules of a crate, by their paths.
struct Crate(BTreeMap<Segments, Module>);

impl Crate {
    fn new(sources: &[(String, String)]) -> Crate {
        let module = |(file, code): &(String, String)| {
            let path = file.split('/').filter(|segment| !["lib", "mod"].contains(segment));
            (path.map(str::to_owned).collect(), Module::new(code))
        };
        // `main.rs` is the root of another crate.
        let mut modules: BTreeMap<_, _> =
            sources.iter().filter(|(file, _)| file != "main").map(module).collect();
        modules.entry(Vec::new()).or_default();
        Crate(modules)
    }

    /// Follows `path` from the module `start`, through any re-exports, and adds each module on the way to
    /// `reached`. A path into another crate leads nowhere, since its first segment is unknown here.
    fn follow(&self, start: &[String], path: &[String], reached: &mut Vec<Segments>) {
        reached.push(start.to_vec());
        let ([first, rest @ ..], Some(module)) = (path, self.0.get(start)) else { return };
        let child = [start, &path[..1]].concat();
        match first.as_str() {
            "crate" => self.follow(&[], rest, reached),
            "super" => self.follow(&start[..start.len().saturating_sub(1)], rest, reached),
            "*" => {}
            _ if self.0.contains_key(&child) => self.follow(&child, rest, reached),
            // The second condition rules out `use name;` and `use name::name;`, which name another crate.
            _ => {
                match module.uses.iter().find(|(name, target)| name == first && target.first() != Some(first))
                {
                    Some((_, target)) => self.follow(start, &[target, rest].concat(), reached),
                    None => reached.extend(self.find_through_glob(start, first)),
                }
            }
        }
    }

    /// Returns the child of the module `start` that defines `item`, if `start` has `use child::*`.
    fn find_through_glob(&self, start: &[String], item: &str) -> Option<Segments> {
        let globs = self.0[start].uses.iter().filter(|(name, _)| name == "*");
        let mut children = globs.map(|(_, glob)| [start, &glob[..glob.len() - 1]].concat());
        children.find(|child| self.0.get(child).is_some_and(|module| module.items.contains(item)))
    }

    /// Returns the imports between modules that have the same parent. An import by or from a
    /// descendant of a module counts for that module.
    fn imports_between_siblings(&self) -> Imports {
        let mut imports = Imports::new();
        for (importer, module) in &self.0 {
            let mut reached = Vec::new();
            for (_, path) in module.uses.iter().chain(&module.other_paths) {
                self.follow(importer, path, &mut reached);
            }
            for imported in reached {
                // If the paths do not differ anywhere, one module contains the other.
                if let Some(level) = importer.iter().zip(&imported).position(|(one, other)| one != other) {
                    let [from, to] = [importer, &imported].map(|path| path[..=level].join("::"));
                    imports.entry(from).or_default().insert(to);
                }
            }
        }
        imports
    }
}

/// Returns circles of imports, each as `a -> b -> a`. If there is any circle, at least one is returned.
fn circles(imports: &Imports) -> Vec<String> {
    /// A depth-first search from `module`, which the modules in `chain` lead to.
    fn visit<'a>(
        imports: &'a Imports,
        module: &'a str,
        chain: &[&'a str],
        visited: &mut BTreeSet<&'a str>,
    ) -> Vec<String> {
        let longer_chain = [chain, &[module]].concat();
        if let Some(start) = chain.iter().position(|earlier| *earlier == module) {
            return vec![longer_chain[start..].join(" -> ")];
        }
        if !visited.insert(module) {
            return Vec::new();
        }
        let imported = imports.get(module).into_iter().flatten();
        imported.flat_map(|next| visit(imports, next, &longer_chain, visited)).collect()
    }
    let mut visited = BTreeSet::new();
    imports.keys().flat_map(|module| visit(imports, module, &[], &mut visited)).collect()
}
