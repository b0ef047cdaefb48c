//! A page's content, a form's and a ToUnicode map, inside a sound PDF: the lexer, fonts, layout and tables.

#![no_main]

use std::io::Write;

use docscope_fuzz::{pieces, read};

const RESOURCES: &str = "/Resources<</Font<</F1 7 0 R/F2 8 0 R/F3 9 0 R>>/XObject<</X1 5 0 R>>>>";

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let pieces = pieces(data);
    let stream = |index: usize, entries: &str| {
        let content = pieces.get(index).map_or(&[][..], |piece| piece.1);
        [format!("<<{entries}/Length {}>>\nstream\n", content.len()).as_bytes(), content, b"\nendstream"].concat()
    };
    let objects: [Vec<u8>; 9] = [
        "<</Type/Catalog/Pages 2 0 R>>".into(),
        "<</Type/Pages/Kids[3 0 R]/Count 1>>".into(),
        format!("<</Type/Page/Parent 2 0 R/MediaBox[0 0 612 792]/Contents 4 0 R{RESOURCES}>>").into(),
        stream(0, ""),
        stream(1, &format!("/Subtype/Form/BBox[0 0 612 792]{RESOURCES}")),
        stream(2, ""),
        "<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>".into(),
        "<</Type/Font/Subtype/Type1/BaseFont/Times-Bold/ToUnicode 6 0 R>>".into(),
        "<</Type/Font/Subtype/Type0/Encoding/Identity-H/ToUnicode 6 0 R/DescendantFonts[<</Subtype/CIDFontType2>>]>>"
            .into(),
    ];
    let (mut file, mut table) = (b"%PDF-1.7\n".to_vec(), String::new());
    for (number, object) in (1..).zip(objects) {
        table += &format!("{:010} 00000 n \n", file.len());
        file.extend([format!("{number} 0 obj\n").as_bytes(), &object, b"\nendobj\n"].concat());
    }
    let start = file.len();
    write!(file, "xref\n1 9\n{table}trailer\n<</Size 10/Root 1 0 R>>\nstartxref\n{start}\n%%EOF").unwrap();
    read("file.pdf", file);
});
