//! The formats that docscope reads.

use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// A file's format, as its bytes show it. Macro-enabled files and templates count as their base format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Format {
    /// Word: DOCX, DOCM, DOTX.
    Docx,
    /// OpenDocument text.
    Odt,
    /// PDF.
    Pdf,
    /// Markdown.
    Markdown,
    /// HTML.
    Html,
    /// Plain text.
    Text,
    /// PowerPoint: PPTX, PPTM, PPSX.
    Pptx,
    /// OpenDocument presentation.
    Odp,
    /// Excel: XLSX, XLSM, XLTX.
    Xlsx,
    /// Excel binary workbook.
    Xlsb,
    /// Excel 97-2003.
    Xls,
    /// OpenDocument spreadsheet.
    Ods,
    /// Delimited text.
    Csv,
    /// Tab-separated text.
    Tsv,
    /// SpreadsheetML 2003.
    Spreadsheetml,
    /// An HTML table saved with a workbook's name.
    #[serde(rename = "html-table")]
    HtmlTable,
}

/// Which inspect route a format belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    Document,
    Presentation,
    Workbook,
}

/// One row of the table of formats.
pub struct FormatFacts {
    /// As it stands in JSON.
    pub id: &'static str,
    /// The `type` of a `/scan` entry.
    pub scan_type: &'static str,
    pub family: Family,
    pub media_type: &'static str,
}

impl Format {
    #[rustfmt::skip]
    pub(crate) fn facts(self) -> FormatFacts {
        use Family::{Document, Presentation, Workbook};
        let (id, scan_type, family, media_type) = match self {
            Self::Docx => ("docx", "Word", Document, "application/vnd.openxmlformats-officedocument.wordprocessingml.document"),
            Self::Odt => ("odt", "ODT", Document, "application/vnd.oasis.opendocument.text"),
            Self::Pdf => ("pdf", "PDF", Document, "application/pdf"),
            Self::Markdown => ("markdown", "Markdown", Document, "text/markdown"),
            Self::Html => ("html", "HTML", Document, "text/html"),
            Self::Text => ("text", "Text", Document, "text/plain"),
            Self::Pptx => ("pptx", "PowerPoint", Presentation, "application/vnd.openxmlformats-officedocument.presentationml.presentation"),
            Self::Odp => ("odp", "ODP", Presentation, "application/vnd.oasis.opendocument.presentation"),
            Self::Xlsx => ("xlsx", "Excel", Workbook, "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
            Self::Xlsb => ("xlsb", "Excel", Workbook, "application/vnd.ms-excel.sheet.binary.macroenabled.12"),
            Self::Xls => ("xls", "Excel", Workbook, "application/vnd.ms-excel"),
            Self::Ods => ("ods", "ODS", Workbook, "application/vnd.oasis.opendocument.spreadsheet"),
            Self::Csv => ("csv", "CSV", Workbook, "text/csv"),
            Self::Tsv => ("tsv", "TSV", Workbook, "text/tab-separated-values"),
            Self::Spreadsheetml => ("spreadsheetml", "Excel", Workbook, "application/vnd.ms-spreadsheetml"),
            Self::HtmlTable => ("html-table", "Excel", Workbook, "text/html"),
        };
        FormatFacts { id, scan_type, family, media_type }
    }

    pub(crate) fn family(self) -> Family {
        self.facts().family
    }
}

/// The formats of the files that one request opened. Clones share the record.
#[derive(Clone, Debug, Default)]
pub struct FormatsSeen(Arc<[OnceLock<Format>; 2]>);

impl FormatsSeen {
    pub fn add(&self, format: Format) {
        let [first, other] = &*self.0;
        if *first.get_or_init(|| format) != format {
            other.get_or_init(|| format);
        }
    }

    /// The format, where all files had the same.
    pub fn only(&self) -> Option<Format> {
        self.0[0].get().copied().filter(|_| self.0[1].get().is_none())
    }

    /// The one format's id, `mixed` or `none`.
    pub fn label(&self) -> &'static str {
        self.only().map_or(if self.0[0].get().is_some() { "mixed" } else { "none" }, |format| format.facts().id)
    }
}
