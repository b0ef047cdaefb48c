//! Which paths a map may use, so that no mapping turns a document's text into script.

use super::{Element, Path};
use crate::model::Messages;
use crate::render::target::admit_target;

/// Elements that run, load or restyle something, or whose content a browser doesn't read as text.
const ACTIVE_ELEMENTS: &str = "script style iframe frame frameset object embed applet base link meta svg math \
                               noscript noembed noframes xmp plaintext";
const URL_ATTRIBUTES: &str = "href src action formaction poster background cite data xlink:href";

const DOCUMENT_ELEMENTS: &str = "a abbr address article aside b bdi bdo big blockquote br caption center cite code dd \
                                 del details dfn div dl dt em figcaption figure font footer h1 h2 h3 h4 h5 h6 header \
                                 hgroup hr i ins kbd li main mark nav ol p pre q rp rt ruby s samp section small span \
                                 strike strong sub summary sup table tbody td tfoot th thead time tr tt u ul var wbr";
const DOCUMENT_ATTRIBUTES: &str =
    "align border class color colspan dir href id lang open reversed role rowspan scope start title type width";

/// Who wrote a map.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// It may use any markup that runs nothing.
    Caller,
    /// It came with the file and is as little trusted, so it may only use markup for text.
    Document,
}

pub(super) fn allows(path: &Path, origin: Origin) -> bool {
    let Path::Elements(elements) = path else { return true };
    elements.iter().all(|element| is_inert(element) && (origin == Origin::Caller || only_marks_up_text(element)))
}

/// Whether `name` can stand as an element's or attribute's name with no escaping.
pub fn is_valid_name(name: &str) -> bool {
    name.starts_with(|first: char| first.is_ascii_alphabetic())
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_:.".contains(&byte))
}

fn is_inert(element: &Element) -> bool {
    let attribute_is_inert = |(name, value): &(String, String)| {
        is_valid_name(name)
            && !name.to_ascii_lowercase().starts_with("on")
            && (!is_listed(URL_ATTRIBUTES, name) || admit_target(value, &mut Messages::default()))
    };
    is_valid_name(&element.name)
        && !is_listed(ACTIVE_ELEMENTS, &element.name)
        && element.attributes.iter().all(attribute_is_inert)
}

fn only_marks_up_text(element: &Element) -> bool {
    let attribute_is_plain = |(name, value): &(String, String)| {
        is_listed(DOCUMENT_ATTRIBUTES, name)
            || name.starts_with("aria-")
            || name.starts_with("data-")
            // Without brackets and escapes, a style can't fetch anything.
            || (name == "style" && !value.contains(['(', '\\']))
    };
    is_listed(DOCUMENT_ELEMENTS, &element.name) && element.attributes.iter().all(attribute_is_plain)
}

fn is_listed(list: &str, name: &str) -> bool {
    list.split(' ').any(|listed| listed.eq_ignore_ascii_case(name))
}
