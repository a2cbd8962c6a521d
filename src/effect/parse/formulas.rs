//! Compiles each emitter's formulas.

use crate::effect::diagnostic::Diagnostic;
use crate::effect::format::{Modifier, Spec};
use crate::effect::formula::{Compiler, Formulas, Moment};

/// Gives each emitter its own formulas and those of its look. Every look is compiled, so that switching cannot fail.
pub fn compile(spec: &mut Spec) -> Result<(), Diagnostic> {
    let properties: Vec<_> = spec.properties.iter().map(|(name, it)| (name.as_str(), it.components)).collect();
    for (i, emitter) in spec.emitters.iter_mut().enumerate() {
        let own = (format!("emitter.{i}"), emitter.modifiers.as_slice());
        emitter.formulas = compile_lists(std::slice::from_ref(&own), &properties)?.into();
        for (j, look) in emitter.looks.iter().enumerate() {
            let lists = [own.clone(), (format!("emitter.{i}.look.{j}"), look.modifiers.as_slice())];
            let formulas = compile_lists(&lists, &properties)?;
            if emitter.use_look.as_ref() == Some(&look.name) {
                emitter.formulas = formulas.into();
            }
        }
    }
    Ok(())
}

/// Each list of modifiers comes with the key of its table.
fn compile_lists(lists: &[(String, &[Modifier])], properties: &[(&str, usize)]) -> Result<Formulas, Diagnostic> {
    let mut compilers = Moment::ALL.map(|moment| Compiler::new(moment, properties));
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
