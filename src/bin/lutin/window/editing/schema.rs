//! Reads the JSON Schema of effect files as [`Form`]s, so that the editor offers every key that the library has.

use std::sync::LazyLock;

use lutin::{Effect, Value};
use serde_json::Value as Json;

use super::form::{Bounds, Choice, Form, Key};

/// The form of a whole file.
pub static EFFECT: LazyLock<Form> = LazyLock::new(|| {
    let schema: Json = serde_json::from_str(&Effect::json_schema()).unwrap_or_default();
    Rule { own: &schema, definitions: &schema["$defs"] }.form(Bounds::default())
});

/// The part of the schema that describes one value.
#[derive(Clone, Copy)]
struct Rule<'a> {
    own: &'a Json,
    definitions: &'a Json,
}

impl<'a> Rule<'a> {
    /// A keyword of this rule, or else of the definition that it refers to.
    fn get(self, keyword: &str) -> Option<&'a Json> {
        self.own.get(keyword).or_else(|| {
            let name = self.own["$ref"].as_str()?.strip_prefix("#/$defs/")?;
            self.inner(&self.definitions[name]).get(keyword)
        })
    }

    fn inner(self, own: &'a Json) -> Self {
        Self { own, ..self }
    }

    fn text(self, keyword: &str) -> &'a str {
        self.get(keyword).and_then(Json::as_str).unwrap_or_default()
    }

    fn number(self, keyword: &str) -> Option<f64> {
        self.get(keyword)?.as_f64()
    }

    fn list(self, keyword: &str) -> Vec<Self> {
        self.get(keyword).and_then(Json::as_array).into_iter().flatten().map(|rule| self.inner(rule)).collect()
    }

    fn choice(self, name: &Json) -> Choice {
        Choice { name: name.as_str().unwrap_or_default().into(), help: self.text("description").replace('\n', " ") }
    }

    /// Bounds pass down from a range, vector or curve to its numbers.
    fn form(self, outer: Bounds) -> Form {
        let (min, max) = (self.number("minimum").or(outer.min), self.number("maximum").or(outer.max));
        let bounds = Bounds { min, max, is_whole: self.text("type") == "integer" };
        let (forms, variants, words) = (self.list("anyOf"), self.list("oneOf"), self.list("enum"));
        match (self.text("format"), self.text("type")) {
            ("color", _) => Form::Color,
            ("range", _) => Form::Either(vec![Form::Number(bounds), Form::Range(bounds)]),
            // The first form of a curve is the plain list of its values.
            ("curve", _) if let Some(Form::List(value, lengths)) = forms.first().map(|even| even.form(bounds)) => {
                Form::Curve(value, *lengths.end())
            }
            _ if !forms.is_empty() => {
                Form::Either(forms.iter().flat_map(|form| form.form(bounds).options().to_vec()).collect())
            }
            _ if variants.iter().any(|variant| variant.get("properties").is_some()) => {
                let kind = |rule: &Self| (rule.choice(&rule.own["properties"]["kind"]["const"]), rule.keys(bounds));
                Form::Kinds(variants.iter().map(kind).collect())
            }
            _ if !variants.is_empty() => Form::Word(variants.iter().flat_map(|variant| variant.words()).collect()),
            _ if !words.is_empty() => Form::Word(self.words()),
            (_, "boolean") => Form::Switch,
            (_, "number" | "integer") => Form::Number(bounds),
            (_, "array") => {
                let item = self.get("items").map_or(Form::Number(bounds), |item| self.inner(item).form(bounds));
                let length = |keyword, otherwise| self.number(keyword).map_or(otherwise, |count| count as usize);
                Form::List(item.into(), length("minItems", 0)..=length("maxItems", usize::MAX))
            }
            (_, "object") => match self.get("additionalProperties").filter(|rule| rule.is_object()) {
                Some(any) => Form::Map(self.inner(any).form(bounds).into()),
                None => Form::Table(self.keys(bounds)),
            },
            _ if self.text("title") == "the name of a property" => Form::PropertyName,
            _ => Form::Text,
        }
    }

    /// One keyword with its description, or several that have none.
    fn words(self) -> Vec<Choice> {
        let plain = self.list("enum").into_iter().map(|word| word.choice(word.own));
        self.get("const").map(|word| self.choice(word)).into_iter().chain(plain).collect()
    }

    /// The keys of a table, apart from its `kind` and the file's `format`.
    fn keys(self, bounds: Bounds) -> Vec<Key> {
        let rules = self.get("properties").and_then(Json::as_object).into_iter().flatten();
        let key = |(name, rule): (&String, &'a Json)| Key {
            name: name.clone(),
            help: self.inner(rule).text("description").replace('\n', " "),
            form: self.inner(rule).form(bounds),
            default: rule.get("default").and_then(value),
            is_required: self.list("required").iter().any(|required| required.own == name),
        };
        rules.filter(|(name, _)| !["kind", "format"].contains(&name.as_str())).map(key).collect()
    }
}

fn value(json: &Json) -> Option<Value> {
    Some(match json {
        Json::Null => return None,
        Json::Bool(flag) => (*flag).into(),
        // Defaults were single-precision numbers, and have gained digits on their way into the schema.
        Json::Number(number) => (number.as_f64()? as f32).into(),
        Json::String(text) => text.as_str().into(),
        Json::Array(items) => Value::List(items.iter().filter_map(value).collect()),
        Json::Object(table) => {
            Value::Table(table.iter().filter_map(|(name, json)| Some((name.clone(), value(json)?))).collect())
        }
    })
}
