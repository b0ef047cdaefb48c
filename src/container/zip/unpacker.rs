//! Inflates one part a window at a time, and checks it against the size and checksum that the zip declares.

use std::cell::RefCell;
use std::sync::mpsc::{Receiver, sync_channel};
use std::thread::{self, JoinHandle};

use bytes::{Buf, Bytes};
use flate2::{Decompress, FlushDecompress};

use super::window::Window;
use crate::model::Cores;

const WINDOW_BYTES: usize = 64 * 1024;
/// Handing a window to another thread costs as much as inflating 20 KB, so those windows are larger.
const AHEAD_WINDOW_BYTES: usize = 512 * 1024;
/// Less than this is inflated sooner than a thread pays for itself.
const MIN_AHEAD_BYTES: usize = 4 << 20;
const SPARE_INFLATERS: usize = 4;

thread_local! {
    /// Setting an inflater up costs more than inflating a typical part, so each thread keeps a few.
    static SPARE: RefCell<Vec<Decompress>> = const { RefCell::new(Vec::new()) };
}

#[derive(Clone, Copy, PartialEq)]
pub(in crate::container) enum Packing {
    Stored,
    Deflated,
}

/// A window, or what is wrong with the part.
pub(super) type Unpacked = Result<Window, &'static str>;

#[derive(Default)]
pub(super) struct Unpacker {
    packed: Bytes,
    /// Nothing for a part that is stored.
    inflater: Option<Decompress>,
    /// The bytes that are still to come.
    left: usize,
    checksum: Option<(crc32fast::Hasher, u32)>,
    /// The start of a character that the last window's end would have cut.
    carried: Vec<u8>,
}

impl Unpacker {
    pub fn new(packed: Bytes, packing: Packing, size: usize, checksum: Option<u32>) -> Self {
        let inflater = (packing == Packing::Deflated).then(|| {
            let mut inflater = SPARE.with_borrow_mut(Vec::pop).unwrap_or_else(|| Decompress::new(false));
            inflater.reset(false);
            inflater
        });
        Self {
            packed,
            inflater,
            left: size,
            checksum: checksum.map(|sum| (crc32fast::Hasher::new(), sum)),
            carried: Vec::new(),
        }
    }

    pub fn is_done(&self) -> bool {
        self.left == 0
    }

    /// The next window, in the memory of `spent`.
    pub fn next(&mut self, spent: Window, is_text: bool) -> Unpacked {
        // The fast inflate loop stops short of the end of its output, so that is made longer than needed.
        const MARGIN: usize = 512;
        let mut bytes = spent.into_bytes();
        bytes.clear();
        bytes.reserve_exact(self.left.saturating_add(MARGIN).min(WINDOW_BYTES));
        bytes.append(&mut self.carried);
        let start = bytes.len();
        let is_sound = self.fill(&mut bytes) && (1..=self.left).contains(&(bytes.len() - start));
        if !is_sound {
            return Err("its data is broken");
        }
        self.left -= bytes.len() - start;
        if let Some((sum, declared)) = &mut self.checksum {
            sum.update(&bytes[start..]);
            if self.left == 0 && sum.clone().finalize() != *declared {
                return Err("its checksum is wrong");
            }
        }
        if !is_text {
            return Ok(Window::Bytes(bytes));
        }
        let last_start = bytes.iter().rev().take(3).position(|&byte| byte >= 0xc0).map(|back| bytes.len() - 1 - back);
        if let Some(last_start @ 1..) = last_start.filter(|_| self.left > 0) {
            self.carried.extend(bytes.drain(last_start..));
        }
        Ok(Window::checked(bytes))
    }

    /// Fills the room that `bytes` has left. False where the data is broken.
    fn fill(&mut self, bytes: &mut Vec<u8>) -> bool {
        let room = bytes.capacity() - bytes.len();
        let Some(inflater) = &mut self.inflater else {
            bytes.extend_from_slice(&self.packed.split_to(room.min(self.left).min(self.packed.len())));
            return true;
        };
        // Told that this is the end, it does not keep a copy of the output to refer back to.
        let flush = if self.left < room { FlushDecompress::Finish } else { FlushDecompress::None };
        let read = inflater.total_in();
        let outcome = inflater.decompress_vec(&self.packed, bytes, flush);
        self.packed.advance((inflater.total_in() - read) as usize);
        outcome.is_ok()
    }

    /// Goes on with a long text on an idle core, if there is one, until another job needs that.
    pub fn run_ahead(&mut self, cores: &Cores) -> Option<Ahead> {
        let core = (self.inflater.is_some() && self.left >= MIN_AHEAD_BYTES).then(|| cores.borrow())??;
        let ((sender, windows), (hand_over, handed), cores) = (sync_channel(1), sync_channel(1), cores.clone());
        let thread = thread::Builder::new().spawn(move || {
            let (_core, mut unpacker): (_, Self) = (core, handed.recv().unwrap_or_default());
            while !unpacker.is_done() && !cores.are_short() {
                let window = unpacker.next(Window::Bytes(Vec::with_capacity(AHEAD_WINDOW_BYTES)), true);
                let is_broken = window.is_err();
                if sender.send(window).is_err() || is_broken {
                    break;
                }
            }
            unpacker
        });
        // It is handed over only now, so that it stays here where no thread can be started.
        let thread = thread.ok()?;
        hand_over.send(std::mem::take(self)).ok()?;
        Some(Ahead { windows, thread })
    }
}

impl Drop for Unpacker {
    fn drop(&mut self) {
        let Some(inflater) = self.inflater.take() else { return };
        SPARE.with_borrow_mut(|spare| spare.extend((spare.len() < SPARE_INFLATERS).then_some(inflater)));
    }
}

/// An [`Unpacker`] on another thread, which ends when this is dropped.
pub(super) struct Ahead {
    windows: Receiver<Unpacked>,
    thread: JoinHandle<Unpacker>,
}

impl Ahead {
    /// Nothing once the thread has stopped.
    pub fn next(&self) -> Option<Unpacked> {
        self.windows.recv().ok()
    }

    /// Call it after the last window.
    pub fn finish(self) -> Unpacker {
        self.thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    }
}
