use anyhow::{Result, bail};
use glam::Vec4;
use lutin::{Effect, Value};
use rand::{RngExt, SeedableRng, rngs::StdRng, seq::IndexedRandom};

use super::color::Color;
use super::curve::Curve;
use super::document::{Direction, Document};
use super::form::Form;
use super::starting::Starting;
use super::table::{child, get_mut, items, put};
use super::{names, schema};
use crate::scene::{Overrides, Scene};

/// Every style that TOML has.
const UNTIDY: &str = "# Top\r\nFormat = 1\r\ncamera.fov = 40 # wide\r\nproperties = { heat = 2, tint = '#f80' }\r\n\
    collider = [ { kind = 'plane', surface.grid = 1, surface.glass = true } , {kind='box'} ]\r\n\
    [post.bloom]\r\n  [[Emitter]] # first\r\n  name = 'a'\r\n  rate = 1_000\r\n  trail.points = 4\r\n  modifier = [\r\n\
    { kind = 'drag' }, # slow, [really]\r\n    { kind = 'size_over_life', curve = [\r\n 1 # big\r\n , 0] }\r\n  ]\r\n\
    [emitter.size]\r\nwidth = 1\r\nheight = [1, 2]\r\n[lighting]\r\n[[emitter.look]]\r\nname = 'x'\r\n\
    [[emitter.look.modifier]]\r\nkind = 'formula'\r\ncode = '''\r\nvelocity.y += heat; // #1\r\n'''\r\n\r\n[[emitter]]";

fn runs(_: &Effect) -> Result<()> {
    Ok(())
}

fn open(effect: &Effect) -> Document {
    let mut document = Document::new(Scene::named("test.toml".as_ref(), Overrides::none(60.0)));
    document.loaded(effect);
    document
}

/// Undoes or redoes, and returns whether there was anything to do.
fn go(document: &mut Document, effect: &mut Effect, direction: Direction) -> bool {
    let outcome = document.go(direction, effect.clone(), |next| {
        *effect = next.clone();
        Ok(())
    });
    outcome.is_ok()
}

/// Every value with its key and the forms that it can have, outermost first.
fn places<'a>(key: &str, form: &'a Form, value: &Value) -> Vec<(String, &'a Form)> {
    let inner: Vec<(String, &Form)> = match (form.options().iter().find(|form| form.fits(value)), value) {
        (Some(Form::List(item, _)), Value::List(items)) => (0..items.len()).map(|i| (i.to_string(), &**item)).collect(),
        (Some(Form::Map(any)), Value::Table(entries)) => entries.iter().map(|it| (it.0.clone(), &**any)).collect(),
        (Some(form), _) => form.keys(value).iter().map(|key| (key.name.clone(), &key.form)).collect(),
        (None, _) => panic!("{key}: no form fits {value}"),
    };
    let within = inner.into_iter().filter_map(|(name, form)| Some(places(&child(key, &name), form, value.get(&name)?)));
    std::iter::once((key.to_owned(), form)).chain(within.flatten()).collect()
}

/// One of the things that the editor can do, anywhere in the file.
fn random_edit(random: &mut StdRng, effect: &Effect) -> Value {
    let (file, mut edited) = (effect.written(), effect.written());
    let (starting, mut places) = (Starting { file: &file, effect }, places("", &schema::EFFECT, &file));
    if random.random_bool(0.8) {
        places.retain(|(key, _)| !matches!(file.get(key), Some(Value::Number(_) | Value::Text(_))));
    }
    let (key, form) = places.choose(random).unwrap();
    let (value, is_removal) = (get_mut(&mut edited, key).unwrap(), random.random_bool(0.4));
    match (form, &mut *value) {
        (Form::Either(forms), _) => *value = starting.converted(key, forms.choose(random).unwrap(), value),
        (Form::Curve(..), _) => {
            let mut curve = Curve::read(value).unwrap();
            let index = random.random_range(0..curve.keys().len());
            if is_removal {
                curve.remove_key(index);
            } else {
                curve.add_key(random.random());
            }
            *value = curve.written();
        }
        (_, Value::List(items)) if is_removal && items.len() > 1 => {
            drop(items.remove(random.random_range(0..items.len())))
        }
        (Form::List(item, _), Value::List(items)) if form.listed_tables().is_some() => {
            let kind = if let Form::Kinds(kinds) = &**item { kinds.choose(random) } else { None };
            items.insert(random.random_range(0..=items.len()), starting.entry(&child(key, 0), item, kind));
        }
        (_, Value::Table(entries)) if is_removal && !entries.is_empty() => {
            entries.remove(random.random_range(0..entries.len()));
        }
        (_, Value::Table(entries)) if let Some(new) = form.keys(file.get(key).unwrap()).choose(random) => {
            let value = match new.form.listed_tables() {
                Some((item, _)) => vec![starting.invent(&child(key, &new.name), item, "")].into(),
                None => starting.key(key, new),
            };
            put(entries, &new.name, Some(value));
        }
        (Form::Number(bounds), Value::Number(number)) => *number = bounds.fit(*number * random.random_range(0.5..1.5)),
        _ => {}
    }
    names::follow(&file, &mut edited);
    edited
}

/// The text decides the order of a table's keys.
fn sorted(value: &Value) -> Value {
    match value {
        Value::List(items) => Value::List(items.iter().map(sorted).collect()),
        Value::Table(entries) => {
            let mut entries: Vec<_> = entries.iter().map(|(name, value)| (name.clone(), sorted(value))).collect();
            entries.sort_by(|a, b| a.0.cmp(&b.0));
            Value::Table(entries)
        }
        _ => value.clone(),
    }
}

#[test]
fn random_edits_are_written_as_asked_and_undo_restores_the_exact_text() {
    let starts = [Effect::parse(UNTIDY), Effect::parse(&UNTIDY.replace('\r', "")), Effect::built_in("fountain")];
    let starts = starts.map(Result::unwrap);
    let mut steps = 0;
    for seed in 0..6 {
        let (mut random, mut effect) = (StdRng::seed_from_u64(seed), starts[seed as usize % starts.len()].clone());
        let (mut document, mut texts) = (open(&effect), vec![effect.source().to_owned()]);
        for _ in 0..30 {
            let wanted = random_edit(&mut random, &effect);
            let outcome = document.rewrite(effect.clone(), wanted.clone(), |next| {
                effect = next.clone();
                Ok(())
            });
            document.end_step();
            if let Err(error) = outcome {
                // The values are refused in the same words when they are written out afresh.
                let Value::Table(entries) = &wanted else { unreachable!() };
                let afresh: String = entries.iter().map(|(name, value)| format!("{name} = {value}\n")).collect();
                let expected = effect.clone().set_source(&afresh).map_err(|error| error.to_string());
                assert_eq!(Err(error.to_string()), expected, "seed {seed}, from\n{}", effect.source());
                assert!(go(&mut document, &mut effect, Direction::Undo));
            } else {
                assert_eq!(sorted(&effect.written()), sorted(&wanted), "seed {seed}, from\n{}", texts.last().unwrap());
                texts.push(effect.source().into());
                texts.dedup();
            }
        }
        steps += texts.len() - 1;
        for text in texts.iter().rev().skip(1) {
            assert!(go(&mut document, &mut effect, Direction::Undo));
            assert_eq!(effect.source(), text);
        }
        assert!(!go(&mut document, &mut effect, Direction::Undo) && !document.is_unsaved());
        while go(&mut document, &mut effect, Direction::Redo) {}
        assert_eq!(effect.source(), texts.last().unwrap());
    }
    assert!(steps > 60, "only {steps} edits were made");
}

#[test]
fn every_value_of_every_scene_has_a_form() {
    for name in Effect::built_in_names() {
        assert!(places("", &schema::EFFECT, &Effect::built_in(name).unwrap().written()).len() > 20, "{name}");
    }
}

#[test]
fn every_key_of_the_format_has_a_form() {
    for file in ["effect.toml", "later-keys.toml"] {
        let effect = Effect::load(format!("{}/tests/fixtures/every-key/{file}", env!("CARGO_MANIFEST_DIR"))).unwrap();
        assert!(places("", &schema::EFFECT, &effect.written()).len() > 20, "{file}");
    }
}

#[test]
fn every_kind_starts_valid_unless_it_needs_the_users_file() {
    let effect = Effect::parse("format = 1\n[[emitter]]").unwrap();
    let file = effect.written();
    let mut refused = Vec::new();
    for (owner, form) in places("", &schema::EFFECT, &file) {
        for key in form.keys(file.get(&owner).unwrap()) {
            let Some((item, _)) = key.form.listed_tables() else { continue };
            let kinds = if let Form::Kinds(kinds) = item { kinds.iter().map(Some).collect() } else { vec![None] };
            for kind in kinds {
                let mut edited = file.clone();
                let entry =
                    Starting { file: &file, effect: &effect }.entry(&child(&child(&owner, &key.name), 0), item, kind);
                let Some(Value::Table(entries)) = get_mut(&mut edited, &owner) else { unreachable!() };
                put(entries, &key.name, Some(vec![entry].into()));
                let name = format!("{} {}", key.name, kind.map_or("", |(kind, _)| &kind.name));
                refused.extend(effect.clone().set_written(&edited).err().map(|_| name));
            }
        }
    }
    assert_eq!(refused, ["solid depth", "modifier vector_field"]);
}

#[test]
fn what_cannot_run_is_not_recorded_and_what_a_reload_replaces_comes_back() {
    let mut effect = Effect::parse("format = 1\n[[emitter]]").unwrap();
    let (mut document, loaded) = (open(&effect), effect.clone());
    effect.set("emitter.0.rate", 5).unwrap();
    assert!(document.rewrite(loaded.clone(), effect.written(), |_| bail!("too large for the device")).is_err());
    assert_eq!(document.draft().unwrap().problem, "too large for the device");
    assert!(!document.is_unsaved() && document.edit(&effect, runs).is_err());
    document.rewrite(loaded.clone(), effect.written(), runs).unwrap();
    assert!(document.is_unsaved() && document.draft().is_none());

    document.loaded(&loaded);
    let mut running = loaded;
    assert!(!document.is_unsaved() && go(&mut document, &mut running, Direction::Undo));
    assert!(document.is_unsaved() && running.source() == effect.source());
}

#[test]
fn names_follow_a_renamed_or_removed_table() {
    let text = "format = 1\ninstances = [{ name = 'g', emitters = ['a', 'b', 'c'] }]\nemitter = [\n\
                { name = 'A', use_look = 'y', look = [{ name = 'x' }, { name = 'y' }] },\n\
                { name = 'b', parent.emitter = 'a' }, { name = 'c' }]";
    let mut effect = Effect::parse(text).unwrap();
    let mut edit = |key: &str, change: fn(&mut Value)| {
        let mut file = effect.written();
        change(get_mut(&mut file, key).unwrap());
        names::follow(&effect.written(), &mut file);
        effect.set_written(&file).unwrap();
        effect.written()
    };
    let pop = |list: &mut Value| *list = items(list, "").split_last().unwrap().1.to_vec().into();
    assert_eq!(edit("emitter.0.name", |it| *it = "z".into()).get("emitter.1.parent.emitter"), Some(&"z".into()));
    assert_eq!(edit("emitter", pop).get("instances.0.emitters"), Some(&["z", "b"].into()));
    assert_eq!(edit("emitter.0.look.1.name", |it| *it = "w".into()).get("emitter.0.use_look"), Some(&"w".into()));
    assert_eq!(edit("emitter.0.look", pop).get("emitter.0.use_look"), None);
}

#[test]
fn a_curve_gains_times_only_when_it_needs_them() {
    let mut curve = Curve::read(&[0, 4].into()).unwrap();
    assert_eq!(curve.add_key(0.5), 1);
    assert_eq!(curve.written().to_string(), "[0, 2, 4]");
    curve.move_key(1, 7.0);
    assert_eq!(curve.written().to_string(), "[[0, 0], [1, 2], [1, 4]]");
    (0..3).for_each(|_| curve.remove_key(0));
    assert_eq!(curve.written().to_string(), "[[1, 4]]");
}

#[test]
fn a_colour_keeps_its_notation_while_that_can_hold_it() {
    for text in ["#ff8800", "#12345680"] {
        assert_eq!(Color::read(&text.into()).written_like(&text.into()), text.into());
    }
    assert_eq!(Color::read(&"#f80".into()), Color::read(&"#ff8800ff".into()));
    let bright = Color(Vec4::new(2.0, 0.1, 0.0, 1.0));
    assert_eq!(bright.written_like(&"#fff".into()).to_string(), "[2, 0.1, 0]");
    assert_eq!(bright.written_like(&[1, 1, 1, 1].into()).to_string(), "[2, 0.1, 0, 1]");
}
