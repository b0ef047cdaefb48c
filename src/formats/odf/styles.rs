//! Paragraph, text, table and page styles, with what they inherit settled once.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::lists::ListStyle;
use crate::container::xml::{Ns, Xml};
use crate::formats::common::symbol_fonts::SymbolFont;
use crate::model::{Alignment, Budget, Limit, Result, Role, RunFormat, Style, TypeLook, TypeSetting};

/// Real chains are a few styles long. This also ends a chain that is a ring.
const MAX_ANCESTORS: usize = 32;

#[derive(Clone, Copy)]
pub enum Family {
    Paragraph,
    Text,
    Table,
    Slide,
}

/// The switches of text that a style sets; the others stay as they are around it.
#[derive(Clone, Copy, Default)]
pub struct Emphasis {
    bold: Option<bool>,
    italic: Option<bool>,
    underline: Option<bool>,
    strike: Option<bool>,
    all_caps: Option<bool>,
    small_caps: Option<bool>,
    superscript: Option<bool>,
    subscript: Option<bool>,
}

impl Emphasis {
    pub fn apply(self, format: &mut RunFormat) {
        for (switch, setting) in [
            (&mut format.bold, self.bold),
            (&mut format.italic, self.italic),
            (&mut format.underline, self.underline),
            (&mut format.strike, self.strike),
            (&mut format.all_caps, self.all_caps),
            (&mut format.small_caps, self.small_caps),
            (&mut format.superscript, self.superscript),
            (&mut format.subscript, self.subscript),
        ] {
            *switch = setting.unwrap_or(*switch);
        }
    }

    fn or(self, parent: Self) -> Self {
        Self {
            bold: self.bold.or(parent.bold),
            italic: self.italic.or(parent.italic),
            underline: self.underline.or(parent.underline),
            strike: self.strike.or(parent.strike),
            all_caps: self.all_caps.or(parent.all_caps),
            small_caps: self.small_caps.or(parent.small_caps),
            superscript: self.superscript.or(parent.superscript),
            subscript: self.subscript.or(parent.subscript),
        }
    }
}

/// What a style says. `None` leaves the matter to its parent.
#[derive(Clone, Default)]
pub struct Look {
    /// The nearest style that has a name for people. Automatic styles only hold direct formatting.
    pub named: Option<Arc<Style>>,
    pub emphasis: Emphasis,
    /// How its text looks, also where that is no emphasis.
    pub setting: TypeSetting,
    pub symbol_font: Option<SymbolFont>,
    pub alignment: Option<Alignment>,
    pub role: Option<Role>,
    pub hidden: Option<bool>,
    pub page_before: Option<bool>,
    pub page_after: Option<bool>,
    /// 0 for body text.
    pub outline_level: Option<u8>,
    /// Empty where the style turns numbering off.
    pub list_style: Option<Rc<str>>,
}

impl Look {
    fn inherit(&mut self, parent: &Self) {
        self.named = self.named.take().or_else(|| parent.named.clone());
        self.emphasis = self.emphasis.or(parent.emphasis);
        self.setting = self.setting.or(parent.setting);
        self.symbol_font = self.symbol_font.or(parent.symbol_font);
        self.role = self.role.take().or_else(|| parent.role.clone());
        self.hidden = self.hidden.or(parent.hidden);
        self.page_before = self.page_before.or(parent.page_before);
        self.page_after = self.page_after.or(parent.page_after);
        self.outline_level = self.outline_level.or(parent.outline_level);
        self.list_style = self.list_style.take().or_else(|| parent.list_style.clone());
    }

    fn read_properties(&mut self, xml: &Xml<'_>) {
        let emphasis = &mut self.emphasis;
        for (name, value) in xml.attributes() {
            match name {
                "font-weight" => emphasis.bold = Some(value == "bold" || value.parse().is_ok_and(|n: u16| n >= 600)),
                "font-name" | "font-family" => self.symbol_font = symbol_font_of(&value).or(self.symbol_font),
                "font-style" => emphasis.italic = Some(value != "normal"),
                "text-underline-style" => emphasis.underline = Some(value != "none"),
                "text-line-through-style" => emphasis.strike = Some(value != "none"),
                "text-transform" => emphasis.all_caps = Some(value == "uppercase"),
                "font-variant" => emphasis.small_caps = Some(value == "small-caps"),
                "text-position" => {
                    let shift = match value.split([' ', '%']).next().unwrap_or_default() {
                        "super" => 1.0,
                        "sub" => -1.0,
                        percent => percent.parse().unwrap_or(0.0),
                    };
                    (emphasis.superscript, emphasis.subscript) = (Some(shift > 0.0), Some(shift < 0.0));
                }
                "display" => self.hidden = Some(matches!(&*value, "none" | "false")),
                "visibility" => self.hidden = Some(value == "hidden"),
                "break-before" => self.page_before = Some(value.ends_with("page") || self.page_before == Some(true)),
                "break-after" => self.page_after = Some(value.ends_with("page")),
                "text-align" => self.alignment = alignment_of(&value),
                "font-size" => self.setting.half_points = points(&value).map(TypeLook::size_of),
                "color" => self.setting.colour = Some(TypeLook::colour_of(&value)),
                _ => {}
            }
        }
        let Emphasis { bold, italic, underline, all_caps, small_caps, .. } = *emphasis;
        self.setting = TypeSetting { bold, italic, underline, capitals: all_caps.max(small_caps), ..self.setting };
    }
}

/// A length in points. A percentage is taken of the usual size of type.
pub fn points(length: &str) -> Option<f32> {
    const UNITS: [(&str, f32); 6] =
        [("pt", 1.0), ("cm", 28.35), ("mm", 2.835), ("in", 72.0), ("pc", 12.0), ("%", 0.12)];
    let (number, unit) = UNITS.iter().find_map(|(name, unit)| Some((length.strip_suffix(name)?, unit)))?;
    Some(number.parse::<f32>().ok()? * unit).filter(|points| points.is_finite())
}

/// A font that is declared a second time gets a digit after its name.
fn symbol_font_of(name: &str) -> Option<SymbolFont> {
    let name = name.trim_matches('\'');
    SymbolFont::named(name).or_else(|| SymbolFont::named(name.strip_suffix(|last: char| last.is_ascii_digit())?))
}

fn alignment_of(value: &str) -> Option<Alignment> {
    match value {
        "start" | "left" => Some(Alignment::Start),
        "center" => Some(Alignment::Center),
        "end" | "right" => Some(Alignment::End),
        "justify" => Some(Alignment::Justify),
        _ => None,
    }
}

struct Definition {
    parent: Option<String>,
    look: Look,
}

#[derive(Default)]
pub struct Styles {
    defined: [FxHashMap<String, Definition>; 4],
    settled: [FxHashMap<String, Rc<Look>>; 4],
    plain: Rc<Look>,
    lists: FxHashMap<String, Rc<ListStyle>>,
    /// The numbering of headings.
    pub outline: Rc<ListStyle>,
    pub outline_name: String,
    pub default_type: TypeLook,
}

impl Styles {
    /// Reads the children of `office:styles` or `office:automatic-styles`.
    pub fn read(&mut self, xml: &mut Xml<'_>, are_automatic: bool) -> Result<()> {
        let parent = xml.enter();
        while xml.next_child(parent)? {
            match xml.name() {
                (Ns::Style, "style") => self.read_style(xml, are_automatic)?,
                (Ns::Style, "default-style") if xml.attribute("family").as_deref() == Some("paragraph") => {
                    let (mut look, style) = (Look::default(), xml.enter());
                    while xml.next_child(style)? {
                        look.read_properties(xml);
                    }
                    self.default_type = look.setting.over(TypeLook::default());
                }
                (Ns::Text, kind @ ("list-style" | "outline-style")) => {
                    let is_outline = kind == "outline-style";
                    let name = xml.attribute("name").unwrap_or_default().into_owned();
                    xml.budget().spend(Limit::Text, 2 * name.len())?;
                    let style = Rc::new(ListStyle::read(xml)?);
                    if is_outline {
                        (self.outline, self.outline_name) = (style.clone(), name.clone());
                    }
                    self.lists.insert(name, style);
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn read_style(&mut self, xml: &mut Xml<'_>, is_automatic: bool) -> Result<()> {
        let (mut look, mut id, mut shown_name, mut parent, mut family) = (Look::default(), None, None, None, None);
        let mut held = 2 * (size_of::<Definition>() + size_of::<Look>() + size_of::<Style>());
        for (name, value) in xml.attributes() {
            held += 3 * value.len();
            match name {
                "name" => id = Some(value.into_owned()),
                "display-name" => shown_name = Some(value.into_owned()),
                "parent-style-name" => parent = Some(value.into_owned()),
                "default-outline-level" => look.outline_level = Some(value.parse().unwrap_or(0)),
                "list-style-name" => look.list_style = Some(value.into()),
                "master-page-name" if !value.is_empty() => look.page_before = Some(true),
                "family" => {
                    family = Some(match &*value {
                        "paragraph" => Family::Paragraph,
                        "text" => Family::Text,
                        "table" => Family::Table,
                        "drawing-page" => Family::Slide,
                        _ => return Ok(()),
                    });
                }
                _ => {}
            }
        }
        let (Some(id), Some(family)) = (id, family) else { return Ok(()) };
        xml.budget().spend(Limit::Text, held)?;
        let style = xml.enter();
        while xml.next_child(style)? {
            if xml.local_name().ends_with("properties") {
                look.read_properties(xml);
            }
        }
        if !is_automatic {
            let name = shown_name.unwrap_or_else(|| id.replace("_20_", " "));
            if matches!(family, Family::Paragraph) {
                // What a paragraph's named style does to all its text is the look of its role, not emphasis.
                (look.emphasis, look.alignment) = (Emphasis::default(), None);
                look.outline_level = look.outline_level.or_else(|| level_in_name(&name));
                look.role = role_in_name(&name);
            }
            look.named = Some(Style::new(&id, name));
        }
        self.defined[family as usize].insert(id, Definition { parent, look });
        Ok(())
    }

    /// Gives each style what it inherits. Call it once all are read.
    pub fn settle(&mut self, budget: &Budget) -> Result<()> {
        for (defined, settled) in self.defined.iter_mut().map(std::mem::take).zip(&mut self.settled) {
            settled.reserve(defined.len());
            for (id, style) in &defined {
                budget.tick()?;
                let mut look = style.look.clone();
                let lineage = std::iter::successors(Some(style), |child| defined.get(child.parent.as_ref()?));
                lineage.skip(1).take(MAX_ANCESTORS).for_each(|ancestor| look.inherit(&ancestor.look));
                settled.insert(id.clone(), Rc::new(look));
            }
        }
        Ok(())
    }

    /// The look of the element that `xml` stands on.
    pub fn of(&self, xml: &Xml<'_>, family: Family) -> Rc<Look> {
        let look = xml.attribute("style-name").and_then(|id| self.settled[family as usize].get(&*id));
        look.unwrap_or(&self.plain).clone()
    }

    pub fn list(&self, name: &str) -> Option<Rc<ListStyle>> {
        self.lists.get(name).cloned()
    }
}

/// Built-in styles are saved under their English names, whatever language the editor shows.
fn level_in_name(name: &str) -> Option<u8> {
    let (word, level) = name.split_once(' ')?;
    level.parse().ok().filter(|_| word.eq_ignore_ascii_case("heading"))
}

fn role_in_name(name: &str) -> Option<Role> {
    match name {
        "Caption" | "caption" => Some(Role::Caption),
        "Quotations" | "Quote" | "Intense Quote" => Some(Role::Quote),
        _ => None,
    }
}
