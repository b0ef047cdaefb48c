//! The options that several operations on sheets and tables share.

use std::fmt;
use std::num::NonZeroU32;
use std::str::FromStr;

use crate::model::text::shorten;
use crate::model::{Error, Result};

/// Makes a type with `FromStr` and `Display` an option that JSON gives as a text or a number.
macro_rules! text_option {
    ($option:ident, $pattern:expr, $description:literal) => {
        impl<'de> serde::Deserialize<'de> for $option {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                $crate::model::from_text_or_number(deserializer)
            }
        }

        impl utoipa::PartialSchema for $option {
            fn schema() -> utoipa::openapi::RefOr<utoipa::openapi::Schema> {
                use utoipa::openapi::schema::{ObjectBuilder, SchemaType, Type};
                ObjectBuilder::new()
                    .schema_type(SchemaType::from_iter([Type::String, Type::Integer]))
                    .pattern::<&str>($pattern)
                    .description(Some($description))
                    .into()
            }
        }

        impl utoipa::ToSchema for $option {}
    };
}
pub(crate) use text_option;

/// Which row of a table names its columns.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum HeaderRow {
    /// The one that looks like a header, if any does.
    #[default]
    Auto,
    /// No row does.
    None,
    /// The row of this number, from 1.
    Row(NonZeroU32),
}

text_option!(HeaderRow, Some("^(auto|none|[1-9][0-9]*)$"), "`auto`, `none`, or a row's number from 1.");

impl FromStr for HeaderRow {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.trim().to_ascii_lowercase().as_str() {
            "auto" => Ok(Self::Auto),
            "none" => Ok(Self::None),
            number => number.parse().map(Self::Row).map_err(|_| Error::invalid("expected auto, none or a row from 1")),
        }
    }
}

impl serde::Serialize for HeaderRow {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Auto => serializer.serialize_str("auto"),
            Self::None => serializer.serialize_str("none"),
            Self::Row(number) => serializer.serialize_u32(number.get()),
        }
    }
}

/// A sheet's name, or its number from 1. A name wins over a number, and the exact one over another letter case.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
pub struct SheetChoice(String);

text_option!(SheetChoice, None, "A sheet's name, or its number from 1. A name wins over a number.");

/// How many sheet names an error lists, and how long each may be.
const LISTED_SHEETS: usize = 30;
const LISTED_NAME_CHARS: usize = 40;

impl SheetChoice {
    /// How well a sheet fits, the best being 0. Nothing where it doesn't.
    pub(crate) fn rank(&self, index: usize, name: &str) -> Option<usize> {
        let is_numbered = self.0.trim().parse() == Ok(index + 1);
        [name == self.0, name.trim().to_lowercase() == self.0.trim().to_lowercase(), is_numbered]
            .into_iter()
            .position(|fits| fits)
    }

    /// The index of the sheet that fits best.
    pub(crate) fn find(&self, names: &[&str]) -> Result<usize> {
        let ranks = names.iter().enumerate().filter_map(|(index, name)| Some((self.rank(index, name)?, index)));
        ranks.min().map(|(_, index)| index).ok_or_else(|| {
            let listed = (1..).zip(names).take(LISTED_SHEETS);
            let listed: Vec<_> =
                listed.map(|(n, name)| format!("{n} \"{}\"", shorten(name, LISTED_NAME_CHARS))).collect();
            let more = if names.len() > LISTED_SHEETS { " and more" } else { "" };
            Error::not_found(format!("The workbook has no sheet \"{self}\". It has {}{more}.", listed.join(", ")))
        })
    }
}

impl FromStr for SheetChoice {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if text.is_empty() {
            return Err(Error::invalid("expected a sheet's name, or its number from 1"));
        }
        Ok(Self(text.to_owned()))
    }
}

impl fmt::Display for SheetChoice {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_wins_over_a_number() {
        let find = |text: &str| text.parse::<SheetChoice>().unwrap().find(&["data", "Data", "1"]);
        assert_eq!([find("1"), find("2"), find("Data"), find("DATA")], [Ok(2), Ok(1), Ok(1), Ok(0)]);
        assert!(find("4").unwrap_err().detail().contains(r#"2 "Data""#));
    }

    #[test]
    fn a_header_row_is_a_word_or_a_number() {
        for json in [r#""auto""#, r#""none""#, "3"] {
            assert_eq!(serde_json::to_string(&serde_json::from_str::<HeaderRow>(json).unwrap()).unwrap(), json);
        }
        assert!("0".parse::<HeaderRow>().is_err());
    }
}
