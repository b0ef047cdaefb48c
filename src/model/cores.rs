//! Parallel work that only ever takes idle cores.

use std::sync::Arc;
use std::sync::atomic::{AtomicIsize, AtomicUsize, Ordering::Relaxed};
use std::thread;
use std::time::{Duration, Instant};

/// The stack of every thread that runs a reader: many times what the deepest nesting allowed needs.
pub const WORKER_STACK_BYTES: usize = 16 << 20;

/// With less work left than this, another thread costs more time than a client would notice it save.
const WORTH_A_THREAD: Duration = Duration::from_millis(20);

/// Counts idle cores; below zero where more jobs run than there are cores. Clones share the count.
#[derive(Clone, Debug, Default)]
pub struct Cores(Arc<AtomicIsize>);

/// Keeps a core counted as busy.
pub struct BusyCore(Cores);

impl Drop for BusyCore {
    fn drop(&mut self) {
        self.0.0.fetch_add(1, Relaxed);
    }
}

impl Cores {
    pub fn new(idle: usize) -> Self {
        Self(Arc::new(AtomicIsize::new(idle as isize)))
    }

    /// Counts a core as busy, whether or not one is idle.
    pub fn occupy(&self) -> BusyCore {
        self.0.fetch_sub(1, Relaxed);
        BusyCore(self.clone())
    }

    pub fn idle(&self) -> usize {
        self.0.load(Relaxed).max(0) as usize
    }

    /// Whether more work runs than there are cores, so that a borrowed one should be given back.
    pub fn are_short(&self) -> bool {
        self.0.load(Relaxed) < 0
    }

    pub fn borrow(&self) -> Option<BusyCore> {
        self.0.fetch_update(Relaxed, Relaxed, |idle| (idle > 0).then(|| idle - 1)).ok().map(|_| BusyCore(self.clone()))
    }

    /// `work` on each item, in order. A borrowed core is given back between items as soon as another job needs it.
    pub fn map<T: Sync, R: Send>(&self, items: &[T], work: impl Fn(&T) -> R + Sync) -> Vec<R> {
        let next = AtomicUsize::new(0);
        let work_on_next = || {
            let index = next.fetch_add(1, Relaxed);
            items.get(index).map(|item| (index, work(item)))
        };
        let mut done = Vec::with_capacity(items.len());
        thread::scope(|scope| {
            let mut guests = Vec::new();
            loop {
                while next.load(Relaxed) + 1 < items.len()
                    && let Some(core) = self.borrow()
                {
                    let guest = thread::Builder::new().stack_size(WORKER_STACK_BYTES).spawn_scoped(scope, || {
                        let _core = core;
                        std::iter::from_fn(|| (!self.are_short()).then(work_on_next).flatten()).collect::<Vec<_>>()
                    });
                    let Ok(guest) = guest else { break };
                    guests.push(guest);
                }
                let Some(result) = work_on_next() else { break };
                done.push(result);
                for guest in guests.extract_if(.., |guest| guest.is_finished()) {
                    done.extend(results_of(guest));
                }
            }
            done.extend(guests.into_iter().flat_map(results_of));
        });
        done.sort_unstable_by_key(|&(index, _)| index);
        done.into_iter().map(|(_, result)| result).collect()
    }

    /// [`Cores::map`] for items of like cost, such as pages. It starts alone, until their pace shows that many are left.
    pub fn map_alike<T: Sync, R: Send>(&self, items: &[T], work: impl Fn(&T) -> R + Sync) -> Vec<R> {
        let (started, mut done) = (Instant::now(), Vec::with_capacity(items.len()));
        while let Some(item) = items.get(done.len()) {
            done.push(work(item));
            let left = &items[done.len()..];
            if started.elapsed().mul_f64(left.len() as f64 / done.len() as f64) > WORTH_A_THREAD {
                done.append(&mut self.map(left, &work));
            }
        }
        done
    }
}

fn results_of<T>(guest: thread::ScopedJoinHandle<'_, T>) -> T {
    guest.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_keep_their_order_and_cores_come_back() {
        let items: Vec<usize> = (0..500).collect();
        for idle in [0, 1, 3] {
            let cores = Cores::new(idle);
            assert_eq!(cores.map(&items, |&item| item), items);
            let slow_at_first = |&item: &usize| {
                thread::sleep(Duration::from_millis((item == 3).into()));
                item
            };
            assert_eq!(cores.map_alike(&items, slow_at_first), items);
            assert_eq!(cores.idle(), idle);
        }
    }

    #[test]
    fn no_thread_starts_while_every_core_is_busy() {
        let cores = Cores::new(1);
        let _busy = cores.occupy();
        let threads = cores.map(&[(); 50], |()| thread::current().id());
        assert!(threads.iter().all(|&id| id == thread::current().id()));
    }
}
