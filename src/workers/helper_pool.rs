//! Lends helper processes to workers, kills them at the deadline, and says why one died.

use std::ffi::OsString;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use rustix::process::Signal;
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::admission::overloaded;
use super::helper_process::Helper;
use super::wire::{Assignment, Order};
use crate::formats::detect::needs_isolation;
use crate::model::{Budget, Error, ErrorCode, Input, MEGABYTE, Result};
use crate::ops::job::{Isolator, Job};

/// The signals that a process brings on itself. Any other came from outside, and says nothing of the file.
const FAULTS: [Signal; 6] = [Signal::SEGV, Signal::BUS, Signal::ILL, Signal::FPE, Signal::ABORT, Signal::TRAP];
const REMEMBERED_FILES: usize = 256;
const MARKED_BYTES: usize = 1024;

/// Which files are read in a helper process.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Isolation {
    /// PDF, pictures, mail, XLSB and compound files: those that go through other people's parsers
    Risky,
    /// Every document
    All,
    /// Nothing: faster, but one hostile PDF can end the service
    None,
}

#[derive(Clone, Debug)]
pub struct HelperSettings {
    pub isolation: Isolation,
    pub memory_bytes: u64,
    /// What the caches of all idle helpers may hold together.
    pub cache_bytes: u64,
    /// A helper that a job leaves with more resident memory than this, and its cache, is ended.
    pub max_idle_bytes: u64,
    /// The arguments that make this binary a helper.
    pub arguments: Vec<OsString>,
}

/// Helpers start on first need. There are never more than the threads that ask for one at the same time.
pub(super) struct HelperPool {
    settings: HelperSettings,
    /// The one that was used last comes last.
    idle: Mutex<Vec<Helper>>,
    counts: Mutex<HelperCounts>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct HelperCounts {
    pub idle: usize,
    /// Those that died or were killed.
    pub restarts: u64,
    pub cached_bytes: u64,
    pub cache_hits: u64,
    pub time: Duration,
}

impl Isolator for HelperPool {
    fn run(&self, job: &dyn Fn() -> Result<Job>, input: &Input, budget: &Budget) -> Option<Result<Vec<u8>>> {
        let is_isolated = match self.settings.isolation {
            Isolation::Risky => needs_isolation(input),
            Isolation::All => true,
            Isolation::None => false,
        };
        if !is_isolated && self.settings.isolation == Isolation::Risky {
            budget.confine_to_service();
        }
        is_isolated.then(|| self.run_in_helper(job()?, input, budget))
    }

    fn run_again(&self, job: Job, input: &Input, budget: &Budget) -> Result<Vec<u8>> {
        self.run_in_helper(job, input, budget)
    }
}

impl HelperPool {
    pub fn new(settings: HelperSettings) -> Self {
        Self { settings, idle: Mutex::default(), counts: Mutex::default() }
    }

    pub fn counts(&self) -> HelperCounts {
        let (counts, idle) = (*locked(&self.counts), locked(&self.idle));
        HelperCounts { idle: idle.len(), cached_bytes: idle.iter().map(|helper| helper.cached_bytes).sum(), ..counts }
    }

    fn run_in_helper(&self, job: Job, input: &Input, budget: &Budget) -> Result<Vec<u8>> {
        let Input { name, password, sent, .. } = input.clone();
        let (limits, idle_cores) = (*budget.limits(), budget.cores().idle());
        let order = Order::Run(Box::new(Assignment { job, name, password, sent, limits, idle_cores }));
        let mut helper = self.borrow(mark_of(&input.bytes))?;
        let (reply, output) = helper.exchange(&order, &input.bytes, budget).map_err(|refusal| {
            locked(&self.counts).restarts += 1;
            refusal.unwrap_or_else(|| self.cause_of_death(&mut helper))
        })?;
        reply.format.into_iter().for_each(|format| budget.note_format(format));
        let mut counts = locked(&self.counts);
        counts.cache_hits += reply.cache_hits;
        counts.time += reply.time;
        drop(counts);
        helper.cached_bytes = reply.cached_bytes;
        if reply.error.as_ref().is_some_and(|error| error.code() == ErrorCode::Internal) {
            tracing::error!(said = ?helper.end().1, "a helper process met a bug");
        } else if !self.is_bloated(&helper) {
            self.take_back(helper);
        }
        reply.error.map_or(Ok(output), Err)
    }

    /// The helper that last read this file, whose cache may hold it, or else the one that was used last.
    fn borrow(&self, file: u64) -> Result<Helper> {
        let mut helper = loop {
            let mut idle = locked(&self.idle);
            let knowing = idle.iter().rposition(|helper| helper.files.contains(&file));
            let found = knowing.or(idle.len().checked_sub(1)).map(|place| idle.remove(place));
            // Under the lock, so that a helper which no longer counts as idle is really taken.
            let found = found.map(|mut helper| (helper.is_alive(), helper));
            drop(idle);
            match found {
                Some((true, helper)) => break helper,
                Some(_) => locked(&self.counts).restarts += 1,
                None => break self.start()?,
            }
        };
        helper.files.truncate(REMEMBERED_FILES);
        helper.files.push_front(file);
        Ok(helper)
    }

    fn start(&self) -> Result<Helper> {
        Helper::start(&self.settings.arguments).map_err(|error| {
            tracing::error!(%error, "no helper process could be started");
            overloaded(&format!("No helper process could be started ({error})"))
        })
    }

    /// Only a new process frees the address space that a large job took.
    fn is_bloated(&self, helper: &Helper) -> bool {
        helper.may_have_grown && {
            let footprint = helper.footprint();
            footprint.data > self.settings.memory_bytes / 4 * 3
                || footprint.resident > self.settings.max_idle_bytes + helper.cached_bytes
        }
    }

    /// The helpers that have been idle longest give up their documents first.
    fn take_back(&self, helper: Helper) {
        let (mut idle, mut room) = (locked(&self.idle), self.settings.cache_bytes);
        idle.push(helper);
        for helper in idle.iter_mut().rev() {
            helper.trim_cache(room);
            room = room.saturating_sub(helper.cached_bytes);
        }
    }

    fn cause_of_death(&self, helper: &mut Helper) -> Error {
        let (signal, last_words) = helper.end();
        tracing::warn!(signal, "a helper process died");
        let by = signal.map(|signal| format!(" by signal {signal}")).unwrap_or_default();
        if last_words.contains("memory allocation of") {
            let megabytes = self.settings.memory_bytes / MEGABYTE;
            let cause = format!("Reading the file needs more than {megabytes} MB of memory");
            Error::new(ErrorCode::LimitExceeded, format!("{cause}. Send a smaller input, or raise --helper-memory-mb."))
        } else if last_words.contains("overflowed its stack") {
            Error::corrupt("The file's objects refer to each other so deeply that its reader ran out of stack.")
        } else if FAULTS.iter().any(|fault| Some(fault.as_raw()) == signal) {
            Error::corrupt(format!("The helper process that read the file was ended{by}. The file may be damaged."))
        } else {
            overloaded(&format!("The helper process was ended from outside{by}, which is no fault of the file"))
        }
    }
}

/// Tells files apart well enough to choose a helper. The helper's cache compares all of their bytes.
fn mark_of(file: &[u8]) -> u64 {
    xxh3_64_with_seed(&file[file.len().saturating_sub(MARKED_BYTES)..], file.len() as u64)
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
