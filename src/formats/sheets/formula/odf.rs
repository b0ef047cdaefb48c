//! OpenFormula, as OpenDocument spreadsheets have it.

use super::{quote_sheet, quoted_length, split_piece};
use crate::model::file_name_of;

/// What OpenFormula puts before functions that Excel knows without it.
const FUNCTION_PREFIXES: [&str; 2] = ["COM.MICROSOFT.", "LEGACY."];
/// Functions that Excel has under another name.
const RENAMED: [(&str, &str); 6] = [
    ("LEGACY.FDIST", "FDIST"),
    ("LEGACY.FINV", "FINV"),
    ("FDIST", "F.DIST"),
    ("FINV", "F.INV"),
    ("FORMULA", "FORMULATEXT"),
    ("EFFECTIVE", "EFFECT"),
];

/// Turns `of:=SUM([.A1:.B2];[$Data.C3])` into `SUM(A1:B2,Data!C3)`.
pub fn from_odf(formula: &str) -> String {
    let is_syntax_name = |name: &str| name.bytes().all(|byte| byte.is_ascii_lowercase());
    let (syntax, rest) = formula.split_once(':').filter(|(name, _)| is_syntax_name(name)).unwrap_or(("", formula));
    let mut rest = rest.strip_prefix('=').unwrap_or(rest);
    if syntax == "msoxl" {
        return rest.to_owned();
    }
    let mut out = String::with_capacity(rest.len());
    while !rest.is_empty() {
        if let Some(inside) = rest.strip_prefix('[') {
            let (reference, after) = split_unquoted(inside, ']').unwrap_or((inside, ""));
            out.push_str(&from_odf_reference(reference));
            rest = after;
            continue;
        }
        let (piece, after) = split_piece(rest);
        out.push_str(match piece {
            ";" | "~" => ",",
            "|" => ";",
            "!" if !out.ends_with(|last: char| last.is_ascii_uppercase()) => " ",
            name if after.starts_with('(') => function_name(name),
            name => name.strip_prefix("$$").unwrap_or(name),
        });
        rest = after;
    }
    out
}

fn function_name(name: &str) -> &str {
    let renamed = RENAMED.iter().find(|(theirs, _)| *theirs == name).map(|(_, excels)| *excels);
    renamed.or_else(|| FUNCTION_PREFIXES.iter().find_map(|prefix| name.strip_prefix(prefix))).unwrap_or(name)
}

/// Turns `$Data.$A$1:.$B$2` into `Data!$A$1:$B$2`.
pub fn from_odf_reference(reference: &str) -> String {
    if reference.contains("#REF!") {
        return "#REF!".to_owned();
    }
    let (file, local) = split_unquoted(reference, '#').unwrap_or(("", reference));
    let (start, end) = split_unquoted(local, ':').unwrap_or((local, ""));
    let [(sheet, start), (last_sheet, end)] = [start, end].map(|end| {
        let (sheet, cell) = split_unquoted(end, '.').unwrap_or(("", end));
        (unquote(sheet.trim_start_matches('$')), cell)
    });
    let spans_sheets = !last_sheet.is_empty() && last_sheet != sheet;
    let mut out = match () {
        () if !file.is_empty() => quote_sheet(&format!("[{}]{sheet}", file_name_of(&unquote(file)))) + "!",
        () if spans_sheets => format!("{}:{}!", quote_sheet(&sheet), quote_sheet(&last_sheet)),
        () if sheet.is_empty() => String::new(),
        () => quote_sheet(&sheet) + "!",
    };
    out.push_str(start);
    if !(end.is_empty() || spans_sheets && end == start) {
        out.extend([":", end]);
    }
    out
}

/// Splits at the first `separator` that stands outside of single quotes.
fn split_unquoted(text: &str, separator: char) -> Option<(&str, &str)> {
    let mut index = 0;
    loop {
        index += text[index..].find([separator, '\''])?;
        if text[index..].starts_with(separator) {
            return Some((&text[..index], &text[index + 1..]));
        }
        index += quoted_length(&text[index..], '\'');
    }
}

fn unquote(name: &str) -> String {
    name.strip_prefix('\'').and_then(|name| name.strip_suffix('\'')).unwrap_or(name).replace("''", "'")
}
