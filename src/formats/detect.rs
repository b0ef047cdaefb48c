//! Tells a file's format from its bytes, and opens its container.

use std::io::Cursor;
use std::panic::catch_unwind;

use bytes::Bytes;

use super::encoding::text_head;
use super::package::Package;
use super::pictures;
use crate::model::{Budget, Error, Format, Input, Limit, Result, extension_of};

const ZIP_MARK: &[u8] = b"PK\x03\x04";
const EMPTY_ZIP_MARK: &[u8] = b"PK\x05\x06";
const COMPOUND_MARK: &[u8] = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1";
const GZIP_MARK: &[u8] = b"\x1f\x8b";
/// Readers of PDF accept this much junk before the header.
const PDF_HEADER_REACH: usize = 1024;
const ARCHIVE_ROUTES: &str = "/scan, /structure, /search and /code/query take a zip or tar.gz of a tree";

/// The endings that a folder is searched for.
pub const DOCUMENT_EXTENSIONS: [&str; 24] = [
    "docx", "docm", "dotx", "dotm", "odt", "ott", "pdf", "pptx", "pptm", "ppsx", "ppsm", "potx", "odp", "otp", "xlsx",
    "xlsm", "xltx", "xltm", "xlsb", "xls", "ods", "ots", "doc", "ppt",
];

/// A file whose format is known.
pub struct Opened<'b> {
    pub format: Format,
    /// The file's bytes, decrypted where it was encrypted OOXML.
    pub bytes: Bytes,
    pub was_encrypted: bool,
    pub budget: &'b Budget,
    package: Option<Package<'b>>,
}

impl<'b> Opened<'b> {
    /// The parts of a zip-based format.
    pub fn package(&self) -> Result<&Package<'b>> {
        self.package.as_ref().ok_or_else(|| Error::internal("A reader asked for the parts of a file that is no zip."))
    }
}

pub fn open<'b>(input: &Input, budget: &'b Budget) -> Result<Opened<'b>> {
    recognise(input, budget).inspect(|file| budget.note_format(file.format))
}

fn recognise<'b>(input: &Input, budget: &'b Budget) -> Result<Opened<'b>> {
    let bytes = input.bytes.clone();
    let format = if is_zip(&bytes) {
        return open_package(bytes, budget);
    } else if bytes.starts_with(COMPOUND_MARK) {
        match compound_format(&bytes)? {
            Some(format) => format,
            None => return Ok(Opened { was_encrypted: true, ..open_package(decrypt(input, budget)?, budget)? }),
        }
    } else if is_pdf(input) {
        Format::Pdf
    } else {
        text_format(input)?
    };
    Ok(Opened { format, bytes, was_encrypted: false, budget, package: None })
}

/// Whether reading this file runs a library that can abort the process or ignore a deadline.
pub fn needs_isolation(input: &Input) -> bool {
    if is_zip(&input.bytes) {
        return is_binary_workbook(&input.bytes);
    }
    input.bytes.starts_with(COMPOUND_MARK) || is_pdf(input)
}

/// How a tree of files is packed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TreePacking {
    Zip,
    Tar,
    TarGz,
}

/// Tells an archive of files from a document, which may be a zip too.
pub fn tree_packing(input: &Input, budget: &Budget) -> Option<TreePacking> {
    let bytes = &input.bytes;
    if bytes.starts_with(GZIP_MARK) {
        Some(TreePacking::TarGz)
    } else if is_tar(bytes) {
        Some(TreePacking::Tar)
    } else if is_zip(bytes) && !DOCUMENT_EXTENSIONS.contains(&extension_of(&input.name).as_str()) {
        Package::open(bytes.clone(), budget).is_ok_and(|zip| !is_office_package(&zip)).then_some(TreePacking::Zip)
    } else {
        None
    }
}

fn is_zip(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP_MARK) || bytes.starts_with(EMPTY_ZIP_MARK)
}

fn is_tar(bytes: &[u8]) -> bool {
    matches!(bytes.get(257..263), Some(b"ustar\0" | b"ustar "))
}

fn is_pdf(input: &Input) -> bool {
    let head = &input.bytes[..input.bytes.len().min(PDF_HEADER_REACH)];
    // A text that only mentions the header has no objects after it.
    memchr::memmem::find(head, b"%PDF-").is_some_and(|at| {
        head[..at].trim_ascii().is_empty() || (!is_tar(head) && memchr::memmem::find(&input.bytes, b"endobj").is_some())
    })
}

/// Asked on every request, so it searches the zip's names rather than open the directory a second time.
fn is_binary_workbook(zip: &[u8]) -> bool {
    let ends_name = |at: usize| zip[..at].last_chunk::<8>().is_some_and(|stem| stem.eq_ignore_ascii_case(b"workbook"));
    [b".bin", b".BIN"].iter().any(|ending| memchr::memmem::find_iter(zip, ending).any(ends_name))
}

fn is_office_package(zip: &Package<'_>) -> bool {
    const MARKS: [&str; 5] =
        ["[Content_Types].xml", "_rels/.rels", "word/document.xml", "xl/workbook.xml", "ppt/presentation.xml"];
    MARKS.iter().any(|name| zip.has(name)) || is_open_document(zip)
}

fn is_open_document(zip: &Package<'_>) -> bool {
    (zip.has("content.xml") || zip.has("encrypted-package"))
        && (zip.has("mimetype") || zip.has("META-INF/manifest.xml"))
}

fn open_package(bytes: Bytes, budget: &Budget) -> Result<Opened<'_>> {
    let package = Package::open(bytes.clone(), budget)?;
    let format = if is_open_document(&package) {
        odf_format(&package)?
    } else if is_office_package(&package) {
        ooxml_format(&package, &bytes)?
    } else {
        return Err(Error::unsupported(format!("The file is a zip archive, not a document. {ARCHIVE_ROUTES}.")));
    };
    Ok(Opened { format, bytes, was_encrypted: false, budget, package: Some(package) })
}

fn ooxml_format(package: &Package<'_>, zip: &[u8]) -> Result<Format> {
    let main = package.main_part()?;
    match main.to_ascii_lowercase().as_str() {
        "word/document.xml" => return Ok(Format::Docx),
        "ppt/presentation.xml" => return Ok(Format::Pptx),
        "xl/workbook.xml" => return Ok(Format::Xlsx),
        // The same test as `needs_isolation`, so that no workbook reaches calamine outside the helper process.
        name if name.ends_with(".bin") && is_binary_workbook(zip) => return Ok(Format::Xlsb),
        _ => {}
    }
    match package.xml(&main)?.local_name() {
        "document" => Ok(Format::Docx),
        "presentation" => Ok(Format::Pptx),
        "workbook" => Ok(Format::Xlsx),
        _ => Err(Error::unsupported("The file is an Office package, but no document, presentation or workbook.")),
    }
}

fn odf_format(package: &Package<'_>) -> Result<Format> {
    let read = |name: &str| match package.read(name) {
        Err(error) if error.is_damage() => Ok(String::new()),
        other => other.map(|bytes| String::from_utf8_lossy(&bytes).into_owned()),
    };
    let manifest = read("META-INF/manifest.xml")?;
    if manifest.contains(":encryption-data") {
        return Err(Error::encrypted(
            "The file is an encrypted OpenDocument file, which docscope can't open. Save it without a password.",
        ));
    }
    // The manifest's first media type is the file's own, and serves where the `mimetype` part is missing.
    let types = read("mimetype")? + " " + &manifest;
    let kind = types.split_once("vnd.oasis.opendocument.").map_or("", |(_, kind)| kind);
    let known = [("text", Format::Odt), ("presentation", Format::Odp), ("spreadsheet", Format::Ods)];
    known.into_iter().find(|(name, _)| kind.starts_with(name)).map(|(_, format)| format).ok_or_else(|| {
        Error::unsupported("The file is an OpenDocument or StarOffice file, but no ODT, ODP or ODS. Save it as one.")
    })
}

/// The format of a compound file; nothing where it wraps an encrypted package.
fn compound_format(bytes: &[u8]) -> Result<Option<Format>> {
    // Where the strict reader gives up on the directory, calamine may not, so stream names are searched for instead.
    let file = cfb::CompoundFile::open(Cursor::new(bytes));
    let has = |name: &str| match &file {
        Ok(file) => file.is_stream(name),
        Err(_) => {
            let wide: Vec<u8> = name.encode_utf16().chain([0]).flat_map(u16::to_le_bytes).collect();
            memchr::memmem::find_iter(bytes, &wide).any(|at| at % 128 == 0)
        }
    };
    if has("EncryptedPackage") {
        Ok(None)
    } else if has("WordDocument") {
        Err(refused_by_name("a Word 97-2003 document (DOC)", "DOCX"))
    } else if has("PowerPoint Document") || has("PP40") {
        Err(refused_by_name("a PowerPoint 97-2003 presentation (PPT)", "PPTX"))
    } else if ["Workbook", "Book", "WORKBOOK", "BOOK"].into_iter().any(has) {
        Ok(Some(Format::Xls))
    } else if let Err(error) = file {
        Err(Error::corrupt(format!("The file is a legacy Office file that is cut off or damaged ({error}).")))
    } else {
        Err(Error::unsupported("The file is an OLE compound file, such as an Outlook message, but no workbook."))
    }
}

fn decrypt(input: &Input, budget: &Budget) -> Result<Bytes> {
    // Excel encrypts a workbook that is only write-protected with this password, and opens it without asking.
    const EXCEL_DEFAULT: &str = "VelvetSweatshop";
    budget.spend(Limit::Text, input.bytes.len())?;
    for password in input.password.as_deref().into_iter().chain([EXCEL_DEFAULT]) {
        match catch_unwind(|| office_crypto::decrypt_from_bytes(input.bytes.to_vec(), password)) {
            // The library doesn't check the password: a wrong one gives noise.
            Ok(Ok(bytes)) if is_zip(&bytes) => return Ok(bytes.into()),
            Ok(Ok(_)) => {}
            _ if input.password.is_none() => {}
            _ => {
                return Err(Error::encrypted(
                    "The file's encryption is damaged, or of a kind that docscope can't open.",
                ));
            }
        }
    }
    Err(Error::needs_password(input.password.is_some()))
}

fn text_format(input: &Input) -> Result<Format> {
    let extension = extension_of(&input.name);
    if let Some(kind) = foreign_kind(&input.bytes) {
        return Err(Error::unsupported(format!("The file is {kind}.")));
    }
    let claims_office = DOCUMENT_EXTENSIONS.contains(&extension.as_str());
    let misnamed = || {
        let state = if input.bytes.is_empty() { "it is empty" } else { "its content is no such file" };
        Error::corrupt(format!("The name ends in .{extension}, but {state}. Send the whole file again."))
    };
    let Some(head) = text_head(&input.bytes) else {
        return Err(match input.bytes[..] {
            [0x09, 0x00 | 0x02 | 0x04, ..] => refused_by_name("an Excel 2, 3 or 4 sheet", "XLSX"),
            [0x09, 0x08, ..] => return Ok(Format::Xls),
            _ if claims_office => misnamed(),
            _ => Error::unsupported("The file is binary data of no format that docscope reads."),
        });
    };
    let head = head.trim_start().to_ascii_lowercase();
    let is_markup = head.starts_with('<');
    let is_html = is_markup && ["<!doctype html", "<html", "<head>", "<body"].iter().any(|tag| head.contains(tag));
    Ok(match extension.as_str() {
        _ if head.starts_with("{\\rtf") => return Err(refused_by_name("in Rich Text Format (RTF)", "DOCX")),
        _ if is_markup
            && head.contains("workbook")
            && head.contains("urn:schemas-microsoft-com:office:spreadsheet") =>
        {
            Format::Spreadsheetml
        }
        "xls" | "xlsx" if is_markup && (is_html || head.contains("<table")) => Format::HtmlTable,
        "xls" if !is_markup && head.contains('\t') => Format::Tsv,
        "xls" if !is_markup && head.contains([',', ';']) => Format::Csv,
        "csv" => Format::Csv,
        "tsv" | "tab" => Format::Tsv,
        "md" | "markdown" | "mdown" | "mkd" | "mdx" => Format::Markdown,
        "html" | "htm" | "xhtml" => Format::Html,
        "doc" if is_html => Format::Html,
        _ if claims_office => return Err(misnamed()),
        _ if is_html => Format::Html,
        _ => Format::Text,
    })
}

fn foreign_kind(bytes: &[u8]) -> Option<String> {
    if bytes.starts_with(GZIP_MARK) || is_tar(bytes) {
        return Some(format!("a tar or gzip archive, not a document. {ARCHIVE_ROUTES}"));
    }
    pictures::type_of_bytes(bytes).map(|media_type| format!("a picture ({media_type}). docscope does no OCR"))
}

fn refused_by_name(what: &str, instead: &str) -> Error {
    Error::unsupported(format!("The file is {what}, which docscope does not read. Save it as {instead}."))
}
