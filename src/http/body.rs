//! Receives a request's body, within the limits on its size, its pace and the memory for all uploads.

use std::error::Error as _;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use axum::body::{Body, HttpBody};
use axum::http::{HeaderMap, header};
use bytes::Bytes;
use futures_util::stream;
use http_body_util::{BodyExt, LengthLimitError};
use tokio::task::coop::consume_budget;
use tokio::time::{Instant, timeout_at};

use super::Service;
use super::naming::{self, UNNAMED, content_type, media_type};
use crate::model::text::shorten;
use crate::model::{Error, ErrorCode, Input, Limit, Limits, Result};
use crate::workers::Ticket;

/// Each byte earns a sender time at this rate, so that a trickle can't keep its bytes in memory for ever.
const MIN_BYTES_PER_SECOND: f64 = 8192.0;
/// A body's announced length is believed, and room made for it, up to this many times what has really come.
const ROOM_PER_BYTE: usize = 128;
const MAX_FIELD_BYTES: usize = 1 << 20;
const MAX_FIELDS: usize = 256;
/// The form parser searches a preamble or a part's headers from their start whenever more arrives.
const MAX_BYTES_BETWEEN_PARTS: usize = 4 << 20;
/// The option that people keep in a file, and send as one: `curl -F styleMap=@map.txt`.
const OPTION_FROM_FILE: &str = "styleMap";

/// A body that has arrived.
pub enum Received {
    Raw(Bytes),
    Form { files: Vec<Input>, fields: Vec<(String, String)> },
}

/// Reads the body: as a form where it is `multipart/form-data`, else as bytes. The ticket counts what it holds.
pub async fn receive(service: &Service, headers: &HeaderMap, body: Body) -> Result<(Ticket, Received)> {
    if headers.get(header::CONTENT_ENCODING).is_some_and(|encoding| encoding != "identity") {
        return Err(Error::unsupported("The body's Content-Encoding is not supported. Send it plain, or as gzip."));
    }
    let (limits, stall_time) = (service.workers.limits(), service.settings.stall_time);
    let mut ticket = service.workers.receive()?;
    let mut arrival = Arrival { body, ticket: &mut ticket, limits, stall_time, started: Instant::now() };
    let received = if media_type(headers) == "multipart/form-data" {
        read_form(arrival, content_type(headers)).await?
    } else {
        let mut gathered = Gathered::expecting(arrival.body.size_hint().lower());
        while let Some(piece) = arrival.next().await? {
            gathered.push(piece);
        }
        Received::Raw(gathered.finish())
    };
    Ok((ticket, received))
}

struct Arrival<'a> {
    body: Body,
    ticket: &'a mut Ticket,
    limits: &'a Limits,
    stall_time: Duration,
    started: Instant,
}

impl Arrival<'_> {
    async fn next(&mut self) -> Result<Option<Bytes>> {
        loop {
            // A gzip body is always ready with more, and would keep the thread from every other connection.
            consume_budget().await;
            let earned = Duration::from_secs_f64(self.ticket.held_bytes() as f64 / MIN_BYTES_PER_SECOND);
            let deadline = Instant::now().min(self.started + earned) + self.stall_time;
            let frame = timeout_at(deadline, self.body.frame()).await.map_err(|_| {
                let cause =
                    format!("The body stalled for {} s, or came slower than 8 KB/s", self.stall_time.as_secs_f64());
                Error::new(ErrorCode::UploadTimeout, format!("{cause}. Send it again, or raise --upload-timeout."))
            })?;
            match frame.map(|frame| frame.map(|frame| frame.into_data())) {
                None => return Ok(None),
                Some(Ok(Ok(piece))) => return self.ticket.hold(piece.len()).map(|()| Some(piece)),
                Some(Ok(Err(_trailers))) => {}
                Some(Err(error)) => {
                    let mut causes = std::iter::successors(error.source(), |&cause| cause.source());
                    return Err(if causes.any(|cause| cause.is::<LengthLimitError>()) {
                        self.limits.exceeded(Limit::Upload)
                    } else {
                        Error::invalid(format!("The body was cut off or is not well encoded: {error}."))
                    });
                }
            }
        }
    }
}

async fn read_form(arrival: Arrival<'_>, content_type: &str) -> Result<Received> {
    let limits = arrival.limits;
    let boundary = multer::parse_boundary(content_type).map_err(form_error)?;
    let unparsed = &AtomicUsize::new(0);
    let pieces = stream::try_unfold(arrival, move |mut arrival| async move {
        // The parser takes all that is ready before it looks at any, which would hold a fast upload twice.
        tokio::task::yield_now().await;
        let Some(piece) = arrival.next().await? else { return Ok(None) };
        if unparsed.fetch_add(piece.len(), Relaxed) > MAX_BYTES_BETWEEN_PARTS {
            return Err(Error::invalid("The multipart body is not well formed: no part starts within 4 MB."));
        }
        Ok(Some((piece, arrival)))
    });
    let mut form = multer::Multipart::new(pieces, boundary);
    let (mut files, mut fields) = (Vec::new(), Vec::new());
    while let Some(mut part) = form.next_field().await.map_err(form_error)? {
        unparsed.store(0, Relaxed);
        consume_budget().await;
        let mut gathered = Gathered::expecting(0);
        while let Some(piece) = part.chunk().await.map_err(form_error)? {
            unparsed.store(0, Relaxed);
            gathered.push(piece);
        }
        let (name, bytes) = (part.name().unwrap_or_default(), gathered.finish());
        let file_name = naming::file_name(part.headers()).filter(|_| name != OPTION_FROM_FILE);
        match file_name.as_deref().or(matches!(name, "file" | "files").then_some(UNNAMED)) {
            // What a browser sends for a file input that was left empty.
            Some("") if bytes.is_empty() => {}
            Some(file_name) => files.push(naming::input(file_name, part.headers(), bytes)),
            None => {
                let text =
                    str::from_utf8(&bytes).ok().filter(|_| bytes.len() <= MAX_FIELD_BYTES && fields.len() < MAX_FIELDS);
                let text = text.ok_or_else(|| {
                    let name = shorten(name, 60);
                    Error::invalid(format!(
                        "The form field `{name}` is no option's value. Send a file with a file name."
                    ))
                })?;
                fields.push((name.to_owned(), text.to_owned()));
            }
        }
        if files.len() as u64 > limits.entries {
            return Err(limits.exceeded(Limit::Entries));
        }
    }
    Ok(Received::Form { files, fields })
}

fn form_error(error: multer::Error) -> Error {
    match error {
        multer::Error::StreamReadFailed(cause) if cause.is::<Error>() => {
            cause.downcast().map_or_else(|cause| Error::internal(cause.to_string()), |ours| *ours)
        }
        error => {
            Error::invalid(format!("The multipart body is not well formed: {}.", shorten(&error.to_string(), 200)))
        }
    }
}

/// Joins a body's pieces. One that comes in a single piece is never copied.
struct Gathered {
    first: Bytes,
    joined: Vec<u8>,
    announced: usize,
}

impl Gathered {
    fn expecting(announced: u64) -> Self {
        Self { first: Bytes::new(), joined: Vec::new(), announced: usize::try_from(announced).unwrap_or(0) }
    }

    fn push(&mut self, piece: Bytes) {
        if self.first.is_empty() && self.joined.is_empty() {
            self.first = piece;
            return;
        }
        let arrived = self.first.len() + self.joined.len() + piece.len();
        if arrived > self.joined.capacity() {
            let room = self.announced.min(arrived.saturating_mul(ROOM_PER_BYTE));
            self.joined.reserve_exact(room.saturating_sub(self.joined.len()));
        }
        self.joined.extend_from_slice(&std::mem::take(&mut self.first));
        self.joined.extend_from_slice(&piece);
    }

    fn finish(self) -> Bytes {
        if self.joined.is_empty() { self.first } else { self.joined.into() }
    }
}
