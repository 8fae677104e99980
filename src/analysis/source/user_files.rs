//! A record for each file that the user can edit.

use crate::analysis::place::Owner;
use crate::engine::{SourceId, View};

/// One `T` for each of the user's files, and none for libraries and other sources.
pub struct UserFiles<T> {
    /// The record of each file, at the index of its source.
    files: Vec<Option<Box<T>>>,
    /// How many sources have been sorted into the user's files and the rest.
    sources_seen: usize,
    new_record: fn(&View) -> T,
}

impl<T> UserFiles<T> {
    pub fn new(new_record: fn(&View) -> T) -> Self {
        UserFiles { files: Vec::new(), sources_seen: 0, new_record }
    }

    pub fn get(&self, source: SourceId) -> Option<&T> {
        self.files.get(source.index())?.as_deref()
    }

    /// Returns the record of a source, if that is one of the user's files.
    #[inline]
    pub fn get_mut(&mut self, view: &View, source: SourceId) -> Option<&mut T> {
        if source.index() >= self.sources_seen {
            self.add_new_files(view);
        }
        self.files.get_mut(source.index())?.as_deref_mut()
    }

    /// Starts a record for each of the user's files that has been opened since the last time.
    pub fn add_new_files(&mut self, view: &View) {
        for (source, file) in view.sources.files_from(self.sources_seen) {
            if Owner::of_file(view.sources, file.number) == Owner::UserFile {
                self.files.resize_with(source.index(), || None);
                self.files.push(Some(Box::new((self.new_record)(view))));
            }
        }
        self.sources_seen = view.sources.count();
    }
}
