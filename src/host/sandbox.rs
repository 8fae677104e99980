//! Which files sandboxed input may read.

use std::path::{Component, Path, PathBuf};
use std::{env, fs, io};

use super::{Asker, path};

pub struct Sandbox {
    working_directory: PathBuf,
    /// With every symbolic link resolved.
    roots: Vec<PathBuf>,
}

impl Sandbox {
    /// Allows the working directory and `directories`.
    pub fn new(directories: &[Vec<u8>]) -> io::Result<Sandbox> {
        let working_directory = env::current_dir()?.canonicalize()?;
        let others = directories.iter().filter_map(|directory| path(directory).canonicalize().ok());
        let roots = others.chain([working_directory.clone()]).collect();
        Ok(Sandbox { working_directory, roots })
    }

    /// The answer does not depend on whether the file exists, so input cannot probe for that.
    pub(super) fn allows(&self, name: &Path, asker: Asker) -> bool {
        let inside = |follow_links| {
            self.resolve(name, follow_links)
                .is_some_and(|end| self.roots.iter().any(|root| end.starts_with(root)))
        };
        // The user may name a file elsewhere, but a link planted inside must not lead out.
        inside(true) || asker == Asker::CommandLine && !inside(false)
    }

    /// Where `name` leads, as far as it exists and by its spelling from there on.
    fn resolve(&self, name: &Path, follow_links: bool) -> Option<PathBuf> {
        const MOST_LINKS: usize = 40;
        let mut reached = self.working_directory.clone();
        let mut rest = name.to_path_buf();
        let mut links = 0;
        loop {
            let mut components = rest.components();
            match components.next() {
                None => return Some(reached),
                Some(Component::CurDir) => {}
                Some(Component::ParentDir) => drop(reached.pop()),
                Some(component) => reached.push(component),
            }
            rest = components.as_path().to_path_buf();
            if follow_links && let Ok(target) = fs::read_link(&reached) {
                links += 1;
                if links > MOST_LINKS {
                    return None;
                }
                reached.pop();
                rest = target.join(rest);
            }
        }
    }
}
