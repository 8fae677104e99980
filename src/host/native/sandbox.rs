//! Resolves file names under `--sandbox`, so that they stay within the allowed directories.
//!
//! The allowed directories are opened at the start. A name is resolved one component at a time, each
//! relative to the open directory before it, and the result is a [`Target`] in the last directory.
//! `cap-std` keeps each step inside its directory, so a symbolic link that changes meanwhile cannot lead
//! outside. This module follows links itself only to allow absolute links, and links from one allowed
//! directory to another.
//!
//! For a name from the input, no file outside those directories is examined, so the input cannot learn
//! which files exist there.

use std::ffi::OsString;
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;
use std::{env, fs, io};

use cap_std::ambient_authority;
use cap_std::fs::Dir;

use super::target::{MAX_LINKS, Target, names_directory};
use super::{path, system};
use crate::host::{Asker, OpenError, reason};

/// An allowed directory.
struct Root {
    handle: Rc<Dir>,
    /// The directory's absolute path, with every link resolved.
    path: PathBuf,
    /// The directory's path as the user wrote it, which may go through links outside the sandbox.
    spelling: PathBuf,
}

impl Root {
    fn open(name: &Path) -> io::Result<Root> {
        let handle = Rc::new(Dir::open_ambient_dir(name, ambient_authority())?);
        Ok(Root { handle, path: name.canonicalize()?, spelling: name.to_owned() })
    }
}

/// The directories in which a sandboxed run may read.
pub struct Sandbox {
    /// The allowed directories. The working directory is the first.
    roots: Vec<Root>,
}

impl Sandbox {
    /// Returns a sandbox that allows the working directory, and each of `directories` that exists. An error
    /// holds a complete message for the user.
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

    /// Returns the file that `name` leads to, or `OpenError::Outside` if the sandbox forbids it.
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
        walk.push_path(name);
        walk.finish()
    }
}

/// One component of a path.
enum Step {
    /// `..`.
    Up,
    /// A final `/` or `/.`, which requires the component before it to be a directory.
    Stay,
    /// The name of an entry in the current directory.
    Down(OsString),
}

/// The state of resolving one name.
struct Walk<'a> {
    roots: &'a [Root],
    /// The directory reached so far, with every link resolved. The path may be longer than the system
    /// accepts.
    reached: PathBuf,
    /// The handle of `reached`, if that directory is inside the sandbox and has been opened.
    handle: Option<Rc<Dir>>,
    /// The components that remain to be resolved, with the next one last.
    steps: Vec<Step>,
    /// Whether the result may be outside the sandbox. The command line may name a file anywhere, but this
    /// becomes `false` at a link inside the sandbox, since someone else may have put that link there.
    may_leave: bool,
    /// How many symbolic links have been followed.
    links: usize,
}

impl Walk<'_> {
    /// Puts the components of `name` in front of the remaining steps. If `name` starts with an allowed
    /// directory as the user wrote it, the walk jumps to that directory.
    fn push_path(&mut self, name: &Path) {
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

    /// Takes all remaining steps, and returns the file that they lead to.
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

    /// Returns the handle of the directory reached, or `None` if that directory is outside the sandbox.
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

    /// Steps to `entry` of a directory inside the sandbox. Returns the file, or `None` if the walk goes on.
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

    /// Steps to `entry` of a directory outside the sandbox. Returns the file, or `None` if the walk goes on.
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

    /// Continues the walk along the contents of a symbolic link.
    fn follow(&mut self, link: &Path) -> Result<(), OpenError> {
        self.links += 1;
        if self.links > MAX_LINKS {
            return Err(OpenError::Outside);
        }
        self.push_path(link);
        Ok(())
    }
}
