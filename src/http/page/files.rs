//! The page's files, embedded in the binary. The `.d.ts` files beside them serve only the type check.

macro_rules! files {
    ($($name:literal,)*) => { &[$(($name, include_str!(concat!("assets/", $name)))),*] };
}

pub const INDEX: &str = include_str!("assets/index.html");
pub const REFERENCE: &str = include_str!("assets/reference.html");

/// Each is served at `/assets/` and its name.
pub const FILES: &[(&str, &str)] = files![
    "curl.js",
    "dom.js",
    "icon.svg",
    "kept.js",
    "main.js",
    "markdown.js",
    "panel.js",
    "picker.js",
    "reference.js",
    "styles/document.css",
    "styles/frame.css",
    "styles/reference.css",
    "styles/theme.css",
    "styles/views.css",
    "styles/widgets.css",
    "transport.js",
    "upload.js",
    "views/chunks.js",
    "views/code.js",
    "views/document.js",
    "views/overview.js",
    "views/sheets.js",
    "views/tables.js",
    "widgets/attachments.js",
    "widgets/batches.js",
    "widgets/blocks.js",
    "widgets/exchange.js",
    "widgets/export.js",
    "widgets/messages.js",
    "widgets/options.js",
    "widgets/pages.js",
    "widgets/prose.js",
    "widgets/secret.js",
    "widgets/tabs.js",
    "widgets/text.js",
    "widgets/tree.js",
    "wording.js",
];
