//! Finds the tables of a page.

mod found;

pub use self::found::FoundTable;
use super::layout::PageText;
use super::page::Page;
use crate::model::{Budget, Result};

pub fn find(_text: &PageText, _page: &Page, _budget: &Budget) -> Result<Vec<FoundTable>> {
    Ok(Vec::new())
}
