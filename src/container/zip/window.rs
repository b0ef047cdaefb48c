//! The inflated bytes at hand. Checking them for UTF-8 at once costs far less than checking each tag and text.

use std::ops::Range;

pub(in crate::container) enum Window {
    Text(String),
    /// Not checked, or not UTF-8.
    Bytes(Vec<u8>),
}

/// A stretch of a [`Window`].
#[derive(Clone, Copy)]
pub(in crate::container) enum Stretch<'a> {
    Text(&'a str),
    Bytes(&'a [u8]),
}

impl Default for Window {
    fn default() -> Self {
        Self::Bytes(Vec::new())
    }
}

impl Window {
    pub fn checked(bytes: Vec<u8>) -> Self {
        String::from_utf8(bytes).map_or_else(|error| Self::Bytes(error.into_bytes()), Self::Text)
    }

    pub fn into_bytes(self) -> Vec<u8> {
        match self {
            Self::Text(text) => text.into_bytes(),
            Self::Bytes(bytes) => bytes,
        }
    }

    #[inline]
    pub fn bytes(&self) -> &[u8] {
        match self {
            Self::Text(text) => text.as_bytes(),
            Self::Bytes(bytes) => bytes,
        }
    }

    #[inline]
    pub fn stretch(&self, range: Range<usize>) -> Stretch<'_> {
        match self {
            Self::Text(text) if let Some(text) = text.get(range.clone()) => Stretch::Text(text),
            _ => Stretch::Bytes(&self.bytes()[range]),
        }
    }
}

impl<'a> Stretch<'a> {
    /// Nothing where it is not UTF-8.
    #[inline]
    pub fn text(self) -> Option<&'a str> {
        match self {
            Self::Text(text) => Some(text),
            Self::Bytes(bytes) => str::from_utf8(bytes).ok(),
        }
    }
}
