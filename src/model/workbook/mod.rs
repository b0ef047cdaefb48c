//! The streaming workbook model: a reader hands each sheet's cells, row by row, to a [`SheetConsumer`].
//!
//! Nothing here is sized by a range that a file declares. A consumer that needs a whole sheet keeps a [`Grid`].

mod address;
mod appearance;
mod grid;
mod marks;
mod moment;
mod options;

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

pub use address::{Address, Area, LineSet, MAX_COLUMNS, MAX_ROWS, column_index, column_letters};
pub use appearance::{Appearance, CellStyle, Line, Rgb, RichRun, RichText};
pub use grid::{Grid, GridRow, RowWindow};
pub use marks::{Mark, MarkedRun, SheetMarks, StyleMarks};
pub use moment::{CivilDate, Moment, SECONDS_PER_DAY};
pub(crate) use options::text_option;
pub use options::{HeaderRow, SheetChoice};

use super::{Messages, Properties, Result};

/// The format code of a cell that has no number format.
pub const GENERAL_FORMAT: &str = "General";

/// The error values, each with its code in the binary formats.
pub const ERRORS: [(u8, &str); 8] = [
    (0x00, "#NULL!"),
    (0x07, "#DIV/0!"),
    (0x0f, "#VALUE!"),
    (0x17, "#REF!"),
    (0x1d, "#NAME?"),
    (0x24, "#NUM!"),
    (0x2a, "#N/A"),
    (0x2b, "#GETTING_DATA"),
];

/// Takes the sheets of a workbook in their order.
pub trait SheetConsumer {
    /// Whether to read the sheet's content. Only its index and name are final, and that it is hidden.
    fn start_sheet(&mut self, sheet: &Sheet) -> Result<bool>;

    /// Cells come by row and then by column, unless the file itself has them out of order.
    fn cell(&mut self, cell: &SheetCell<'_>) -> Result<()>;

    /// Follows every [`SheetConsumer::start_sheet`], also one that declined the content.
    fn end_sheet(&mut self, sheet: Sheet) -> Result<()>;

    /// For how many of a sheet's first marked cells to fill [`Sheet::marks`].
    fn marks_wanted(&self) -> usize {
        0
    }
}

/// What a consumer will look at, so that a reader can pass over the rest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Detail {
    /// Which cells hold something. Their values and texts may be left unfinished.
    Extent,
    /// Values, shown text, merges, links, tables and what is hidden.
    Content,
    /// Also names, comments and properties. A shared formula may be given as its first cell has it.
    Facts,
    /// Also each cell's own formula.
    Formulas,
    /// Also widths, heights, the looks of cells and rich text.
    Appearance,
}

/// A cell that the file lists.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SheetCell<'a> {
    pub at: Address,
    pub value: Value<'a>,
    /// The text that a spreadsheet shows.
    pub shown: &'a str,
    /// The number format's code.
    pub format: &'a str,
    /// In A1 syntax, without `=`. Empty where there is a formula whose text is unknown or wasn't asked for.
    pub formula: Option<&'a str>,
}

impl<'a> SheetCell<'a> {
    /// A cell with no number format and no formula.
    pub fn plain(at: Address, value: Value<'a>, shown: &'a str) -> Self {
        Self { at, value, shown, format: GENERAL_FORMAT, formula: None }
    }

    /// Whether it counts towards the used range.
    pub fn is_used(&self) -> bool {
        !self.value.is_empty() || self.formula.is_some()
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Value<'a> {
    /// The cell has only a format, or a formula with no saved result.
    Blank,
    Text(&'a str),
    Number(f64),
    Bool(bool),
    Date(Moment),
    /// Such as `#DIV/0!`.
    Error(&'a str),
}

impl<'a> Value<'a> {
    /// The error that `text` spells, if it does.
    pub fn error(text: &'a str) -> Option<Self> {
        (text.starts_with('#') && ERRORS.iter().any(|(_, error)| *error == text)).then_some(Self::Error(text))
    }

    pub fn is_empty(&self) -> bool {
        matches!(self, Self::Blank | Self::Text(""))
    }
}

/// Whether a sheet has a tab.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum SheetVisibility {
    /// It has a tab.
    #[default]
    Visible,
    /// A user can unhide it.
    Hidden,
    /// Only a macro can unhide it.
    VeryHidden,
}

/// What a sheet is for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum SheetKind {
    /// A worksheet.
    #[default]
    Sheet,
    /// One chart, and no cells.
    Chart,
    /// Macros of Excel 4, or a code module of Excel 5.
    Macro,
    /// A dialog box of Excel 5.
    Dialog,
}

/// All of a sheet but its cells.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Sheet {
    /// From 0.
    pub index: usize,
    pub name: String,
    pub visibility: SheetVisibility,
    pub kind: SheetKind,
    /// What macros call it.
    pub code_name: Option<String>,
    pub is_protected: bool,
    /// Whether charts, pictures or text boxes float over it in a form that is not read.
    pub has_unread_drawings: bool,
    /// The part of the package that holds such drawings as DrawingML.
    pub drawing_part: Option<String>,
    pub merges: Vec<Area>,
    /// The range of each array formula, whose text stands on its first cell.
    pub arrays: Vec<Area>,
    pub appearance: Appearance,
    pub marks: SheetMarks,
    pub hidden_rows: LineSet,
    pub hidden_columns: LineSet,
    pub auto_filter: Option<Area>,
    pub tables: Vec<DefinedTable>,
    pub links: Vec<SheetLink>,
    /// A thread has several for one cell.
    pub comments: Vec<SheetComment>,
}

impl Sheet {
    pub fn new(index: usize, name: impl Into<String>) -> Self {
        Self { index, name: name.into(), ..Self::default() }
    }

    pub fn is_chart(&self) -> bool {
        self.kind == SheetKind::Chart
    }

    pub fn is_visible(&self) -> bool {
        self.visibility == SheetVisibility::Visible
    }
}

/// A range that the author made a table.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DefinedTable {
    pub name: String,
    pub area: Area,
    pub has_header: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SheetLink {
    pub area: Area,
    /// A URL, or `#` and a place in the workbook.
    pub target: String,
    pub tooltip: Option<String>,
}

impl SheetLink {
    /// `location` is a place in the file at `url`, or in this workbook where there is none. It may be empty.
    pub fn new(area: Area, url: Option<&str>, location: &str) -> Self {
        let mark = if location.is_empty() { "" } else { "#" };
        Self { area, target: [url.unwrap_or_default(), mark, location].concat(), tooltip: None }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SheetComment {
    pub at: Address,
    pub author: Option<String>,
    pub text: String,
}

/// All of a workbook but its sheets.
#[derive(Clone, Debug, Default)]
pub struct Workbook {
    pub names: Vec<Name>,
    pub properties: Properties,
    pub custom_properties: IndexMap<String, String>,
    pub has_macros: bool,
    /// What macros call it.
    pub code_name: Option<String>,
    pub messages: Messages,
}

/// A defined name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name {
    pub name: String,
    /// What it stands for, in A1 syntax.
    pub formula: String,
    /// The index of the one sheet that it is valid in.
    pub sheet: Option<usize>,
}
