//! Where the names of a sandboxed run may lead.
//!
//! The allowed directories are opened at the start. A name is followed one step at a time, each
//! beneath the handle of the step before, and ends as a [`Target`] beneath the last. `cap-std` keeps
//! every step beneath its handle, so a link that changes meanwhile cannot lead out. We follow links
//! ourselves only so that they may be absolute, or lead from one allowed directory to another.
//!
//! Outside those directories nothing is looked at for the input, so it learns nothing of what is there.

use std::ffi::OsString;
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;
use std::{env, fs, io};

use cap_std::ambient_authority;
use cap_std::fs::Dir;

use super::target::{MOST_LINKS, Target, names_directory};
use super::{path, system};
use crate::host::{Asker, OpenError, reason};

/// An allowed directory.
struct Root {
    handle: Rc<Dir>,
    /// With every link resolved.
    path: PathBuf,
    /// As the user wrote it, which may be by way of links outside.
    spelling: PathBuf,
}

impl Root {
    fn open(name: &Path) -> io::Result<Root> {
        let handle = Rc::new(Dir::open_ambient_dir(name, ambient_authority())?);
        Ok(Root { handle, path: name.canonicalize()?, spelling: name.to_owned() })
    }
}

pub struct Sandbox {
    /// The working directory is the first.
    roots: Vec<Root>,
}

impl Sandbox {
    /// Allows the working directory, and those of `directories` that exist. An error says what
    /// `--sandbox` cannot do.
    pub fn new(directories: &[Vec<u8>]) -> io::Result<Sandbox> {
        if let Some(refusal) = system::SANDBOX_REFUSAL {
            return Err(io::Error::new(io::ErrorKind::Unsupported, format!("--sandbox {refusal}")));
        }
        let mut here = Root::open(Path::new(".")).map_err(|error| {
            let message = format!("--sandbox cannot find the working directory: {}", reason(&error));
            io::Error::new(error.kind(), message)
        })?;
        let is_here = |name: &PathBuf| name.canonicalize().is_ok_and(|resolved| resolved == here.path);
        here.spelling = env::var_os("PWD").map(PathBuf::from).filter(is_here).unwrap_or(here.spelling);
        let others = directories.iter().filter_map(|directory| Root::open(&path(directory)).ok());
        Ok(Sandbox { roots: [here].into_iter().chain(others).collect() })
    }

    pub(super) fn resolve(&self, name: &Path, asker: Asker) -> Result<Target, OpenError> {
        if name.as_os_str().is_empty() {
            return Err(system::no_such_file().into());
        }
        let mut walk = Walk {
            roots: &self.roots,
            reached: self.roots[0].path.clone(),
            handle: None,
            steps: Vec::new(),
            may_leave: asker == Asker::CommandLine,
            links: 0,
        };
        walk.go_along(name);
        walk.finish()
    }
}

enum Step {
    Up,
    Stay,
    Down(OsString),
}

struct Walk<'a> {
    roots: &'a [Root],
    /// A directory, with every link resolved. It may be longer than the system would accept.
    reached: PathBuf,
    /// Of `reached`, if it is inside and has been opened.
    handle: Option<Rc<Dir>>,
    /// Those still to take, last first.
    steps: Vec<Step>,
    /// The user may name a file anywhere, but a link that was planted inside must not lead out.
    may_leave: bool,
    links: usize,
}

impl Walk<'_> {
    /// Makes `name` the next thing to follow from where the walk has got to.
    fn go_along(&mut self, name: &Path) {
        let is_first = self.links == 0;
        let shortcut = self.roots.iter().find_map(|root| {
            Some((root, name.strip_prefix(&root.spelling).ok().filter(|_| is_first || name.is_absolute())?))
        });
        let rest = match shortcut {
            Some((root, rest)) => {
                (self.reached, self.handle) = (root.path.clone(), None);
                rest
            }
            None => name,
        };
        let mut steps = Vec::new();
        for component in rest.components() {
            match component {
                Component::Prefix(_) | Component::RootDir => {
                    self.reached.push(component);
                    self.handle = None;
                }
                Component::CurDir => {}
                Component::ParentDir => steps.push(Step::Up),
                Component::Normal(entry) => steps.push(Step::Down(entry.to_owned())),
            }
        }
        steps.extend(names_directory(name).then_some(Step::Stay));
        self.steps.extend(steps.into_iter().rev());
    }

    fn finish(mut self) -> Result<Target, OpenError> {
        while let Some(step) = self.steps.pop() {
            match step {
                Step::Stay => {}
                Step::Up => {
                    self.reached.pop();
                    self.handle = None;
                }
                Step::Down(entry) => {
                    let end = match self.directory()? {
                        Some(directory) => self.step_inside(directory, entry)?,
                        None => self.step_outside(entry)?,
                    };
                    if let Some(target) = end {
                        return Ok(target);
                    }
                }
            }
        }
        match self.directory()? {
            Some(directory) => Ok(Target::Beneath(directory, ".".into())),
            None if self.may_leave => Ok(Target::Anywhere(self.reached)),
            None => Err(OpenError::Outside),
        }
    }

    /// The handle of the directory reached, or `None` if that is outside.
    fn directory(&mut self) -> io::Result<Option<Rc<Dir>>> {
        if self.handle.is_none()
            && let Some((root, below)) =
                self.roots.iter().find_map(|root| Some((root, self.reached.strip_prefix(&root.path).ok()?)))
        {
            let descend = |above: Rc<Dir>, entry| above.open_dir(entry).map(Rc::new);
            self.handle = Some(below.iter().try_fold(Rc::clone(&root.handle), descend)?);
        }
        Ok(self.handle.clone())
    }

    fn step_inside(&mut self, directory: Rc<Dir>, entry: OsString) -> Result<Option<Target>, OpenError> {
        if let Ok(link) = directory.read_link_contents(&entry) {
            self.may_leave = false;
            self.follow(&link)?;
        } else if self.steps.is_empty() {
            return Ok(Some(Target::Beneath(directory, entry)));
        } else {
            self.handle = Some(Rc::new(directory.open_dir(&entry)?));
            self.reached.push(entry);
        }
        Ok(None)
    }

    fn step_outside(&mut self, entry: OsString) -> Result<Option<Target>, OpenError> {
        let next = self.reached.join(entry);
        if self.roots.iter().any(|root| root.path.starts_with(&next)) {
            self.reached = next;
        } else if !self.may_leave {
            return Err(OpenError::Outside);
        } else if let Ok(link) = fs::read_link(&next)
            && !(self.steps.is_empty() && system::is_descriptor(&next))
        {
            self.follow(&link)?;
        } else if self.steps.is_empty() {
            return Ok(Some(Target::Anywhere(next)));
        } else {
            Dir::open_ambient_dir(&next, ambient_authority())?;
            self.reached = next;
        }
        Ok(None)
    }

    fn follow(&mut self, link: &Path) -> Result<(), OpenError> {
        self.links += 1;
        if self.links > MOST_LINKS {
            return Err(OpenError::Outside);
        }
        self.go_along(link);
        Ok(())
    }
}
