//! The names that a formula can use, and the value that each has so far.

use super::{
    builder::Builder,
    operation::Scalar,
    program::{Place, Register},
    value::{Problem, Value},
    variable::{Attribute, Moment, Variable},
};
use crate::effect::diagnostic::suggest;

#[derive(Clone)]
pub struct Name {
    pub text: String,
    pub value: Value,
    pub owner: Owner,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Owner {
    Lutin(Variable),
    Formula { is_constant: bool },
}

#[derive(Clone)]
pub struct Scope {
    moment: Moment,
    /// A later one hides an earlier one with the same text.
    pub names: Vec<Name>,
}

impl Scope {
    /// `properties` has the name and the number of components of each.
    pub fn new(builder: &mut Builder, moment: Moment, properties: &[(&str, usize)]) -> Self {
        let properties = properties.iter().enumerate().map(|(i, &(name, parts))| (name, Variable::Property(i), parts));
        let variables = Variable::NAMED.into_iter().filter(|(_, variable, _)| variable.exists_at(moment));
        let name = |(text, variable, components): (&str, Variable, usize)| {
            let parts = (0..components).map(|component| builder.read(Place { variable, component })).collect();
            Name { text: text.into(), value: Value { scalar: variable.scalar(), parts }, owner: Owner::Lutin(variable) }
        };
        Self { moment, names: variables.chain(properties).map(name).collect() }
    }

    /// At birth they have their initial values, and afterward those that the particle has stored.
    pub fn add_attributes(&mut self, builder: &mut Builder, attributes: &[Attribute]) {
        let mut first = 0;
        for Attribute { name, initial } in attributes {
            let variable = Variable::Attribute(first);
            let part = |(component, &number): (usize, &f32)| match self.moment {
                Moment::Birth => builder.float(number),
                Moment::Step | Moment::Draw => builder.read(Place { variable, component }),
            };
            let value = Value { scalar: Scalar::Float, parts: initial.iter().enumerate().map(part).collect() };
            self.names.push(Name { text: name.clone(), value, owner: Owner::Lutin(variable) });
            first += initial.len();
        }
    }

    /// A property or an attribute is a key of the file, so its letter case does not matter.
    fn index_of(&self, text: &str) -> Result<usize, Problem> {
        let is_it = |name: &Name| match name.owner {
            Owner::Lutin(Variable::Property(_) | Variable::Attribute(_)) => name.text.eq_ignore_ascii_case(text),
            _ => name.text == text,
        };
        self.names.iter().rposition(is_it).ok_or_else(|| match Variable::NAMED.iter().find(|named| named.0 == text) {
            Some(&(_, variable, _)) => {
                let moment = Moment::ALL.into_iter().find(|&moment| variable.exists_at(moment)).unwrap_or(self.moment);
                format!("there is no `{text}` at {}; use it with `at = \"{}\"`", self.moment.name(), moment.name())
            }
            None => format!("`{text}` is unknown; {}", suggest(text, self.names.iter().map(|name| name.text.as_str()))),
        })
    }

    pub fn get(&self, text: &str) -> Result<&Value, Problem> {
        Ok(&self.names[self.index_of(text)?].value)
    }

    pub fn get_mut(&mut self, text: &str) -> Result<&mut Value, Problem> {
        let index = self.index_of(text)?;
        match self.names[index].owner {
            Owner::Formula { is_constant: true } => Err(format!("`{text}` is a constant; remove its `const`")),
            Owner::Lutin(variable) if !variable.is_written_at(self.moment) => {
                let written = Variable::NAMED.iter().filter(|named| named.1.is_written_at(self.moment));
                let written = written.map(|named| named.0).collect::<Vec<_>>().join("` or `");
                Err(format!("`{text}` cannot be changed at {}; change `{written}`", self.moment.name()))
            }
            _ => Ok(&mut self.names[index].value),
        }
    }

    /// The value that each of Lutin's variables has now.
    pub fn results(&self) -> Vec<(Place, Register)> {
        let mut results = Vec::new();
        for name in &self.names {
            let Owner::Lutin(variable) = name.owner else { continue };
            let parts = name.value.parts.iter().enumerate();
            results.extend(parts.map(|(component, &register)| (Place { variable, component }, register)));
        }
        results
    }
}
