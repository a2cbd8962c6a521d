//! Compiles each emitter's formulas.

use super::properties::check_name;
use crate::effect::diagnostic::{Diagnostic, child};
use crate::effect::format::{Emitter, Modifier, Spec};
use crate::effect::formula::{Attribute, Compiler, Formulas, Moment};
use crate::interface::CUSTOM_NUMBERS;

/// Gives each emitter its own formulas and those of its look. Every look is compiled, so that switching cannot fail.
pub fn compile(spec: &mut Spec) -> Result<(), Diagnostic> {
    let properties: Vec<_> = spec.properties.iter().map(|(name, it)| (name.as_str(), it.components)).collect();
    for (i, emitter) in spec.emitters.iter_mut().enumerate() {
        let own = (format!("emitter.{i}"), emitter.modifiers.as_slice());
        let attributes = attributes_of(&child(&own.0, "attributes"), emitter, &properties)?;
        emitter.formulas = compile_lists(std::slice::from_ref(&own), &properties, &attributes)?.into();
        for (j, look) in emitter.looks.iter().enumerate() {
            let lists = [own.clone(), (format!("emitter.{i}.look.{j}"), look.modifiers.as_slice())];
            let formulas = compile_lists(&lists, &properties, &attributes)?;
            if emitter.use_look.as_ref() == Some(&look.name) {
                emitter.formulas = formulas.into();
            }
        }
    }
    Ok(())
}

/// `table` is the key of the emitter's attributes.
fn attributes_of(table: &str, emitter: &Emitter, properties: &[(&str, usize)]) -> Result<Vec<Attribute>, Diagnostic> {
    let mut attributes = Vec::new();
    for (name, attribute) in &emitter.attributes {
        check_name(table, name)?;
        if properties.iter().any(|(property, _)| property == name) {
            return Err(Diagnostic::new(child(table, name), "a property has this name; choose another"));
        }
        let initial = attribute.value.to_array()[..attribute.components].to_vec();
        attributes.push(Attribute { name: name.clone(), initial });
    }
    let numbers: usize = attributes.iter().map(|attribute| attribute.initial.len()).sum();
    if numbers > CUSTOM_NUMBERS as usize {
        return Err(Diagnostic::new(table, format!("these are {numbers} numbers; store at most {CUSTOM_NUMBERS}")));
    }
    Ok(attributes)
}

/// Each list of modifiers comes with the key of its table.
fn compile_lists(
    lists: &[(String, &[Modifier])],
    properties: &[(&str, usize)],
    attributes: &[Attribute],
) -> Result<Formulas, Diagnostic> {
    let mut compilers = Moment::ALL.map(|moment| Compiler::new(moment, properties).with_attributes(attributes));
    for (table, modifiers) in lists {
        for (index, modifier) in modifiers.iter().enumerate() {
            let Modifier::Formula { at, code } = modifier else { continue };
            compilers[*at as usize].add(code).map_err(|mistake| Diagnostic {
                key: format!("{table}.modifier.{index}.code"),
                message: mistake.problem,
                offset: Some(mistake.offset),
            })?;
        }
    }
    Ok(Formulas(compilers.map(Compiler::finish)))
}
