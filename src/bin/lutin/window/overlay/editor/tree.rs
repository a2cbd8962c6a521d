//! Walks the values of an effect beside their forms, gives each a row, and changes them in place.

use std::ops::RangeInclusive;

use egui::{Checkbox, Popup, Rect, Response, Ui, UiBuilder, vec2};
use lutin::{Parameter, Value};

use super::fields::{self, Lines};
use super::folds::Folds;
use super::menu::{self, Offer};
use super::plot::Plot;
use super::row::{self, Heading, Part, Place, Row};
use super::{curve_editor, reorder, swatch};
use crate::palette::MUTED;
use crate::window::editing::curve::Curve;
use crate::window::editing::form::{Bounds, Form, Key};
use crate::window::editing::starting::Starting;
use crate::window::editing::table::{self, Entries, child, put};
use crate::window::editing::{names, schema};
use crate::window::overlay::theme::{self, SMALL};

/// A list of scenery that is longer than this starts closed.
const FEW_ENTRIES: usize = 4;

pub struct Tree<'a> {
    pub starting: Starting<'a>,
    pub folds: &'a mut Folds,
    /// They have the bounds that a property gets from the keys that name it.
    pub parameters: &'a [Parameter],
    /// The draft's error, or nothing.
    pub problem: &'a str,
}

/// What the buttons of a row can ask of the table or list that holds it.
#[derive(Clone, Copy, PartialEq)]
enum Request {
    Remove,
    Copy,
    /// To this index in its list.
    MoveTo(usize),
}

impl Tree<'_> {
    /// Properties and emitters come first, since they are edited most.
    pub fn show(&mut self, ui: &mut Ui, file: &mut Value) {
        ui.spacing_mut().item_spacing.y = 3.0;
        let form = &*schema::EFFECT;
        let (keys, Value::Table(entries)) = (form.keys(file), file) else { return };
        let is_properties = |key: &&Key| matches!(key.form, Form::Map(_));
        keys.iter().filter(is_properties).for_each(|key| self.key(ui, "", 0, key, entries));
        self.sections(ui, "", 0, keys, entries);

        ui.add_space(4.0);
        let place = Place { is_wrong: false, ..self.place("", "scene", "The camera, the light and all else.", 0) };
        let (mut row, is_open) = (Row::new(ui, place), self.folds.is_open("", true));
        let (heading, _) = row.heading(ui, Heading::Section, is_open);
        if is_open {
            let written = written_keys(keys, entries).into_iter().filter(|key| !is_properties(key));
            written.for_each(|key| self.key(ui, "", 1, key, entries));
        }
        self.toggle("", &heading, is_open);
        self.offer_keys(ui, &mut row, "", keys, entries);
    }

    fn place<'p>(&self, key: &'p str, title: &'p str, help: &'p str, depth: u8) -> Place<'p> {
        let is_within =
            |part: &str| part.strip_prefix(key).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'));
        Place { key, title, help, depth, is_wrong: self.problem.split(": ").skip(1).any(is_within) }
    }

    /// This comes after the rows under a heading, so that one in which the user was typing can finish.
    fn toggle(&mut self, key: &str, heading: &Response, is_open: bool) {
        if heading.clicked() {
            self.folds.set(key, !is_open);
        }
    }

    /// One key of a table, if it is written.
    fn key(&mut self, ui: &mut Ui, parent: &str, depth: u8, key: &Key, entries: &mut Entries) {
        let Some((_, value)) = entries.iter_mut().find(|(name, _)| *name == key.name) else { return };
        let (dotted, title) = (child(parent, &key.name), key.name.replace('_', " "));
        let requests: &[_] = if key.is_required { &[] } else { &[Request::Remove] };
        if self.value(ui, self.place(&dotted, &title, &key.help, depth), &key.form, value, requests).is_some() {
            put(entries, &key.name, None);
        }
    }

    fn value(&mut self, ui: &mut Ui, place: Place, form: &Form, value: &mut Value, may: &[Request]) -> Option<Request> {
        let (corner, mut row) = (ui.cursor().min, Row::new(ui, place));
        let request = match form.options().iter().find(|form| form.fits(value)) {
            Some(form @ (Form::Table(_) | Form::Kinds(_) | Form::Map(_))) => {
                self.table(ui, &mut row, place, form, value, may)
            }
            Some(Form::List(item, lengths)) if !matches!(**item, Form::Number(_)) => {
                let request = buttons(ui, &mut row, may);
                self.list(ui, &mut row, place, item, lengths, value);
                request
            }
            form => {
                row.label(ui);
                form.into_iter().for_each(|form| self.field(ui, &row, place, form, value));
                buttons(ui, &mut row, may)
            }
        };
        self.offer_forms(ui, &row, place.key, form, value);
        if self.folds.take_newest(place.key) {
            let rows = Rect::from_two_pos(corner, ui.cursor().min);
            ui.scroll_to_rect(rows.expand(row::HEIGHT), None);
        }
        request
    }

    /// The button and menu for the other ways to write a value, if there are any.
    fn offer_forms(&self, ui: &Ui, row: &Row, key: &str, form: &Form, value: &mut Value) {
        let is_usable =
            |form: &&Form| !matches!(form, Form::PropertyName) || self.starting.file.get("properties").is_some();
        let forms: Vec<_> = form.options().iter().filter(is_usable).collect();
        if forms.len() < 2 {
            return;
        }
        let current = forms.iter().position(|form| form.fits(value));
        Popup::menu(&row.forms_button(ui)).frame(theme::popup(ui.style())).show(|ui| {
            for (index, form) in forms.into_iter().enumerate() {
                if ui.selectable_label(current == Some(index), form.label()).clicked() && current != Some(index) {
                    *value = self.starting.converted(key, form, value);
                }
            }
        });
    }

    /// A value that is edited as a whole.
    fn field(&self, ui: &mut Ui, row: &Row, place: Place, form: &Form, value: &mut Value) {
        let (field, id) = (&mut row.value_ui(ui), Part::Value.id(place.key).with("text"));
        let property = self.parameters.iter().find(|it| place.key.starts_with("properties.") && it.key == place.key);
        let narrowed = |bounds: &Bounds| property.map_or(*bounds, |it| Bounds { min: it.min, max: it.max, ..*bounds });
        match (form, value) {
            (Form::Color, value) => swatch::show(field, value),
            (_, value) if property.is_some_and(|it| it.color) && Form::Color.fits(value) => swatch::show(field, value),
            (Form::Curve(form, most_keys), value) => {
                row::text(ui, field.max_rect(), "drag a key, or click to add one", SMALL, MUTED);
                curve_editor::show(ui, row, place, form, *most_keys, value);
            }
            (Form::Switch, Value::Bool(flag)) => drop(field.add(Checkbox::without_text(flag))),
            (Form::Number(bounds), Value::Number(number)) => fields::slider(field, narrowed(bounds), number),
            (Form::Range(bounds), Value::List(ends)) => fields::range(field, *bounds, ends),
            (Form::List(item, _), Value::List(items)) if let Form::Number(bounds) = &**item => {
                fields::numbers(field, narrowed(bounds), items);
            }
            (Form::Word(words), Value::Text(word)) => fields::word(field, words, word),
            (Form::PropertyName, Value::Text(name)) => fields::name(field, names::properties(self.starting.file), name),
            (_, Value::Text(name)) if let Some(names) = names::choices(self.starting.file, place.key) => {
                fields::name(field, names, name);
            }
            (_, Value::Text(text)) if table::last_name(place.key) == "code" || text.contains('\n') => {
                row::text(ui, field.max_rect(), "Ctrl+Enter runs it", SMALL, MUTED);
                let rect = row.block(ui, 0.0).with_max_y(f32::INFINITY);
                ui.scope_builder(UiBuilder::new().max_rect(rect), |ui| fields::text(ui, id, Lines::Many, text));
            }
            (_, Value::Text(text)) => fields::text(field, id, Lines::One, text),
            _ => {}
        }
    }

    /// A list of colours, points or names, with a row for each.
    fn list(
        &mut self,
        ui: &mut Ui,
        row: &mut Row,
        place: Place,
        item: &Form,
        lengths: &RangeInclusive<usize>,
        value: &mut Value,
    ) {
        let Value::List(items) = value else { return };
        row.label(ui);
        let may: &[_] = if items.len() > *lengths.start() { &[Request::Remove] } else { &[] };
        let mut removed = None;
        for (index, value) in items.iter_mut().enumerate() {
            let (key, title) = (child(place.key, index), (index + 1).to_string());
            let request = self.value(ui, self.place(&key, &title, place.help, place.depth + 1), item, value, may);
            removed = request.map(|_| index).or(removed);
        }
        removed.into_iter().for_each(|index| drop(items.remove(index)));
        if items.len() < *lengths.end() && row.button(ui, Part::Add, "Add an entry").clicked() {
            let invented = || self.starting.invent(&child(place.key, items.len()), item, place.help);
            items.push(items.last().filter(|_| !matches!(item, Form::Text)).cloned().unwrap_or_else(invented));
        }
    }

    fn table(
        &mut self,
        ui: &mut Ui,
        row: &mut Row,
        place: Place,
        form: &Form,
        value: &mut Value,
        may: &[Request],
    ) -> Option<Request> {
        let is_entry = table::last_name(place.key).parse::<usize>().is_ok();
        let is_open = self.folds.is_open(place.key, place.key == "emitter.0" || matches!(form, Form::Map(_)));
        let style = match form {
            Form::Map(_) => Heading::Section,
            _ if may.iter().any(|it| matches!(it, Request::MoveTo(_))) => Heading::MovableEntry,
            _ if is_entry => Heading::Entry,
            _ => Heading::Key,
        };
        let (heading, room) = row.heading(ui, style, is_open);
        let request = buttons(ui, row, may).or(move_buttons(ui, row, place, may));
        if is_open && !is_entry {
            self.kind(ui, place, form, value);
        }
        let (keys, Value::Table(entries)) = (form.keys(value), &mut *value) else { return request };
        if let Form::Map(form) = form {
            if is_open {
                self.named_keys(ui, place, form, entries);
            }
            self.offer_name(ui, row, place, form, entries);
        } else if is_open {
            let written = written_keys(keys, entries);
            written.iter().for_each(|key| self.key(ui, place.key, place.depth + 1, key, entries));
            if written.is_empty() && (is_entry || !matches!(form, Form::Kinds(_))) {
                let remark = if keys.is_empty() { place.help } else { "All at their defaults. Add a key with +." };
                Row::new(ui, Place { depth: place.depth + 1, ..place }).remark(ui, remark);
            }
            self.sections(ui, place.key, place.depth + 1, keys, entries);
            self.offer_keys(ui, row, place.key, keys, entries);
            if may.contains(&Request::Copy) && row.button(ui, Part::Copy, "Duplicate").clicked() {
                return Some(Request::Copy);
            }
            ui.add_space(if is_entry { 3.0 } else { 0.0 });
        } else {
            summary(ui, row.beside_buttons(room), is_entry, keys, entries);
        }
        self.toggle(place.key, &heading, is_open);
        request
    }

    /// The row that turns a table into one of another kind.
    fn kind(&self, ui: &mut Ui, table: Place, form: &Form, value: &mut Value) {
        let (Form::Kinds(kinds), Some((current, _))) = (form, form.kind(value)) else { return };
        let key = child(table.key, "kind");
        let row = Row::new(ui, self.place(&key, "kind", &current.help, table.depth + 1));
        row.label(ui);
        if let Some(index) = fields::choice(&mut row.value_ui(ui), kinds.iter().map(|(kind, _)| kind), &current.name) {
            *value = self.starting.with_kind(table.key, &kinds[index], value);
        }
    }

    fn named_keys(&mut self, ui: &mut Ui, place: Place, form: &Form, entries: &mut Entries) {
        entries.retain_mut(|(name, value)| {
            let key = child(place.key, &name);
            self.value(ui, self.place(&key, name, "", place.depth + 1), form, value, &[Request::Remove]).is_none()
        });
    }

    fn offer_name(&mut self, ui: &Ui, row: &mut Row, place: Place, form: &Form, entries: &mut Entries) {
        let name = menu::ask_name(&row.button(ui, Part::Add, "Add a value"));
        if let Some(name) = name.filter(|name| entries.iter().all(|(known, _)| known != name)) {
            self.folds.reveal(place.key, &name);
            entries.push((name, self.starting.invent(place.key, form, "")));
        }
    }

    /// The button and menu for the keys that a table does not have yet.
    fn offer_keys(&mut self, ui: &Ui, row: &mut Row, parent: &str, keys: &[Key], entries: &mut Entries) {
        let is_absent = |key: &&Key| key.form.listed_tables().is_none() && entries.iter().all(|it| it.0 != key.name);
        let absent: Vec<_> = keys.iter().filter(is_absent).collect();
        if absent.is_empty() {
            return;
        }
        let offers = || {
            let default =
                |key: &Key| key.default.iter().filter(|it| !matches!(it, Value::Table(_))).map(brief).collect();
            absent.iter().map(|key| Offer { name: &key.name, help: &key.help, default: default(key) }).collect()
        };
        if let Some(key) = menu::pick(&row.button(ui, Part::Add, "Add a key"), offers).map(|index| absent[index]) {
            entries.push((key.name.clone(), self.starting.key(parent, key)));
            self.folds.reveal(parent, &key.name);
        }
    }

    /// Each list of tables that a table can have, such as an emitter's modifiers, whether it is written or not.
    fn sections(&mut self, ui: &mut Ui, parent: &str, depth: u8, keys: &[Key], entries: &mut Entries) {
        for key in keys {
            let Some((form, lengths)) = key.form.listed_tables() else { continue };
            let written = entries.iter().find(|(name, _)| *name == key.name);
            let before = written.map_or(&[][..], |(_, list)| table::items(list, ""));
            let (dotted, title) = (child(parent, &key.name), format!("{}s", key.name.trim_end_matches('s')));
            let mut items = before.to_vec();
            ui.add_space(if depth == 0 { 4.0 } else { 0.0 });
            self.section(ui, self.place(&dotted, &title, &key.help, depth), form, lengths, &mut items);
            if items != before {
                put(entries, &key.name, (!items.is_empty()).then_some(Value::List(items)));
            }
        }
    }

    fn section(
        &mut self,
        ui: &mut Ui,
        list: Place,
        form: &Form,
        lengths: &RangeInclusive<usize>,
        items: &mut Vec<Value>,
    ) {
        let mut row = Row::new(ui, list);
        let is_open = self.folds.is_open(list.key, list.key.starts_with("emitter") || items.len() <= FEW_ENTRIES);
        let (heading, room) = row.heading(ui, Heading::Section, is_open && !items.is_empty());
        row::text(ui, room, &items.len().to_string(), SMALL, MUTED);
        let has_room = items.len() < *lengths.end();
        let may = [(Request::Remove, items.len() > *lengths.start()), (Request::Copy, has_room)];
        let may: Vec<_> = may.into_iter().filter_map(|(request, is_allowed)| is_allowed.then_some(request)).collect();
        let (names, mut asked) = (names::names(self.starting.file, list.key), None);
        // Only modifiers act in their order.
        let places = if table::last_name(list.key) == "modifier" { 0..items.len() } else { 0..0 };
        let mut edges = vec![ui.cursor().top()];
        for (index, value) in items.iter_mut().enumerate().filter(|_| is_open) {
            let (key, kind) = (child(list.key, index), form.kind(value).map(|(kind, _)| kind));
            let title = kind.map(|kind| kind.name.replace('_', " ")).or(names.get(index).cloned()).unwrap_or_default();
            let place = self.place(&key, &title, kind.map_or("", |kind| &kind.help), list.depth);
            let moves = places.clone().filter(|to| to.abs_diff(index) == 1).map(Request::MoveTo);
            let may: Vec<_> = may.iter().copied().chain(moves).collect();
            asked = self.value(ui, place, form, value, &may).map(|request| (request, index)).or(asked);
            edges.push(ui.cursor().top());
        }
        let asked = asked.or(reorder::dropped(ui, list.key, &edges).map(|(from, to)| (Request::MoveTo(to), from)));
        self.toggle(list.key, &heading, is_open);

        let added = match asked {
            Some((Request::Remove, gone)) => {
                items.remove(gone);
                return self
                    .folds
                    .renumber(list.key, |index| (index != gone).then(|| index - usize::from(index > gone)));
            }
            Some((Request::MoveTo(to), from)) => {
                let moved = items.remove(from);
                items.insert(to, moved);
                return self.folds.renumber(list.key, |index| Some(reorder::index_after(index, from, to)));
            }
            Some((Request::Copy, index)) => Some((index + 1, self.starting.copy(list.key, &items[index]))),
            None if has_room => self.offer_entry(ui, &mut row, list, form, items.len()).map(|new| (items.len(), new)),
            None => None,
        };
        if let Some((at, entry)) = added {
            items.insert(at, entry);
            self.folds.renumber(list.key, |index| Some(index + usize::from(index >= at)));
            self.folds.reveal(list.key, at);
        }
    }

    /// The button that adds a table to a list, with a menu if there are kinds to choose from.
    fn offer_entry(&self, ui: &Ui, row: &mut Row, list: Place, form: &Form, index: usize) -> Option<Value> {
        let button = row.button(ui, Part::Add, &format!("Add to the {}", list.title));
        let kind = if let Form::Kinds(kinds) = form {
            let offers = kinds.iter().map(|(kind, _)| Offer { name: &kind.name, help: &kind.help, default: "".into() });
            Some(&kinds[menu::pick(&button, || offers.collect())?])
        } else {
            button.clicked().then_some(None)?
        };
        Some(self.starting.entry(&child(list.key, index), form, kind))
    }
}

/// The keys that have rows of their own, in the order of the file.
fn written_keys<'k>(keys: &'k [Key], entries: &Entries) -> Vec<&'k Key> {
    let known = entries.iter().filter_map(|(name, _)| keys.iter().find(|key| key.name == *name));
    known.filter(|key| key.form.listed_tables().is_none()).collect()
}

/// The button that removes a row's value, or a gap in its place.
fn buttons(ui: &Ui, row: &mut Row, may: &[Request]) -> Option<Request> {
    if !may.contains(&Request::Remove) {
        row.skip_button();
        return None;
    }
    row.button(ui, Part::Remove, "Remove").clicked().then_some(Request::Remove)
}

/// The buttons that move an entry down and up. The first and the last entry have a gap in place of one.
fn move_buttons(ui: &Ui, row: &mut Row, place: Place, may: &[Request]) -> Option<Request> {
    let index: usize = table::last_name(place.key).parse().ok()?;
    let moves = [index.checked_add(1), index.checked_sub(1)].map(|to| to.map(Request::MoveTo));
    let [down, up] = moves.map(|request| request.filter(|request| may.contains(request)));
    down.or(up)?;
    let mut asked = None;
    for (request, part, hint) in [(down, Part::Down, "Move down, or drag"), (up, Part::Up, "Move up, or drag")] {
        match request {
            Some(_) if row.button(ui, part, hint).clicked() => asked = request,
            Some(_) => {}
            None => row.skip_button(),
        }
    }
    asked
}

/// What a closed table shows of itself: its curve if it has one, or else its first values.
fn summary(ui: &Ui, room: Rect, is_entry: bool, keys: &[Key], entries: &Entries) {
    let curve = entries.iter().find_map(|(name, value)| match &keys.iter().find(|key| key.name == *name)?.form {
        Form::Curve(form, _) => Some((Curve::read(value)?, form)),
        _ => None,
    });
    if let Some((curve, form)) = curve {
        return Plot::thumbnail(ui.painter(), room.shrink2(vec2(0.0, 3.0)), &curve, form);
    }
    let shown = entries.iter().filter(|(name, _)| !is_entry || !["kind", "name"].contains(&name.as_str()));
    row::text(ui, room, &shown.take(4).map(phrase).collect::<Vec<_>>().join(", "), SMALL, MUTED);
}

/// A key in a few words. Text speaks for itself, and a table is left at its name.
fn phrase((name, value): &(String, Value)) -> String {
    match value {
        Value::Text(_) => brief(value),
        Value::Table(_) | Value::Bool(true) => name.replace('_', " "),
        Value::List(items) if matches!(items.first(), Some(Value::Table(_))) => name.clone(),
        _ => format!("{} {}", name.replace('_', " "), brief(value)),
    }
}

/// A value as it is written, but with no quotes and on one line.
fn brief(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), |text| text.lines().next().unwrap_or_default().into())
}
