//! Paragraphs, and the elements that wrap content at any level.
//!
//! Producers put runs, paragraphs and tables in places that the schema forbids, and Word opens their files. So one
//! function takes any element anywhere, and the flow sorts out what it is given.

use std::rc::Rc;

use super::Reader;
use super::properties::{Inheritable, find_child, is_on};
use super::styles::{Kind, Settled};
use crate::container::xml::{Ns, Xml};
use crate::formats::common::math::omml;
use crate::formats::common::word::LEVELS;
use crate::formats::common::word::fields::link_target;
use crate::formats::common::word::flow::{Flow, Place};
use crate::formats::common::word::pages::{FORCED_BREAK, SECTION_BREAK, Section};
use crate::model::{Alignment, Block, HeadingSource, Inline, Limit, Link, Math, Paragraph, Result};

const DEEPEST_HEADING: u8 = 6;
/// The extensions that are read, by the prefixes that Word gives them. `cx` has numbered versions.
const KNOWN_EXTENSIONS: [&str; 11] = ["w14", "w15", "wp14", "wps", "wpg", "wpc", "a14", "cx", "v", "w", "m"];

/// What a paragraph's own `w:pPr` says.
#[derive(Clone, Default)]
pub(super) struct Stated {
    style: Option<Rc<Settled>>,
    properties: Inheritable,
    alignment: Option<Alignment>,
    is_mark_deleted: bool,
    is_mark_hidden: Option<bool>,
    is_drop_cap: bool,
    ended_section: Option<Section>,
}

impl<'b> Reader<'_, 'b> {
    /// Reads the current element's content as a story of its own.
    pub(super) fn story(&mut self, xml: &mut Xml<'b>) -> Result<Vec<Block>> {
        let mut flow = Flow::new(Place::Aside, self.budget);
        self.children(xml, &mut flow)?;
        flow.finish()
    }

    pub(super) fn children(&mut self, xml: &mut Xml<'b>, flow: &mut Flow<'b>) -> Result<()> {
        let parent = xml.enter();
        while xml.next_child(parent)? {
            self.element(xml, flow)?;
        }
        Ok(())
    }

    pub(super) fn element(&mut self, xml: &mut Xml<'b>, flow: &mut Flow<'b>) -> Result<()> {
        match xml.name() {
            (Ns::W | Ns::M, "r") => self.run(xml, flow),
            (Ns::W, "p" | "tbl" | "altChunk") if flow.is_in_paragraph => self.misplaced_block(xml, flow),
            (Ns::W, "p") => self.paragraph(xml, flow),
            (Ns::W, "tbl") => self.table(xml, flow),
            (Ns::W, "altChunk") => self.imported_file(xml, flow),
            (Ns::W, "hyperlink") => self.hyperlink(xml, flow),
            (Ns::W, "fldSimple") => self.simple_field(xml, flow),
            (Ns::W, "sdt") => self.content_control(xml, flow),
            (Ns::W, "bookmarkStart") => match xml.attribute("name") {
                // Word keeps the place of the last edit in this one.
                Some(name) if name != "_GoBack" => flow.push_bookmark(name.into_owned()),
                _ => Ok(()),
            },
            (Ns::W, name @ ("ins" | "moveTo" | "del" | "moveFrom")) => {
                self.document.features.tracked_changes = true;
                if matches!(name, "ins" | "moveTo") { self.children(xml, flow) } else { Ok(()) }
            }
            (Ns::W, "sectPr") if flow.place == Place::Body => {
                self.sections.push(read_section(xml)?);
                Ok(())
            }
            (Ns::W, "background" | "rt") => Ok(()),
            (Ns::W, _) => self.run_content(xml, flow),
            (Ns::M, "oMath") => self.equation(xml, flow, false),
            (Ns::M, "oMathPara") => self.displayed_equations(xml, flow),
            (Ns::Mc, "AlternateContent") => choose_alternative(xml, |xml| self.children(xml, flow)),
            _ => Ok(()),
        }
    }

    fn misplaced_block(&mut self, xml: &mut Xml<'b>, flow: &mut Flow<'b>) -> Result<()> {
        let mut inner = Flow::new(if flow.place == Place::Aside { Place::Aside } else { Place::BodyCell }, self.budget);
        self.element(xml, &mut inner)?;
        flow.anchored.append(&mut inner.finish()?);
        Ok(())
    }

    fn paragraph(&mut self, xml: &mut Xml<'b>, flow: &mut Flow<'b>) -> Result<()> {
        if !flow.is_carried {
            flow.end_stray_content()?;
        }
        let mut stated = Stated::default();
        let mut style = self.styles.default_paragraph.clone();
        flow.is_in_paragraph = true;
        self.apply_style(&style, flow);
        let (parent, mut is_unstated) = (xml.enter(), true);
        while xml.next_child(parent)? {
            if xml.name() == (Ns::W, "pPr") {
                let memos = self.memos.clone();
                let read = |xml: &mut Xml<'b>| self.paragraph_properties(xml, stated);
                stated =
                    if std::mem::take(&mut is_unstated) { memos.paragraphs.read(xml, (), read) } else { read(xml) }?;
                style = stated.style.clone().unwrap_or(style);
                self.apply_style(&style, flow);
            } else {
                self.element(xml, flow)?;
            }
        }
        flow.is_in_paragraph = false;
        (flow.is_hidden_by_style, flow.is_struck_by_style) = (false, false);
        flow.fields.end_paragraph();
        // Word keeps a dropped capital in a paragraph of its own, which cuts the first word in two.
        if stated.is_mark_deleted || (stated.is_drop_cap && !self.options.exact_runs) {
            flow.is_carried = true;
            return Ok(());
        }

        let is_blank = flow.is_blank();
        let properties = stated.properties.or(style.properties);
        let mut paragraph = Paragraph {
            style: stated.style.as_ref().map(|settled| settled.style.clone()),
            alignment: stated.alignment,
            role: style.role.clone(),
            ..Paragraph::default()
        };
        if let Some(level) = properties.outline_level.filter(|&level| level < LEVELS && !is_blank)
            && flow.place != Place::Aside
        {
            paragraph.heading = Some((level + 1).min(DEEPEST_HEADING));
            if flow.place == Place::Body {
                self.document.heading_source = HeadingSource::Styles;
            }
        }
        // Word gives no number to a paragraph that is hidden whole, or that only carries a section break.
        let is_hidden = stated.is_mark_hidden.or(style.look.is_hidden) == Some(true) && !self.options.include_hidden;
        self.number(
            &mut paragraph,
            stated.properties,
            &style,
            !(is_blank && (is_hidden || stated.ended_section.is_some())),
        )?;

        if flow.place == Place::Body && properties.starts_page == Some(true) {
            self.has_page_marks = true;
            flow.push_block(FORCED_BREAK)?;
        }
        flow.end_paragraph(paragraph)?;
        if let Some(section) = stated.ended_section.filter(|_| flow.place == Place::Body) {
            self.sections.push(section);
            self.has_page_marks = true;
            flow.push_block(SECTION_BREAK)?;
        }
        Ok(())
    }

    fn apply_style(&self, style: &Settled, flow: &mut Flow<'b>) {
        flow.is_hidden_by_style = style.look.is_hidden == Some(true);
        flow.is_struck_by_style = style.look.is_struck();
        flow.paragraph_type = self.styles.type_of(style);
    }

    fn number(&mut self, paragraph: &mut Paragraph, own: Inheritable, style: &Settled, counts: bool) -> Result<()> {
        if own.list_id.or(style.properties.list_id).is_some() || self.options.exact_runs {
            if let Some(part) = self.numbering.unread_part.take() {
                let outcome = self.package.xml(&part).and_then(|mut xml| self.numbering.read(&mut xml));
                self.document.messages.tolerate(None, outcome)?;
            }
            let style_id = paragraph.style.as_ref().map(|style| style.id.as_str());
            paragraph.mapped_level = self.numbering.mapped_level(own, style_id, &self.styles);
            paragraph.list = counts.then(|| self.numbering.count(own, style, &self.styles)).flatten();
        }
        Ok(())
    }

    fn paragraph_properties(&mut self, xml: &mut Xml<'b>, mut stated: Stated) -> Result<Stated> {
        let properties = xml.enter();
        while xml.next_child(properties)? {
            match xml.local_name() {
                "pStyle" => stated.style = self.styles.named_by(Kind::Paragraph, xml)?,
                "jc" => stated.alignment = xml.attribute("val").as_deref().and_then(alignment),
                "framePr" => stated.is_drop_cap = xml.attribute("dropCap").is_some_and(|kind| kind != "none"),
                "pPrChange" => self.document.features.tracked_changes = true,
                "sectPr" => stated.ended_section = Some(read_section(xml)?),
                "rPr" => {
                    let mark = xml.enter();
                    while xml.next_child(mark)? {
                        let name = xml.local_name();
                        stated.is_mark_deleted |= matches!(name, "del" | "moveFrom");
                        self.document.features.tracked_changes |= matches!(name, "del" | "moveFrom" | "ins" | "moveTo");
                        if name == "vanish" {
                            stated.is_mark_hidden = Some(is_on(xml));
                        }
                    }
                }
                _ => stated.properties.read(xml)?,
            }
        }
        Ok(stated)
    }

    fn hyperlink(&mut self, xml: &mut Xml<'b>, flow: &mut Flow<'b>) -> Result<()> {
        let address = xml.attribute_in(Ns::R, "id").and_then(|id| self.relationships.get(&id));
        let target = link_target(address.map(|found| found.target.as_str()), xml.attribute("anchor").as_deref());
        let frame = xml.attribute("tgtFrame").filter(|frame| !frame.is_empty()).map(String::from);
        self.budget.spend(Limit::Text, target.as_ref().map_or(0, String::len))?;
        let link = target.map(|target| Rc::new(Link { target, frame, is_inside_runs: false }));
        let outer = flow.hyperlink.clone();
        flow.hyperlink = link.or_else(|| outer.clone());
        self.children(xml, flow)?;
        flow.hyperlink = outer;
        Ok(())
    }

    fn content_control(&mut self, xml: &mut Xml<'b>, flow: &mut Flow<'b>) -> Result<()> {
        let mut checkbox = None;
        let control = xml.enter();
        while xml.next_child(control)? {
            match xml.local_name() {
                "sdtPr" => checkbox = checkbox_state(xml)?,
                "sdtContent" => {
                    flow.checkbox = checkbox.or(flow.checkbox);
                    self.children(xml, flow)?;
                }
                _ => {}
            }
        }
        match checkbox.and_then(|_| flow.checkbox.take()) {
            Some(is_ticked) => flow.push_in_run(Inline::Checkbox(is_ticked)),
            None => Ok(()),
        }
    }

    fn displayed_equations(&mut self, xml: &mut Xml<'b>, flow: &mut Flow<'b>) -> Result<()> {
        let parent = xml.enter();
        while xml.next_child(parent)? {
            match xml.name() {
                (Ns::M, "oMath") => self.equation(xml, flow, true)?,
                _ => self.element(xml, flow)?,
            }
        }
        Ok(())
    }

    fn equation(&mut self, xml: &mut Xml<'b>, flow: &mut Flow<'b>, display: bool) -> Result<()> {
        let latex = omml::to_latex(xml)?;
        if latex.is_empty() || (flow.is_hidden_by_style && self.leaves_out_hidden()) {
            return Ok(());
        }
        flow.push_in_run(Inline::Math(Math { latex, display }))
    }
}

/// Calls `read` on the one branch of an `mc:AlternateContent` that counts: the first that needs only known extensions.
pub(super) fn choose_alternative<'b>(xml: &mut Xml<'b>, read: impl FnOnce(&mut Xml<'b>) -> Result<()>) -> Result<()> {
    let is_known = |prefix: &str| {
        KNOWN_EXTENSIONS.contains(&prefix) || prefix.trim_end_matches(|last: char| last.is_ascii_digit()) == "cx"
    };
    let parent = xml.enter();
    while xml.next_child(parent)? {
        if xml.attribute("Requires").is_none_or(|prefixes| prefixes.split_whitespace().all(is_known)) {
            return read(xml);
        }
    }
    Ok(())
}

/// Whether the control with these properties is ticked, if it is a check box.
fn checkbox_state(xml: &mut Xml<'_>) -> Result<Option<bool>> {
    Ok(if find_child(xml, "checkbox")? { Some(find_child(xml, "checked")? && is_on(xml)) } else { None })
}

fn alignment(name: &str) -> Option<Alignment> {
    match name {
        "left" | "start" => Some(Alignment::Start),
        "center" => Some(Alignment::Center),
        "right" | "end" => Some(Alignment::End),
        "both" | "distribute" => Some(Alignment::Justify),
        _ => None,
    }
}

/// Reads the `w:sectPr` that `xml` stands on.
fn read_section(xml: &mut Xml<'_>) -> Result<Section> {
    let (mut section, properties) = (Section::default(), xml.enter());
    while xml.next_child(properties)? {
        let points = |name| xml.number::<i32>(name).map_or(0.0, |twentieths| (twentieths as f32 / 20.0).abs());
        match xml.local_name() {
            "type" => {
                let kind = xml.attribute("val").unwrap_or_default();
                section.starts_page = !matches!(&*kind, "continuous" | "nextColumn");
                section.parity = matches!(&*kind, "oddPage" | "evenPage").then(|| (kind == "oddPage").into());
            }
            "pgSz" => section.text_area = (points("w"), points("h")),
            "pgMar" => {
                section.text_area.0 -= points("left") + points("right");
                section.text_area.1 -= points("top") + points("bottom");
            }
            "cols" => section.columns = xml.number("num").unwrap_or(1),
            _ => {}
        }
    }
    xml.budget().spend(Limit::Text, 2 * size_of::<Section>())?;
    Ok(section)
}
