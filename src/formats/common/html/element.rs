//! What each HTML element means for a document's text.

use std::rc::Rc;
use std::sync::Arc;

use crate::model::{Role, RunFormat};

/// A start tag, from HTML or made up for a piece of Markdown.
#[derive(Debug, Default)]
pub struct Element {
    pub name: String,
    pub attributes: Vec<(&'static str, String)>,
}

/// The attributes that matter. No other is kept.
#[rustfmt::skip]
pub const ATTRIBUTES: [&str; 26] = [
    "alt", "alttext", "charset", "checked", "class", "colspan", "content", "display", "encoding", "hidden", "href",
    "http-equiv", "id", "name", "onclick", "open", "reversed", "role", "rowspan", "src", "start", "style", "type",
    "value", "x:num", "x:str",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// The page's frame, which says nothing about its text.
    Frame,
    /// It has no content.
    Void,
    Inline,
    /// A name that HTML does not have. It counts as inline.
    Unknown,
    /// A block that only parts paragraphs.
    Division,
    /// A block that gives its paragraphs a role.
    Passage,
    Heading(u8),
    List,
    Item,
    Table,
    RowGroup,
    Row,
    Cell,
    Math,
    /// Its content is no text for a reader.
    Unread,
}

impl Kind {
    pub fn of(name: &str) -> Self {
        match name {
            "html" | "head" | "body" | "frameset" => Self::Frame,
            "area" | "base" | "basefont" | "br" | "col" | "embed" | "frame" | "hr" | "img" | "input" | "link"
            | "meta" | "param" | "source" | "track" | "wbr" => Self::Void,
            "a" | "abbr" | "acronym" | "b" | "bdi" | "bdo" | "big" | "button" | "cite" | "code" | "del" | "dfn"
            | "em" | "font" | "i" | "ins" | "kbd" | "label" | "mark" | "picture" | "q" | "rp" | "rt" | "ruby" | "s"
            | "samp" | "small" | "span" | "strike" | "strong" | "sub" | "sup" | "time" | "tt" | "u" | "var" => {
                Self::Inline
            }
            "address" | "article" | "aside" | "center" | "dd" | "details" | "dialog" | "div" | "dl" | "dt"
            | "fieldset" | "figure" | "footer" | "form" | "header" | "hgroup" | "legend" | "main" | "nav"
            | "option" | "p" | "section" | "select" | "summary" | "text" | "textarea" => Self::Division,
            "blockquote" | "caption" | "figcaption" | "listing" | "plaintext" | "pre" | "xmp" => Self::Passage,
            "h1" | "h2" | "h3" | "h4" | "h5" | "h6" => Self::Heading(name.as_bytes()[1] - b'0'),
            "dir" | "menu" | "ol" | "ul" => Self::List,
            "li" => Self::Item,
            "table" => Self::Table,
            "tbody" | "tfoot" | "thead" => Self::RowGroup,
            "tr" => Self::Row,
            "td" | "th" => Self::Cell,
            "math" => Self::Math,
            "annotation" | "annotation-xml" | "datalist" | "desc" | "iframe" | "metadata" | "noembed" | "script"
            | "style" | "template" | "title" | "xml" => Self::Unread,
            _ => Self::Unknown,
        }
    }

    pub fn is_block(self) -> bool {
        !matches!(self, Self::Frame | Self::Void | Self::Inline | Self::Unknown | Self::Math | Self::Unread)
    }

    pub fn is_table_part(self) -> bool {
        matches!(self, Self::RowGroup | Self::Row | Self::Cell)
    }
}

/// Where an element's text goes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Audience {
    #[default]
    Reader,
    /// Left out, with a message.
    Hidden,
    Title,
    /// The symbols of a MathML equation.
    Symbols,
    /// The TeX source that a MathML equation carries.
    Tex,
    Nobody,
}

/// What text inherits from the elements around it.
#[derive(Clone, Debug, Default)]
pub struct Inherited {
    pub format: RunFormat,
    pub link: Option<Rc<str>>,
    pub heading: Option<u8>,
    pub role: Role,
    pub audience: Audience,
}

impl Element {
    pub fn named(name: &str) -> Self {
        Self { name: name.to_owned(), attributes: Vec::new() }
    }

    pub fn with(mut self, attribute: &'static str, value: impl Into<String>) -> Self {
        self.attributes.push((attribute, value.into()));
        self
    }

    pub fn get(&self, attribute: &str) -> Option<&str> {
        self.attributes.iter().find(|(name, _)| *name == attribute).map(|(_, value)| value.trim())
    }

    pub fn is(&self, attribute: &str, value: &str) -> bool {
        self.get(attribute).is_some_and(|found| found.eq_ignore_ascii_case(value))
    }

    /// The number that an attribute starts with, as browsers read `2px`.
    pub fn number(&self, attribute: &str) -> Option<i64> {
        let value = self.get(attribute)?;
        value[..value.find(|c: char| !c.is_ascii_digit() && !"+-".contains(c)).unwrap_or(value.len())].parse().ok()
    }

    fn classes(&self) -> impl Iterator<Item = &str> {
        self.get("class").unwrap_or_default().split_ascii_whitespace()
    }

    /// The last value that the `style` attribute gives `property`, in lower case.
    fn style(&self, property: &str) -> Option<String> {
        let mut declarations = self.get("style")?.rsplit(';').filter_map(|declaration| declaration.split_once(':'));
        let (_, value) = declarations.find(|(name, _)| name.trim().eq_ignore_ascii_case(property))?;
        Some(value.split('!').next()?.trim().to_ascii_lowercase())
    }

    pub fn is_hidden(&self) -> bool {
        self.get("hidden").is_some_and(|value| !value.eq_ignore_ascii_case("until-found"))
            || matches!(self.name.as_str(), "noscript" | "noframes")
            || (self.name == "dialog" && self.get("open").is_none())
            || self.style("display").is_some_and(|value| value == "none")
            || self.style("visibility").is_some_and(|value| matches!(value.as_str(), "hidden" | "collapse"))
    }

    /// What the element's content inherits, where the element itself inherits `outer`.
    pub fn passes_on(&self, kind: Kind, outer: &Inherited, include_hidden: bool) -> Inherited {
        let mut inner = Inherited { audience: self.audience(kind, outer.audience, include_hidden), ..outer.clone() };
        let format = &mut inner.format;
        match self.name.as_str() {
            "b" | "strong" => format.bold = self.style("font-weight").is_none_or(|weight| weight != "normal"),
            "i" | "em" => format.italic = true,
            "u" => format.underline = true,
            "s" | "strike" | "del" => format.strike = true,
            "sup" => format.superscript = true,
            "sub" => format.subscript = true,
            "code" | "pre" if self.name == "pre" || matches!(outer.role, Role::Code(_)) => {
                let inherited = if let Role::Code(language) = &outer.role { language.clone() } else { None };
                inner.role = Role::Code(self.code_language().or(inherited));
            }
            "listing" | "plaintext" | "xmp" => inner.role = Role::Code(None),
            "code" | "kbd" | "samp" | "tt" => format.code = true,
            "a" => inner.link = self.get("href").filter(|target| !target.is_empty()).map(Rc::from),
            "blockquote" => inner.role = Role::Quote,
            "caption" | "figcaption" => inner.role = Role::Caption,
            _ => {}
        }
        match kind {
            Kind::Heading(level) => inner.heading = Some(level),
            // A heading that was never closed must not take in the lists and tables after it.
            Kind::List | Kind::Table => inner.heading = None,
            _ => {}
        }
        inner
    }

    fn audience(&self, kind: Kind, outer: Audience, include_hidden: bool) -> Audience {
        match (outer, kind) {
            (Audience::Symbols, Kind::Unread) if self.is("encoding", "application/x-tex") => Audience::Tex,
            (Audience::Reader, Kind::Unread) if self.name == "title" => Audience::Title,
            (_, Kind::Unread) => Audience::Nobody,
            // KaTeX draws each equation a second time, beside its MathML.
            _ if self.classes().any(|class| class == "katex-html") => Audience::Nobody,
            (Audience::Reader, _) if !include_hidden && self.is_hidden() => Audience::Hidden,
            (Audience::Reader, Kind::Math) => Audience::Symbols,
            _ => outer,
        }
    }

    /// The TeX source of a picture of an equation, as wikis, blogs and manuals give it in `alt`.
    pub fn drawn_equation(&self) -> Option<&str> {
        let is_equation = |class: &str| matches!(class, "latex" | "tex" | "math") || class.starts_with("mwe-math-");
        let source = self.get("alt").filter(|_| self.classes().any(is_equation))?;
        let inner = source.strip_prefix("{\\displaystyle").and_then(|rest| rest.strip_suffix('}'));
        Some(inner.unwrap_or(source).trim()).filter(|latex| !latex.is_empty())
    }

    fn code_language(&self) -> Option<Arc<str>> {
        self.classes().find_map(|class| class.strip_prefix("language-").or(class.strip_prefix("lang-"))).map(Arc::from)
    }
}
