//! One part's bytes as a stream, a window at a time.

use std::io::{self, BufRead, Read};
use std::ops::Range;

use bytes::Bytes;

use super::unpacker::{Ahead, Packing, Unpacked, Unpacker};
use super::window::{Stretch, Window};
use crate::model::{Budget, Error, Limit, Result};

/// A tag or a text is held by the tokeniser, the pull reader and the model, and a growing buffer doubles.
const COPIES_OF_A_TOKEN: usize = 4;

/// A stream of one part. Its I/O errors convert to the [`Error`] that caused them.
pub struct Part<'b> {
    name: String,
    budget: &'b Budget,
    unpacker: Unpacker,
    /// Has the unpacker while it lasts.
    ahead: Option<Ahead>,
    pub(in crate::container) may_run_ahead: bool,
    window: Window,
    position: usize,
    size: usize,
    /// Bytes produced since the XML reader last finished a token; None where no XML reader is on top.
    pub(in crate::container) in_token: Option<usize>,
}

impl<'b> Part<'b> {
    /// Bytes that are already in memory.
    pub fn plain(name: &str, bytes: Bytes, budget: &'b Budget) -> Self {
        let size = bytes.len();
        Self::packed(name, Unpacker::new(bytes, Packing::Stored, size, None), size, budget)
    }

    pub(super) fn packed(name: &str, unpacker: Unpacker, size: usize, budget: &'b Budget) -> Self {
        let (name, window) = (name.to_owned(), Window::default());
        Self { name, budget, unpacker, ahead: None, may_run_ahead: false, window, position: 0, size, in_token: None }
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// The number of bytes that the stream gives in all.
    pub fn size(&self) -> usize {
        self.size
    }

    pub fn budget(&self) -> &'b Budget {
        self.budget
    }

    /// What is left of the part. The buffer grows with the bytes that really come, not with the declared size.
    pub fn read_all(mut self) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        loop {
            let window = self.fill_buf()?;
            if window.is_empty() {
                return Ok(bytes);
            }
            bytes.extend_from_slice(window);
            self.position = self.window.bytes().len();
        }
    }

    /// Consumes the next `length` bytes, which `fill_buf` has shown, and gives those of them in `kept`.
    #[inline]
    pub(in crate::container) fn take(&mut self, length: usize, kept: Range<usize>) -> Stretch<'_> {
        let start = self.position;
        self.position += length;
        self.window.stretch(start + kept.start..start + kept.end)
    }

    /// Consumes and gives the next `length` bytes, which `fill_buf` has shown.
    #[inline]
    pub(in crate::container) fn take_text(&mut self, length: usize) -> Result<&str> {
        self.position += length;
        self.window.stretch(self.position - length..self.position).text().ok_or_else(|| self.damage("it is not UTF-8"))
    }

    /// What `fill_buf` shows, if it is known to be UTF-8; else nothing.
    pub(in crate::container) fn unread_text(&mut self) -> Result<&str> {
        let length = self.fill_buf()?.len();
        match self.window.stretch(self.position..self.position + length) {
            Stretch::Text(text) => Ok(text),
            Stretch::Bytes(_) => Ok(""),
        }
    }

    #[inline(never)]
    fn refill(&mut self) -> Result<()> {
        self.budget.check()?;
        self.position = 0;
        let Some(window) = self.next_window() else { return Ok(()) };
        self.window = window.map_err(|cause| self.damage(cause))?;
        if let Some(in_token) = &mut self.in_token {
            *in_token += self.window.bytes().len();
            self.budget.allow(Limit::Text, *in_token * COPIES_OF_A_TOKEN)?;
        }
        Ok(())
    }

    fn next_window(&mut self) -> Option<Unpacked> {
        let (spent, is_text) = (std::mem::take(&mut self.window), self.in_token.is_some());
        if self.may_run_ahead && self.ahead.is_none() {
            self.ahead = self.unpacker.run_ahead(self.budget.cores());
        }
        if let Some(window) = self.ahead.as_ref().and_then(Ahead::next) {
            return Some(window);
        }
        if let Some(ahead) = self.ahead.take() {
            self.unpacker = ahead.finish();
        }
        (!self.unpacker.is_done()).then(|| self.unpacker.next(spent, is_text))
    }

    fn damage(&self, cause: &str) -> Error {
        Error::corrupt(format!("The part {} is damaged: {cause}.", self.name))
    }
}

impl BufRead for Part<'_> {
    #[inline(always)]
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.position >= self.window.bytes().len() {
            self.refill()?;
        }
        Ok(&self.window.bytes()[self.position..])
    }

    #[inline]
    fn consume(&mut self, amount: usize) {
        self.position += amount;
    }
}

impl Read for Part<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(out)?;
        self.consume(count);
        Ok(count)
    }
}
