//! The JSON Schema of the file format, for editors and for the loader alike.

use std::sync::LazyLock;

use schemars::Schema;
use schemars::generate::SchemaSettings;
use schemars::transform::RecursiveTransform;
use serde_json::{Value as Json, json};

use super::property::PropertyRole;
use super::spec::Spec;

pub static SCHEMA: LazyLock<Json> = LazyLock::new(|| {
    let settings = [forbid_null, share_with_kinds, close_table]
        .into_iter()
        .fold(SchemaSettings::draft2020_12(), |settings, step| settings.with_transform(RecursiveTransform(step)));
    settings.into_generator().into_root_schema_for::<Spec>().to_value()
});

/// The schema for editors. It also allows a property's name for some keys, which the loader has replaced by the time
/// that it checks them.
pub fn published_schema() -> Json {
    let mut schema = SCHEMA.clone();
    for role in PropertyRole::ALL {
        let (table, key) =
            role.key().strip_prefix("velocity.").map_or(("Emitter", role.key()), |key| ("Velocity", key));
        let rule = &mut schema["$defs"][table]["properties"][key];
        let [description, default] = ["description", "default"].map(|keyword| rule[keyword].clone());
        let name = json!({ "title": "the name of a property", "type": "string" });
        *rule = json!({ "description": description, "default": default, "anyOf": [rule, name] });
    }
    schema
}

/// TOML has no null: an optional value is one that is left out.
fn forbid_null(schema: &mut Schema) {
    if let Some(types) = schema.get_mut("type").filter(|types| types[1] == "null") {
        *types = types[0].take();
    }
    if let Some(forms) = schema.get("anyOf").filter(|forms| forms[1]["type"] == "null") {
        let reference = forms[0]["$ref"].clone();
        schema.remove("anyOf");
        schema.insert("$ref".into(), reference);
    }
}

/// Copies the keys beside a flattened enum into each of its kinds, so that a table has one list of keys.
fn share_with_kinds(schema: &mut Schema) {
    if schema.get("oneOf").is_some()
        && let Some(Json::Object(shared)) = schema.remove("properties")
        && let Some(Json::Array(kinds)) = schema.get_mut("oneOf")
    {
        kinds
            .iter_mut()
            .filter_map(|kind| kind["properties"].as_object_mut())
            .for_each(|own| own.extend(shared.clone()));
        schema.remove("required");
    }
}

/// Refuses unknown keys, and requires no key that has a default.
fn close_table(schema: &mut Schema) {
    let Some(keys) = schema.get("properties").cloned() else { return };
    if let Some(Json::Array(required)) = schema.get_mut("required") {
        required.retain(|key| key.as_str().is_some_and(|key| keys[key].get("default").is_none()));
    }
    schema.insert("additionalProperties".into(), json!(false));
}

/// The part of the schema that describes one value.
#[derive(Clone, Copy)]
pub struct Rule(&'static Json);

impl Rule {
    pub fn root() -> Self {
        Self(&SCHEMA)
    }

    /// A keyword of this rule, or else of the definition that it refers to.
    pub fn get(self, keyword: &str) -> Option<&'static Json> {
        self.0.get(keyword).or_else(|| {
            let name = self.0.get("$ref")?.as_str()?.strip_prefix("#/$defs/")?;
            Self(&SCHEMA["$defs"][name]).get(keyword)
        })
    }

    pub fn text(self, keyword: &str) -> Option<&'static str> {
        self.get(keyword)?.as_str()
    }

    pub fn number(self, keyword: &str) -> Option<f64> {
        self.get(keyword)?.as_f64()
    }

    fn list(self, keyword: &str) -> &'static [Json] {
        self.get(keyword).and_then(Json::as_array).map_or(&[], Vec::as_slice)
    }

    /// The forms of a value that can be written in several.
    pub fn forms(self) -> impl Iterator<Item = Self> {
        self.list("anyOf").iter().map(Self)
    }

    /// The words that a keyword may be.
    pub fn words(self) -> impl Iterator<Item = &'static str> + Clone {
        let documented = self.list("oneOf").iter().map(|word| &word["const"]);
        self.list("enum").iter().chain(documented).filter_map(Json::as_str)
    }

    /// The values that a table's `kind` may have, each with the rule for that table.
    pub fn kinds(self) -> impl Iterator<Item = (&'static str, Self)> + Clone {
        self.list("oneOf").iter().filter_map(|kind| Some((kind["properties"]["kind"]["const"].as_str()?, Self(kind))))
    }

    /// The keys of a table.
    pub fn keys(self) -> impl Iterator<Item = (&'static str, Self)> + Clone {
        self.get("properties").and_then(Json::as_object).into_iter().flatten().map(|(key, rule)| (&**key, Self(rule)))
    }

    /// The rule for every key of a table whose keys the user names.
    pub fn any_key(self) -> Option<Self> {
        self.get("additionalProperties").filter(|rule| rule.is_object()).map(Self)
    }

    pub fn requires(self, key: &str) -> bool {
        self.list("required").iter().any(|required| required == key)
    }

    /// The rule for one entry of a list.
    pub fn item(self, index: usize) -> Self {
        Self(self.list("prefixItems").get(index).or(self.get("items")).unwrap_or(&Json::Null))
    }

    /// Whether this is a list of tables, written under `[[headers]]`.
    pub fn lists_tables(self) -> bool {
        self.item(0).keys().chain(self.item(0).kinds()).next().is_some()
    }

    /// What to write, as a noun phrase.
    pub fn expectation(self) -> String {
        if let Some(title) = self.text("title") {
            return title.into();
        }
        if let Some((kind, _)) = self.kinds().next() {
            return format!("a table such as {{ kind = {kind:?} }}");
        }
        if self.words().next().is_some() {
            return format!("one of {}", self.words().map(|word| format!("{word:?}")).collect::<Vec<_>>().join(", "));
        }
        match (self.text("type"), self.keys().next(), self.number("minItems"), self.number("maxItems")) {
            (_, Some((key, _)), ..) => format!("a table such as {{ {key} = ... }}"),
            (Some("array"), _, Some(least), Some(most)) if least == most => format!("a list of {most} values"),
            (Some("array"), ..) => "a list in square brackets".into(),
            (Some("object"), ..) => "a table such as { name = 1 }".into(),
            (Some("boolean"), ..) => "true or false".into(),
            (Some("integer"), ..) => "a whole number".into(),
            (Some("number"), ..) => "a number".into(),
            _ => "text in quotes".into(),
        }
    }
}
