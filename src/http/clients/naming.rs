//! The name of a file that was sent as the body, from whichever header its client uses.

use axum::http::{HeaderMap, header};
use percent_encoding::percent_decode_str;

use crate::http::body::{UNNAMED, with_ending};

pub fn file_name(headers: &HeaderMap) -> String {
    let text_of = |name: &str| headers.get(name).map(|value| String::from_utf8_lossy(value.as_bytes()));
    let given = match text_of("x-filename") {
        Some(encoded) => Some(decoded(&encoded)),
        None => text_of(header::CONTENT_DISPOSITION.as_str()).and_then(|value| disposition_name(&value)),
    };
    with_ending(given.as_deref().filter(|name| !name.is_empty()).unwrap_or(UNNAMED), headers)
}

fn decoded(text: &str) -> String {
    percent_decode_str(text).decode_utf8_lossy().into_owned()
}

fn disposition_name(disposition: &str) -> Option<String> {
    if let Some((_, extended)) = disposition.split_once("filename*=") {
        return Some(decoded(extended.split(';').next()?.rsplit('\'').next()?));
    }
    let (_, name) = disposition.split_once("filename=")?;
    match name.as_bytes() {
        // The `tika` package sends the name as Python writes bytes: b'\xc3\xa9 5.pdf'.
        [b'b', quote @ (b'\'' | b'"'), .., last] if quote == last => {
            Some(decoded(&name[2..name.len() - 1].replace('%', "%25").replace("\\x", "%")))
        }
        [b'"', ..] => Some(name[1..].rsplit_once('"')?.0.replace("\\\"", "\"")),
        _ => Some(name.split(';').next()?.trim().to_owned()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_client_s_way_to_name_a_file_is_understood() {
        for (header, value, name) in [
            ("content-disposition", r"attachment; filename=b'\xc3\xa9 5%.csv'", "é 5%.csv"),
            ("content-disposition", r#"attachment; filename="a; b.md""#, "a; b.md"),
            ("content-disposition", r#"attachment; filename="e.md"; filename*=UTF-8''%C3%A9.md"#, "é.md"),
            ("content-disposition", "attachment; filename=a.txt", "a.txt"),
            ("x-filename", "%C3%A9%20.py", "é .py"),
            ("content-type", "text/CSV; charset=utf-8", "upload.csv"),
            ("content-type", "application/json", "upload"),
        ] {
            let headers = HeaderMap::from_iter([(header.parse().unwrap(), value.parse().unwrap())]);
            assert_eq!(file_name(&headers), name);
        }
    }
}
