//! Bounds the requests in the service, and the bytes that their bodies hold.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

use crate::model::{Error, ErrorCode, Result};

pub(super) struct Admission {
    max_requests: usize,
    max_bytes: u64,
    requests: AtomicUsize,
    bytes: AtomicU64,
}

impl Admission {
    pub fn new(max_requests: usize, max_bytes: u64) -> Self {
        Self { max_requests, max_bytes, requests: AtomicUsize::new(0), bytes: AtomicU64::new(0) }
    }

    pub fn admit(self: &Arc<Self>) -> Result<Ticket> {
        let one_more = |requests| (requests < self.max_requests).then_some(requests + 1);
        match self.requests.fetch_update(Relaxed, Relaxed, one_more) {
            Ok(_) => Ok(Ticket { admission: self.clone(), bytes: 0 }),
            Err(_) => Err(overloaded("Every worker is busy and the queue (--max-waiting) is full")),
        }
    }

    pub fn taken(&self) -> (usize, u64) {
        (self.requests.load(Relaxed), self.bytes.load(Relaxed))
    }
}

/// One request's place in the queue and its share of the bytes, given back on drop.
pub struct Ticket {
    admission: Arc<Admission>,
    bytes: u64,
}

impl Ticket {
    /// Bytes count as they arrive, not as they are announced, so that a slow sender can't reserve them all.
    pub fn hold(&mut self, bytes: usize) -> Result<()> {
        let (bytes, admission) = (bytes as u64, &self.admission);
        // A request that is alone is bounded by the upload limit, or it could never be served.
        let more = |held: u64| (held + bytes <= admission.max_bytes || held == self.bytes).then_some(held + bytes);
        admission
            .bytes
            .fetch_update(Relaxed, Relaxed, more)
            .map_err(|_| overloaded("The uploads in the service fill the memory set aside for them (--max-held-mb)"))?;
        self.bytes += bytes;
        Ok(())
    }

    pub fn held_bytes(&self) -> u64 {
        self.bytes
    }
}

impl Drop for Ticket {
    fn drop(&mut self) {
        self.admission.requests.fetch_sub(1, Relaxed);
        self.admission.bytes.fetch_sub(self.bytes, Relaxed);
    }
}

pub(super) fn overloaded(cause: &str) -> Error {
    Error::new(ErrorCode::Overloaded, format!("{cause}. Try again shortly."))
}
