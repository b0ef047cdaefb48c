//! A client's socket, which gives up on a client that takes nothing, and closes so that an early answer arrives.

use std::io::{self, IoSlice};
use std::pin::Pin;
use std::task::{Context, Poll, ready};
use std::time::Duration;

use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio::net::TcpStream;
use tokio::time::{Instant, Sleep, sleep};

/// While closing, the rest of a body is read and dropped for this long in all, or until the client pauses this long.
const MAX_LINGER: Duration = Duration::from_secs(10);
const LINGER_PAUSE: Duration = Duration::from_millis(500);

pub struct Connection {
    stream: TcpStream,
    stall_time: Duration,
    /// Runs while a write, or the client's own close, is being waited for.
    patience: Option<Pin<Box<Sleep>>>,
    closing_since: Option<Instant>,
}

impl Connection {
    pub fn new(stream: TcpStream, stall_time: Duration) -> Self {
        let _ = stream.set_nodelay(true);
        Self { stream, stall_time, patience: None, closing_since: None }
    }

    /// Passes `progress` on, or a timeout once there has been none for `limit`.
    fn within<T>(
        &mut self,
        limit: Duration,
        progress: Poll<io::Result<T>>,
        context: &mut Context<'_>,
    ) -> Poll<io::Result<T>> {
        if progress.is_ready() {
            self.patience = None;
            return progress;
        }
        ready!(self.patience.get_or_insert_with(|| Box::pin(sleep(limit))).as_mut().poll(context));
        Poll::Ready(Err(io::ErrorKind::TimedOut.into()))
    }
}

impl AsyncRead for Connection {
    fn poll_read(mut self: Pin<&mut Self>, context: &mut Context<'_>, out: &mut ReadBuf<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_read(context, out)
    }
}

impl AsyncWrite for Connection {
    fn poll_write(self: Pin<&mut Self>, context: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
        self.poll_write_vectored(context, &[IoSlice::new(bytes)])
    }

    fn poll_write_vectored(
        self: Pin<&mut Self>,
        context: &mut Context<'_>,
        slices: &[IoSlice<'_>],
    ) -> Poll<io::Result<usize>> {
        let this = self.get_mut();
        let progress = Pin::new(&mut this.stream).poll_write_vectored(context, slices);
        this.within(this.stall_time, progress, context)
    }

    fn is_write_vectored(&self) -> bool {
        true
    }

    fn poll_flush(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_flush(context)
    }

    /// Closing with unread bytes resets the connection, and a client that is still sending would lose its 413 or 503.
    fn poll_shutdown(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        let this = self.get_mut();
        if this.closing_since.is_none() {
            ready!(Pin::new(&mut this.stream).poll_shutdown(context))?;
        }
        let since = *this.closing_since.get_or_insert_with(Instant::now);
        let mut waste = [std::mem::MaybeUninit::uninit(); 16 * 1024];
        while since.elapsed() < MAX_LINGER {
            let mut waste = ReadBuf::uninit(&mut waste);
            let progress = Pin::new(&mut this.stream).poll_read(context, &mut waste);
            if ready!(this.within(LINGER_PAUSE, progress, context)).is_err() || waste.filled().is_empty() {
                break;
            }
        }
        Poll::Ready(Ok(()))
    }
}
