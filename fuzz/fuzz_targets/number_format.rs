//! A number format, applied to a number and to a text.

#![no_main]

use docscope_fuzz::read;

libfuzzer_sys::fuzz_target!(|case: (f64, &str)| {
    let (number, format) = (case.0, case.1.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;"));
    let cell = |kind: &str| format!(r#"<Cell ss:StyleID="s"><Data ss:Type="{kind}">{number:e}</Data></Cell>"#);
    let workbook = format!(
        r#"<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet">
           <Styles><Style ss:ID="s"><NumberFormat ss:Format="{format}"/></Style></Styles>
           <Worksheet ss:Name="S"><Table><Row>{}{}</Row></Table></Worksheet></Workbook>"#,
        cell("Number"),
        cell("String"),
    );
    read("file.xml", workbook.into_bytes());
});
