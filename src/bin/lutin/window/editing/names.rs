//! Keys that name an emitter, a look or a property. The schema knows them only as text.

use lutin::Value;

use super::table::{child, get_mut, items};

/// The name of each table in a list. One that has none gets the name that the library gives to an emitter.
pub fn names(file: &Value, list: &str) -> Vec<String> {
    let name = |(index, table): (usize, &Value)| {
        let written = table.get("name").and_then(Value::as_str).filter(|name| !name.is_empty());
        written.map_or_else(|| format!("emitter{}", index + 1), String::from)
    };
    items(file, list).iter().enumerate().map(name).collect()
}

pub fn properties(file: &Value) -> Vec<String> {
    let Some(Value::Table(entries)) = file.get("properties") else { return Vec::new() };
    entries.iter().map(|(name, _)| name.clone()).collect()
}

/// `stem` and the first number from 2 on that makes a new name in the list.
pub fn unused(file: &Value, list: &str, stem: &str) -> String {
    let (taken, stem) = (names(file, list), stem.trim_end_matches(|letter: char| letter.is_ascii_digit()));
    let mut numbered = (2..).map(|number| format!("{stem}{number}"));
    numbered.find(|name| !contains(&taken, name)).unwrap_or_default()
}

/// What `key` can be, if it is the name of a table.
pub fn choices(file: &Value, key: &str) -> Option<Vec<String>> {
    let mut emitters = names(file, "emitter");
    match key.split('.').collect::<Vec<_>>()[..] {
        ["emitter", index, "use_look"] => return Some(names(file, &format!("emitter.{index}.look"))),
        ["emitter", index, "parent", "emitter"] => {
            let own = emitters.get(index.parse::<usize>().ok()?)?.clone();
            emitters.retain(|name| *name != own);
        }
        ["instances", _, "emitters", _] => {
            let others = instanced(file).into_iter().filter(|other| other != key);
            let taken: Vec<_> = others.filter_map(|other| file.get(&other)?.as_str().map(String::from)).collect();
            emitters.retain(|name| !contains(&taken, name));
        }
        _ => return None,
    }
    Some(emitters)
}

/// Mends the keys that name an emitter or a look which has been renamed or removed since `before`.
pub fn follow(before: &Value, file: &mut Value) {
    let (old, new) = (names(before, "emitter"), names(file, "emitter"));
    let parents = (0..new.len()).map(|index| format!("emitter.{index}.parent.emitter"));
    for key in parents.chain(instanced(file)) {
        rename(file, &key, &old, &new);
    }
    for group in 0..items(file, "instances").len() {
        if let Some(Value::List(members)) = get_mut(file, &format!("instances.{group}.emitters")) {
            members.retain(|member| !has_gone(member, &old, &new));
        }
    }
    for emitter in (0..new.len()).filter(|_| old.len() == new.len()).map(|index| child("emitter", index)) {
        let (old, new) = (names(before, &child(&emitter, "look")), names(file, &child(&emitter, "look")));
        rename(file, &child(&emitter, "use_look"), &old, &new);
        if let Some(Value::Table(entries)) = get_mut(file, &emitter) {
            entries.retain(|(name, value)| name != "use_look" || !has_gone(value, &old, &new));
        }
    }
}

/// The key of each name in every `instances.emitters`.
fn instanced(file: &Value) -> Vec<String> {
    let groups = items(file, "instances").iter().enumerate();
    let members = |(group, table)| (0..items(table, "emitters").len()).map(move |index| (group, index));
    groups.flat_map(members).map(|(group, index)| format!("instances.{group}.emitters.{index}")).collect()
}

fn rename(file: &mut Value, key: &str, old: &[String], new: &[String]) {
    let Some(value) = get_mut(file, key).filter(|value| old.len() == new.len() && has_gone(value, old, new)) else {
        return;
    };
    let was_meant = |name: &&String| value.as_str().is_some_and(|text| text.eq_ignore_ascii_case(name));
    if let Some((_, name)) = old.iter().zip(new).find(|(old, _)| was_meant(old)) {
        *value = name.as_str().into();
    }
}

fn has_gone(name: &Value, old: &[String], new: &[String]) -> bool {
    name.as_str().is_some_and(|name| contains(old, name) && !contains(new, name))
}

fn contains(names: &[String], name: &str) -> bool {
    names.iter().any(|known| known.eq_ignore_ascii_case(name))
}
