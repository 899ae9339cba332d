//! External objects: forms, which are drawn, and images, which are counted.

use std::rc::Rc;

use hayro_syntax::content::UntypedIter;
use hayro_syntax::object::{Dict, Name, Object, ObjectIdentifier, Stream};
use hayro_syntax::page::Resources;
use memchr::memmem;
use rustc_hash::FxHashMap;

use super::content::{Interpreter, check_operators, content_of, matrix};
use super::layers::decode;
use super::paint::Pen;
use crate::drawing::LossKind;
use crate::error::Result;
use crate::formats::number::excerpt;
use crate::geometry::{Point, Transform};
use crate::limits;

/// A stream of operators: a form, or a glyph of a Type 3 font.
pub struct Form<'a> {
    pub content: Vec<u8>,
    /// Without its own, it has those of whatever draws it.
    pub resources: Option<Resources<'a>>,
}

#[derive(Default)]
pub struct Forms<'a> {
    loaded: FxHashMap<ObjectIdentifier, Option<Rc<Form<'a>>>>,
    /// The operators of each, with the forms that it draws expanded.
    sizes: FxHashMap<ObjectIdentifier, usize>,
}

fn is_form(stream: &Stream) -> bool {
    stream.dict().get::<Name>("Subtype").as_deref() == Some(b"Form")
}

impl<'a> Interpreter<'a> {
    /// `None` if it is damaged.
    pub fn form(&mut self, stream: &Stream<'a>) -> Result<Option<Rc<Form<'a>>>> {
        if let Some(known) = self.forms.loaded.get(&stream.obj_id()) {
            return Ok(known.clone());
        }
        let resources = stream.dict().get("Resources").map(Resources::new);
        let data = self.streams.get(stream)?;
        let form = data.map(|data| Rc::new(Form { content: content_of(&[data]), resources }));
        self.forms.loaded.insert(stream.obj_id(), form.clone());
        Ok(form)
    }

    /// Refuses, before anything is drawn, forms that nest too deeply or multiply too much.
    pub fn check_forms(&mut self, content: &[u8], resources: &Resources<'a>) -> Result<()> {
        match memmem::find(content, b"Do") {
            Some(_) => self.expanded_size(content, resources, 1).map(drop),
            None => Ok(()),
        }
    }

    fn expanded_size(
        &mut self,
        content: &[u8],
        resources: &Resources<'a>,
        depth: usize,
    ) -> Result<usize> {
        limits::check(depth, limits::NESTING, "levels of forms")?;
        let (mut instructions, mut size) = (UntypedIter::new(content), 0);
        while let Some(instruction) = instructions.next() {
            size += 1;
            if &**instruction.operator == b"Do"
                && let Some(Object::Name(name)) = instruction.operands().last()
                && let Some(stream) = resources.x_objects.get::<Stream>(name).filter(is_form)
                && let Some(form) = self.form(&stream)?
            {
                let inner = form.resources.as_ref().unwrap_or(resources);
                let own = match self.forms.sizes.get(&stream.obj_id()) {
                    Some(&known) => known,
                    None => self.expanded_size(&form.content, inner, depth + 1)?,
                };
                self.forms.sizes.insert(stream.obj_id(), own);
                size += own;
            }
            check_operators(size)?;
        }
        Ok(size)
    }

    pub fn draw_object(&mut self, name: &Name, resources: &Resources<'a>) -> Result<()> {
        let label = || format!("the object '{}'", excerpt(&decode(name)));
        let Some(stream) = resources.x_objects.get::<Stream>(name) else {
            return self.fault(format!("{} is missing", label()));
        };
        if !is_form(&stream) {
            self.notes.leave_out(LossKind::Image, "image", 1);
            self.state.note_compositing(false, &mut self.notes);
            return Ok(());
        }
        let Some(form) = self.form(&stream)? else {
            return self.fault(format!("{} is damaged", label()));
        };
        let resources = form.resources.as_ref().unwrap_or(resources);
        self.run(&form.content, resources, |own| own.enter_form(stream.dict()))
    }

    fn enter_form(&mut self, form: &Dict) -> Result<()> {
        let state = &mut self.state;
        state.map = state.map * form.get("Matrix").map_or(Transform::IDENTITY, matrix);
        if let Some([x0, y0, x1, y1]) = form.get::<[f64; 4]>("BBox") {
            let (corners, mut pen) = ([(x0, y0), (x1, y0), (x1, y1), (x0, y1)], Pen::default());
            pen.polygon(corners.map(|corner| state.map.point(Point::from(corner))));
            state.clips.add(pen.finish(), false)?;
        }
        // A group is composed as a whole, and what is in it starts plain.
        if form.contains_key("Group") {
            state.is_unseen |= state.fill.alpha <= 0.0;
            state.note_compositing(state.fill.alpha < 1.0, &mut self.notes);
            (state.fill.alpha, state.stroke.alpha) = (1.0, 1.0);
            (state.is_masked, state.blends) = (false, false);
        }
        if let Some(properties) = form.get("OC") {
            self.layer = self.layers.enter(self.layer, &properties);
        }
        Ok(())
    }
}
