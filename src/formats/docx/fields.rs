//! The elements that begin, part and end fields.

use super::Reader;
use super::properties::{is_on, value};
use crate::container::xml::Xml;
use crate::formats::common::word::fields::{Form, Shown};
use crate::formats::common::word::flow::Flow;
use crate::model::{Inline, Limit, MessageCode, Result};

impl<'b> Reader<'_, 'b> {
    pub(super) fn field_mark(&mut self, xml: &mut Xml<'b>, flow: &mut Flow<'b>) -> Result<()> {
        match xml.attribute("fldCharType").map(String::from).as_deref() {
            Some("begin") => flow.fields.begin(read_form(xml)?),
            Some("separate") => flow.fields.separate(),
            Some("end") => self.end_field(flow)?,
            _ => {}
        }
        Ok(())
    }

    pub(super) fn simple_field(&mut self, xml: &mut Xml<'b>, flow: &mut Flow<'b>) -> Result<()> {
        flow.fields.begin(Form::default());
        flow.fields.add_to_instruction(&xml.attribute("instr").unwrap_or_default());
        flow.fields.separate();
        self.children(xml, flow)?;
        flow.fields.end();
        Ok(())
    }

    /// Writes what a field shows that its saved result doesn't hold.
    fn end_field(&mut self, flow: &mut Flow<'b>) -> Result<()> {
        match flow.fields.end() {
            Some(Shown::Checkbox(_)) if flow.run.is_hidden && self.leaves_out_hidden() => {}
            Some(Shown::Checkbox(is_ticked)) => flow.push_in_run(Inline::Checkbox(is_ticked))?,
            Some(Shown::Text(text)) => self.visible_text(&text, flow)?,
            Some(Shown::Symbol { font, code }) => self.symbol(&font, code, flow)?,
            Some(Shown::LeftOut(sentence)) => self.document.messages.warn(MessageCode::UnsupportedContent, sentence),
            None => {}
        }
        Ok(())
    }
}

fn read_form(xml: &mut Xml<'_>) -> Result<Form> {
    let (mut ticked, mut ticked_by_default) = (None, false);
    let (mut chosen, mut chosen_by_default, mut entries) = (None, 0, Vec::new());
    let mark = xml.enter();
    while xml.next_descendant(mark)? {
        match xml.local_name() {
            "checked" => ticked = Some(is_on(xml)),
            "result" => chosen = xml.number("val"),
            "default" => (ticked_by_default, chosen_by_default) = (is_on(xml), xml.number("val").unwrap_or(0)),
            "listEntry" => {
                let entry = value(xml).unwrap_or_default();
                xml.budget().spend(Limit::Text, 2 * size_of::<String>() + entry.len())?;
                entries.push(entry);
            }
            _ => {}
        }
    }
    let choice = entries.into_iter().nth(chosen.unwrap_or(chosen_by_default));
    Ok(Form { is_ticked: ticked.unwrap_or(ticked_by_default), choice })
}
