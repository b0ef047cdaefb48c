//! Keeps the facts of mounted files and the graphs of mounted trees between queries, within a memory cap.

use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, SystemTime};

use quick_cache::{Weighter, unsync};

use super::index::Index;
use super::reading::Reading;

/// A file that changed this shortly before it was read may change again and keep its times: file systems round them,
/// FAT to two seconds. So its content is compared until it has been seen at rest.
const TIMESTAMP_GRANULARITY: Duration = Duration::from_secs(3);
/// What an entry costs beside its content.
const ENTRY_BYTES: usize = 256;

/// What the file system says of a file's present content.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Version {
    /// Device, inode and size.
    pub identity: [u64; 3],
    /// When the content and the inode last changed, in nanoseconds since 1970.
    pub times: [i128; 2],
}

/// What a file was like when it was read.
#[derive(Clone, Copy, Debug)]
pub struct Seen {
    version: Option<Version>,
    /// Whether any later edit is sure to change the version.
    was_at_rest: bool,
    /// Nothing for a file that could not be read.
    pub content_hash: Option<u128>,
}

impl Seen {
    /// `read_after` is a time before the bytes were read.
    pub fn new(version: Option<Version>, bytes: Option<&[u8]>, read_after: SystemTime) -> Self {
        let since_1970 = read_after.duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default();
        let threshold = since_1970.saturating_sub(TIMESTAMP_GRANULARITY).as_nanos() as i128;
        let was_at_rest =
            bytes.is_some() && version.is_some_and(|version| version.times.iter().all(|&time| time < threshold));
        Self { version, was_at_rest, content_hash: bytes.map(xxhash_rust::xxh3::xxh3_128) }
    }

    /// Whether `version` alone proves the file unchanged.
    pub fn vouches_for(&self, version: Option<Version>) -> bool {
        self.was_at_rest && self.version == version
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Key {
    File(String),
    Tree(String),
}

#[derive(Clone)]
enum Entry {
    File(Seen, Reading),
    Tree(Arc<CachedTree>),
}

pub struct CachedTree {
    /// A hash of the list of files.
    pub listing: u128,
    pub seen: Vec<Seen>,
    pub index: Arc<Index>,
}

#[derive(Clone)]
struct Bytes;

impl Weighter<Key, Entry> for Bytes {
    fn weight(&self, (Key::File(path) | Key::Tree(path)): &Key, entry: &Entry) -> u64 {
        let content = match entry {
            Entry::File(_, reading) => reading.weight(),
            Entry::Tree(tree) => size_of_val(&tree.seen[..]) + tree.index.weight(),
        };
        (ENTRY_BYTES + path.len() + content) as u64
    }
}

pub struct Cache(Mutex<unsync::Cache<Key, Entry, Bytes>>);

impl Cache {
    pub fn new(capacity: u64) -> Self {
        Self(Mutex::new(unsync::Cache::with_weighter(capacity, Bytes)))
    }

    /// The one cache of the process, held to `capacity` bytes.
    pub fn shared(capacity: u64) -> &'static Self {
        static SHARED: LazyLock<Cache> = LazyLock::new(|| Cache::new(crate::model::Limits::default().code_cache_bytes));
        let mut entries = SHARED.entries();
        if entries.capacity() != capacity {
            entries.set_capacity(capacity);
        }
        &SHARED
    }

    pub(super) fn file(&self, path: &str) -> Option<(Seen, Reading)> {
        match self.entries().get(&Key::File(path.to_owned()))? {
            Entry::File(seen, reading) => Some((*seen, reading.clone())),
            Entry::Tree(_) => None,
        }
    }

    pub(super) fn keep_file(&self, path: &str, seen: Seen, reading: &Reading) {
        self.entries().insert(Key::File(path.to_owned()), Entry::File(seen, reading.clone()));
    }

    pub(super) fn tree(&self, root: &str) -> Option<Arc<CachedTree>> {
        match self.entries().get(&Key::Tree(root.to_owned()))? {
            Entry::Tree(tree) => Some(tree.clone()),
            Entry::File(..) => None,
        }
    }

    pub(super) fn keep_tree(&self, root: &str, tree: CachedTree) {
        self.entries().insert(Key::Tree(root.to_owned()), Entry::Tree(Arc::new(tree)));
    }

    #[cfg(test)]
    pub(super) fn weight(&self) -> u64 {
        self.entries().weight()
    }

    fn entries(&self) -> MutexGuard<'_, unsync::Cache<Key, Entry, Bytes>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
