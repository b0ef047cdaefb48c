//! What an element's tag, role and names say that it is for.

use crate::formats::common::html::element::{Element, Kind};

/// Words of classes and ids, from the one that says most.
const NAMES: [(Purpose, &str); 5] = [
    (Purpose::NamedComments, "comment comments commentlist disqus respond"),
    (Purpose::NamedNotice, "cookie cookies consent gdpr newsletter advertisement advert promo popup modal overlay"),
    (Purpose::NamedFooter, "footer"),
    (Purpose::NamedControls, "controls buttons toolbar sharebar share sharing interstitial ad ads"),
    (
        Purpose::NamedMenu,
        "menu nav navi navbar navigation navbox breadcrumb breadcrumbs sidebar masthead social related subscribe \
         subscription skip pagination pager banner recommended trending",
    ),
];
/// A class that opens with one of these says what an element has or is about: `has-sidebar`, `tag-cookies`.
const QUALIFIERS: [&str; 6] = ["has", "with", "no", "without", "tag", "category"];
/// Parts of the classes that show a text only to screen readers.
const UNSEEN: [&str; 5] = ["sr-only", "screen-reader", "visually-hidden", "visuallyhidden", "element-invisible"];
const MAX_NAME_BYTES: usize = 400;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Purpose {
    #[default]
    Unknown,
    Main,
    Article,
    Title,
    Heading,
    /// A quotation, code, a caption or a table with header cells, which no menu is made of.
    Matter,
    Form,
    /// Navigation or a dialog, by its tag or its role.
    Navigation,
    /// A header, a footer or an aside: the site's, unless it lies in the content.
    Margin,
    /// A few words that help to get about: a link that skips the menu or edits a section, an unseen heading.
    Aid,
    NamedComments,
    /// Named so, and found to follow an article.
    Comments,
    NamedNotice,
    NamedFooter,
    NamedMenu,
    /// A menu that needs no links, since scripts make buttons of its labels.
    NamedControls,
}

impl Purpose {
    pub fn of_inline(element: &Element) -> Self {
        let class = element.get("class").unwrap_or_default();
        let leads_within = element.get("href").is_some_and(|target| target.contains('#'));
        let is_aid =
            class.contains("editsection") || leads_within && (class.contains("skip") || class.contains("jump-link"));
        if is_aid { Self::Aid } else { Self::Unknown }
    }

    pub fn of_block(element: &Element, kind: Kind) -> Self {
        let role = element.get("role").unwrap_or_default().to_ascii_lowercase();
        let [class, id] = ["class", "id"].map(|attribute| element.get(attribute).unwrap_or_default());
        match (element.name.as_str(), role.as_str()) {
            ("main", _) | (_, "main") => Self::Main,
            ("h1", _) => Self::Title,
            _ if matches!(kind, Kind::Heading(_)) && UNSEEN.iter().any(|name| class.contains(name)) => Self::Aid,
            _ if matches!(kind, Kind::Heading(_)) => Self::Heading,
            _ if kind == Kind::Passage => Self::Matter,
            (_, "note" | "doc-footnote" | "doc-endnotes" | "doc-bibliography") => Self::Matter,
            ("nav" | "dialog", _)
            | (_, "navigation" | "search" | "dialog" | "alertdialog" | "menu" | "menubar" | "toolbar") => {
                Self::Navigation
            }
            ("header" | "footer" | "aside" | "select", _) | (_, "banner" | "contentinfo" | "complementary") => {
                Self::Margin
            }
            (tag, _) => match (tag, Self::named([class, id])) {
                (_, Self::NamedComments) => Self::NamedComments,
                ("article", _) => Self::Article,
                ("form", Self::Unknown) => Self::Form,
                (_, named) => named,
            },
        }
    }

    fn named(attributes: [&str; 2]) -> Self {
        let names = attributes
            .into_iter()
            .flat_map(|names| names[..names.floor_char_boundary(MAX_NAME_BYTES)].split_ascii_whitespace());
        let is_own = |name: &&str| words_of(name).next().is_none_or(|first| !QUALIFIERS.contains(&first));
        let rank =
            |word: &str| NAMES.iter().position(|(_, known)| known.split(' ').any(|own| own.eq_ignore_ascii_case(word)));
        names.filter(is_own).flat_map(words_of).filter_map(rank).min().map_or(Self::Unknown, |rank| NAMES[rank].0)
    }
}

/// `siteFooter` and `site-footer` have the same words.
fn words_of(name: &str) -> impl Iterator<Item = &str> {
    let goes_on = |one: &u8, next: &u8| {
        one.is_ascii_alphabetic() && next.is_ascii_lowercase() || one.is_ascii_uppercase() && next.is_ascii_uppercase()
    };
    let words = name.as_bytes().chunk_by(goes_on).filter(|word| word[0].is_ascii_alphabetic());
    words.filter_map(|word| str::from_utf8(word).ok())
}
