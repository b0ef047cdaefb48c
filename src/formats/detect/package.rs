//! Tells the formats apart that are zip files.

use super::Opened;
use super::workbooks::{is_iwork, iwork_format};
use crate::container::crypto;
use crate::container::opc::Package;
use crate::model::{Budget, Error, Format, Input, Result, extension_of};

/// Asked on every request, so it searches the zip's names rather than open the directory a second time.
pub fn is_binary_workbook(zip: &[u8]) -> bool {
    let zip = directory_of(zip).unwrap_or(zip);
    let ends_name = |at: usize| zip[..at].last_chunk::<8>().is_some_and(|stem| stem.eq_ignore_ascii_case(b"workbook"));
    [b".bin", b".BIN"].iter().any(|ending| memchr::memmem::find_iter(zip, ending).any(ends_name))
}

/// The end of a zip from its directory on, where the record that closes the file says plainly where that starts.
fn directory_of(zip: &[u8]) -> Option<&[u8]> {
    let [b'P', b'K', 5, 6, .., a, b, c, d, 0, 0] = *zip.last_chunk::<22>()? else { return None };
    zip.get(u32::from_le_bytes([a, b, c, d]) as usize..).filter(|directory| directory.starts_with(b"PK\x01\x02"))
}

pub fn is_office_package(zip: &Package<'_>) -> bool {
    const MARKS: [&str; 5] =
        ["[Content_Types].xml", "_rels/.rels", "word/document.xml", "xl/workbook.xml", "ppt/presentation.xml"];
    MARKS.iter().any(|name| zip.has(name)) || is_open_document(zip) || is_iwork(zip)
}

/// Two of the three marks of an EPUB.
pub fn is_book(zip: &Package<'_>) -> bool {
    let has_package = || zip.names().any(|name| extension_of(name) == "opf");
    zip.has("META-INF/container.xml") && (zip.has("mimetype") && !is_open_document(zip) || has_package())
        || zip.has("mimetype") && has_package()
}

fn is_open_document(zip: &Package<'_>) -> bool {
    (zip.has("content.xml") || zip.has("encrypted-package"))
        && (zip.has("mimetype") || zip.has("META-INF/manifest.xml"))
}

pub fn open_package(input: Input, budget: &Budget) -> Result<Opened<'_>> {
    let package = Package::open(input.bytes.clone(), budget)?;
    let format = if is_book(&package) {
        Format::Epub
    } else if is_open_document(&package) {
        return open_odf(input, package, false);
    } else if is_iwork(&package) {
        iwork_format(&package)?
    } else if is_office_package(&package) {
        ooxml_format(&package, &input.bytes)?
    } else if Format::is_sought(&extension_of(&input.name)) {
        return Err(Error::unsupported(
            "The file is a zip archive, not the document that its name says. To read its members, name it .zip.",
        ));
    } else {
        Format::Archive
    };
    Ok(Opened { format, input, was_encrypted: false, budget, package: Some(package) })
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

fn open_odf(input: Input, package: Package<'_>, was_encrypted: bool) -> Result<Opened<'_>> {
    let read = |name: &str| match package.read(name) {
        Err(error) if error.is_damage() => Ok(String::new()),
        other => other.map(|bytes| String::from_utf8_lossy(&bytes).into_owned()),
    };
    let manifest = read("META-INF/manifest.xml")?;
    if !was_encrypted && manifest.contains(":encryption-data") {
        // Deriving a key can't be stopped at the deadline.
        package.budget().require_helper(|| input.password.is_some())?;
        let bytes = crypto::odf::decrypt_package(&package, input.password.as_deref())?;
        return open_odf(Input { bytes: bytes.clone(), ..input }, Package::open(bytes, package.budget())?, true);
    }
    // The manifest's first media type is the file's own, and serves where the `mimetype` part is missing.
    let format = odf_kind(&(read("mimetype")? + " " + &manifest))?;
    Ok(Opened { format, input, was_encrypted, budget: package.budget(), package: Some(package) })
}

/// The format of the first OpenDocument media type in `types`.
pub fn odf_kind(types: &str) -> Result<Format> {
    let kind = types.split_once("vnd.oasis.opendocument.").map_or("", |(_, kind)| kind);
    let known = [("text", Format::Odt), ("presentation", Format::Odp), ("spreadsheet", Format::Ods)];
    known.into_iter().find(|(name, _)| kind.starts_with(name)).map(|(_, format)| format).ok_or_else(|| {
        Error::unsupported("The file is an OpenDocument or StarOffice file, but no ODT, ODP or ODS. Save it as one.")
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::container::zip::stored;

    #[test]
    fn a_binary_workbook_is_told_by_a_name_and_not_by_a_text() {
        let zip = |name, text: &str| stored(&[(name, text.into())]).unwrap().to_vec();
        assert!(!is_binary_workbook(&zip("word/document.xml", "Open workbook.bin")));
        let workbook = zip("xl/workbook.bin", "");
        for (before, after) in [("", ""), ("a launcher", ""), ("", "a signature")] {
            assert!(is_binary_workbook(&[before.as_bytes(), &workbook, after.as_bytes()].concat()), "{before}{after}");
        }
    }
}
