//! Checks what a call declares against what its specialized shaders really do.
//!
//! Barriers come from the declarations. One that says too little gives a barrier that is too weak, and one that says
//! too much gives a barrier that is not needed.

use std::collections::BTreeMap;

use super::command::Declaration;
use crate::vulkan::shaders::{BindingNumber, Constants, Program, ShaderAccess};

/// A sentence for each mismatch. With `allows_unused`, declaring too much is not one.
pub fn mismatches(
    program: &Program,
    constants: &Constants,
    declarations: &[Declaration],
    allows_unused: bool,
) -> Vec<String> {
    let mut real = BTreeMap::<BindingNumber, ShaderAccess>::new();
    for shader in &program.shaders {
        for (&number, &access) in shader.accesses(constants).iter() {
            *real.entry(number.declared_as()).or_default() |= access;
        }
    }

    let mut found = Vec::new();
    for (number, access) in real.iter().filter(|&(&number, _)| declarations.iter().all(|it| it.number != number)) {
        found.push(format!("{} {access} binding {}, which is not declared", program.name(), number.0));
    }
    for Declaration { number, name, bound, access: declared } in declarations {
        let real = real.get(number).copied();
        let is_upload = bound.tracking().is_none();
        let problem = match real {
            Some(real) if is_upload && real.writes => format!("{real} {name}, which is an upload"),
            Some(real) if !declared.contains(real) => format!("{real} {name}, but is declared as `{declared}`"),
            // No barrier comes from an upload, so an unused one costs nothing.
            _ if is_upload || allows_unused => continue,
            Some(real) if real != *declared => format!("only {real} {name}, but is declared as `{declared}`"),
            Some(_) => continue,
            None => format!("never uses {name}, but is declared as `{declared}`"),
        };
        found.push(format!("{} {problem}", program.name()));
    }
    found
}
