//! The sample files, for the page's picker and the specification's examples.

macro_rules! samples {
    ($($name:literal),*) => { &[$(($name, include_bytes!(concat!("../../samples/", $name)))),*] };
}

pub const SAMPLES: &[(&str, &[u8])] =
    samples!["handbook.docx", "report.pdf", "sales.xlsx", "roadmap.pptx", "minutes.odt", "shop.tar.gz"];

pub fn sample(name: &str) -> Option<&'static [u8]> {
    SAMPLES.iter().find(|sample| sample.0 == name).map(|sample| sample.1)
}
