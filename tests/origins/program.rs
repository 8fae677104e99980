//! Generates programs that pass code around in every way that m4 can, and that know where each site is written.
//!
//! A *site* is a call that `--check=freebsd` reports whenever it runs. A *marker* is a word that is written only
//! once. The *twin* of a program calls a macro of its own at each site, which prints the site's number and then does
//! the same work. Its name is as long as the builtin's, so all text has the same offsets in both programs.

use fastrand::Rng;

/// The builtin of each kind of site, the arguments that make it a hazard, and the rule that reports it.
pub const SITE_KINDS: [(&str, &str, &str); 3] = [
    ("format", "(%s,ok)", "gnu-builtin"),
    ("translit", "(b,a-c,123)", "translit-range"),
    ("eval", "(2**3)", "eval-extension"),
];

/// Calls that look like sites, but are not hazards.
const LOOK_ALIKES: [&str; 2] = ["translit(b,abc,123)", "eval(2*3)"];
const QUOTES: [[&str; 2]; 4] = [["`", "'"], ["[", "]"], ["<<", ">>"], ["«", "»"]];
const FILLERS: [&str; 8] = [" ", " ", "\t", "\n", "\n", " é ", " 漢字 ", " 🙂 "];
/// The name of the file that a run starts with. It includes the others.
pub const MAIN: &str = "main.m4";

/// Where a site or a marker is written.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    pub file: String,
    pub line: u32,
    pub column: usize,
}

pub struct Program {
    /// The name and the text of each file.
    pub files: Vec<(String, String)>,
    pub twin_files: Vec<(String, String)>,
    /// The definitions that the twin starts with.
    pub twin_prelude: String,
    /// The place of each site, and its index in [`SITE_KINDS`].
    pub sites: Vec<(Place, usize)>,
    /// The place of each marker, and its word.
    pub markers: Vec<(Place, String)>,
}

struct Generator {
    random: Rng,
    quotes: [&'static str; 2],
    newline: &'static str,
    /// How many macros, named `m0` and so on, have been defined. A body calls only earlier macros.
    macros: usize,
    /// The index of the file that is being written.
    file: usize,
    program: Program,
}

pub fn generate(seed: u64) -> Program {
    let mut random = Rng::with_seed(seed);
    let (quotes, newline) =
        (QUOTES[random.usize(..QUOTES.len())], if random.u8(..4) == 0 { "\r\n" } else { "\n" });
    let files = vec![(MAIN.to_owned(), String::new())];
    let program = Program {
        twin_files: files.clone(),
        files,
        twin_prelude: String::new(),
        sites: Vec::new(),
        markers: Vec::new(),
    };
    let mut generator = Generator { random, quotes, newline, macros: 0, file: 0, program };
    generator.whole_program();
    generator.program.twin_prelude += "changequote\n";
    generator.program
}

impl Generator {
    fn whole_program(&mut self) {
        if self.quotes != QUOTES[0] {
            self.write("changequote({,})\n");
            // The twin's definitions are made under these quotes too.
            self.program.twin_prelude = self.program.files[0].1.clone();
        }
        self.write("define({each},{ifelse({$#},{1},{$1},{$1 each(shift($@))})})\n");
        self.write("define({first},{$1})define({rest},{shift($@)})\n");
        self.write("define({walk},{ifelse({$1},{()},,{first$1 walk((rest$1))})})\n");
        for _ in 0..self.random.usize(2..6) {
            self.around(&format!("define({{m{}}},{{", self.macros), |this| this.code(2, true), "})\n");
            self.macros += 1;
        }
        self.code(3, false);
        self.code(3, false);
        self.write("\n");
    }

    /// Writes a few pieces of code. Parameters are used only if the code `is_body`.
    fn code(&mut self, depth: u32, is_body: bool) {
        for _ in 0..self.random.usize(1..4) {
            let filler = FILLERS[self.random.usize(..FILLERS.len())];
            self.write(filler);
            if depth == 0 || self.random.u8(..3) == 0 {
                self.leaf(is_body)
            } else {
                self.carrier(depth - 1, is_body)
            }
            self.write(" ");
        }
    }

    fn leaf(&mut self, is_body: bool) {
        match self.random.u8(..10) {
            0..4 => self.site(),
            4 | 5 => self.marker(),
            6 => self.around("dnl ", Self::site, "\n"),
            7 | 8 if is_body => {
                let uses = ["$1", "$2", "$1 $1", "$*", "first($@)", "first(shift($@))", "each($@)"];
                let text = uses[self.random.usize(..uses.len())];
                self.write(text);
            }
            _ => {
                let text = LOOK_ALIKES[self.random.usize(..LOOK_ALIKES.len())];
                self.write(text);
            }
        }
    }

    /// Writes something that carries code from where it is written to where it may run.
    fn carrier(&mut self, depth: u32, is_body: bool) {
        let code = |this: &mut Self| this.code(depth, is_body);
        let two_branches = |this: &mut Self| {
            code(this);
            this.around("},{", code, "");
        };
        let some_macro = (self.macros > 0).then(|| self.random.usize(..self.macros));
        match (self.random.u8(..19), some_macro) {
            (0..4, Some(number)) => self.around(&format!("m{number}({{"), two_branches, "})"),
            (4, Some(number)) => self.around(
                &format!("pushdef({{copy}},defn({{m{number}}}))copy({{"),
                code,
                "})popdef({copy})",
            ),
            (5, _) => self.around("ifelse(a,a,{", two_branches, "})"),
            (6, _) => self.around("ifdef({absent},{", two_branches, "})"),
            (7, _) => self.around("pushdef({inner},{", code, "})inner inner popdef({inner})"),
            (8, _) => self.around("m4wrap({", code, "})"),
            (9, _) => self.around("divert(2)", code, "divert(0)"),
            (10, _) => self.around("substr({xyz ", code, "},3)"),
            (11, _) => self.around("translit({@~", code, "@},~@,{ })"),
            (12, _) => self.around("patsubst({%%", code, "%%},{%%},{ })"),
            (13, _) => self.around("regexp(a,a,{", code, "})"),
            (14, _) => self.around("regexp({%", Self::site, "%},{%\\(.*\\)%},{\\1 \\1})"),
            (15, _) => self.around("each(", |this| this.long_list("{", "}", |this| this.leaf(false)), ")"),
            (16, _) => self.around("walk((", |this| this.long_list("", "", Self::marker), "))"),
            (17, _) => self.include(depth),
            _ => self.around("indir({first},{", code, "})"),
        }
    }

    /// Writes enough items for the engine to pass them as a list reference.
    fn long_list(&mut self, before: &str, after: &str, item: fn(&mut Self)) {
        for index in 0..self.random.usize(17..22) {
            self.around(&[if index > 0 { "," } else { "" }, before].concat(), item, after);
        }
    }

    fn include(&mut self, depth: u32) {
        let (outer, name) = (self.file, format!("part{}.m4", self.program.files.len()));
        self.write(&format!("include({{{name}}})"));
        self.file = self.program.files.len();
        self.program.files.push((name.clone(), String::new()));
        self.program.twin_files.push((name, String::new()));
        self.code(depth, false);
        self.file = outer;
    }

    fn site(&mut self) {
        let (kind, number) = (self.random.usize(..SITE_KINDS.len()), self.program.sites.len());
        let (builtin, arguments, _) = SITE_KINDS[kind];
        let twin = format!("S{number:0width$x}", width = builtin.len() - 1);
        let [open, close] = self.quotes;
        self.program.twin_prelude +=
            &format!("define({open}{twin}{close},{open}errprint(<{number}>){builtin}($@){close})");
        self.program.sites.push((self.place(), kind));
        self.program.files[self.file].1 += builtin;
        self.program.twin_files[self.file].1 += &twin;
        self.write(arguments);
    }

    fn marker(&mut self) {
        let word = format!("w{}w", self.program.markers.len());
        self.program.markers.push((self.place(), word.clone()));
        self.write(&word);
    }

    fn around(&mut self, before: &str, inside: impl FnOnce(&mut Self), after: &str) {
        self.write(before);
        inside(self);
        self.write(after);
    }

    /// Writes text to both programs. Braces stand for the quotes.
    fn write(&mut self, text: &str) {
        let text = text.replace('{', self.quotes[0]).replace('}', self.quotes[1]).replace('\n', self.newline);
        self.program.files[self.file].1 += &text;
        self.program.twin_files[self.file].1 += &text;
    }

    /// Returns the place of the text that is written next.
    fn place(&self) -> Place {
        let (file, text) = &self.program.files[self.file];
        let last_line = text.rsplit('\n').next().unwrap_or_default();
        Place {
            file: file.clone(),
            line: 1 + text.matches('\n').count() as u32,
            column: 1 + last_line.chars().count(),
        }
    }
}
