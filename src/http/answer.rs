//! Counts a large answer for as long as its client has not taken it, so that clients which read nothing can't fill
//! the memory.

use axum::body::{Body, HttpBody, to_bytes};
use axum::extract::State;
use axum::response::Response;
use bytes::Bytes;

use super::App;
use crate::model::{Error, Result};
use crate::workers::Ticket;

/// A smaller answer goes straight into the socket's buffer, and is never refused.
const LARGE_ANSWER_BYTES: u64 = 128 * 1024;

/// The connection drops the body once it has queued the bytes, so the ticket has to stay with the bytes themselves.
struct Held {
    bytes: Bytes,
    _ticket: Ticket,
}

impl AsRef<[u8]> for Held {
    fn as_ref(&self) -> &[u8] {
        &self.bytes
    }
}

pub async fn hold(State(app): State<App>, response: Response) -> Result<Response> {
    if response.body().size_hint().lower() < LARGE_ANSWER_BYTES {
        return Ok(response);
    }
    let (head, body) = response.into_parts();
    let bytes = to_bytes(body, usize::MAX).await.map_err(|error| Error::internal(error.to_string()))?;
    let held = Held { _ticket: app.workers.hold_answer(bytes.len())?, bytes };
    Ok(Response::from_parts(head, Body::from(Bytes::from_owner(held))))
}
