//! Links an emitter's formulas into the kernels' SPIR-V. `shaders/particle/formulas.glsl` has the hooks.

use std::{
    collections::HashMap,
    sync::{Arc, Mutex},
};

use rspirv::{
    binary::Assemble,
    dr::{Block, Builder, Instruction, Module, Operand},
    spirv::{Op, StorageClass, Word},
};

use super::formula_function::add_function;
use crate::{
    effect::Formulas,
    mutex::lock,
    vulkan::{Linker, ShaderCode, UniqueId},
};

pub struct FormulaLinker {
    id: UniqueId,
    formulas: Arc<Formulas>,
    /// By name. Pipelines are cached by their shaders' addresses, so each shader must be linked only once.
    linked: Mutex<HashMap<&'static str, Linked>>,
}

struct Linked {
    original: Arc<ShaderCode>,
    result: Arc<ShaderCode>,
}

impl FormulaLinker {
    pub fn new(formulas: Arc<Formulas>) -> Self {
        Self { id: UniqueId::new(), formulas, linked: Mutex::default() }
    }
}

impl Linker for FormulaLinker {
    fn link(&self, shader: &Arc<ShaderCode>) -> Arc<ShaderCode> {
        let mut linked = lock(&self.linked);
        if let Some(known) = linked.get(shader.name).filter(|known| Arc::ptr_eq(&known.original, shader)) {
            return known.result.clone();
        }
        let result = Arc::new(shader.with_body(link(shader.parse(), &self.formulas).assemble()));
        linked.insert(shader.name, Linked { original: shader.clone(), result: result.clone() });
        result
    }

    fn id(&self) -> UniqueId {
        self.id
    }
}

fn link(module: Module, formulas: &Formulas) -> Module {
    let Some(Hooks { variable, variables_type }) = find_hooks(&module) else { return module };
    let pointers = hook_pointers(&module, variable);
    let mut builder = Builder::new_from_module(module);
    // By the index of their hook. The kernel does not reach the hook of a formula that does nothing.
    let functions: Vec<_> = formulas.all().map(|program| add_function(&mut builder, variables_type, program)).collect();
    let calls = pointers.into_iter().filter_map(|(pointer, hook)| Some((pointer, *functions.get(hook)?))).collect();

    let mut module = builder.module();
    for block in module.functions.iter_mut().flat_map(|function| &mut function.blocks) {
        replace_with_calls(block, &calls);
    }
    module
}

/// The array `formula_hooks`, and the type of its items.
struct Hooks {
    variable: Word,
    variables_type: Word,
}

/// The optimizer has removed all names. The hooks are the only shared array of structs in any kernel that is linked.
fn find_hooks(module: &Module) -> Option<Hooks> {
    let globals = &module.types_global_values;
    let declaration = |id, kind| globals.iter().find(|it| it.result_id == Some(id) && it.class.opcode == kind);
    let mut shared = globals.iter().filter(|it| {
        it.class.opcode == Op::Variable && it.operands[0] == Operand::StorageClass(StorageClass::Workgroup)
    });
    shared.find_map(|variable| {
        let pointer = declaration(variable.result_type?, Op::TypePointer)?;
        let array = declaration(pointer.operands[1].id_ref_any()?, Op::TypeArray)?;
        let item = declaration(array.operands[0].id_ref_any()?, Op::TypeStruct)?;
        Some(Hooks { variable: variable.result_id?, variables_type: item.result_id? })
    })
}

/// Each pointer to an item of the array, with that item's index.
fn hook_pointers(module: &Module, array: Word) -> Vec<(Word, usize)> {
    let constant = |id| match module.types_global_values.iter().find(|it| it.result_id == Some(id))?.operands[..] {
        [Operand::LiteralBit32(value)] => Some(value as usize),
        _ => None,
    };
    let pointer = |instruction: &Instruction| match (instruction.class.opcode, &instruction.operands[..]) {
        (Op::AccessChain, &[Operand::IdRef(base), Operand::IdRef(index)]) if base == array => {
            instruction.result_id.zip(constant(index))
        }
        _ => None,
    };
    module.all_inst_iter().filter_map(pointer).collect()
}

/// Removes each store to a hook, and turns the load after it into a call with the stored value. `calls` has the
/// function for each pointer to a hook.
fn replace_with_calls(block: &mut Block, calls: &HashMap<Word, Word>) {
    let mut stored = None;
    block.instructions.retain_mut(|instruction| {
        let pointer = instruction.operands.first().and_then(Operand::id_ref_any);
        let Some(&function) = pointer.and_then(|pointer| calls.get(&pointer)) else { return true };
        if instruction.class.opcode == Op::Store {
            stored = Some(instruction.operands[1].clone());
            return false;
        }
        if let Some(argument) = stored.take_if(|_| instruction.class.opcode == Op::Load) {
            let operands = vec![Operand::IdRef(function), argument];
            *instruction = Instruction::new(Op::FunctionCall, instruction.result_type, instruction.result_id, operands);
        }
        true
    });
}

/// The kernels that have hooks, linked with a formula at each that branches on uniforms alone.
#[cfg(test)]
pub(super) fn linked_examples() -> Vec<Arc<ShaderCode>> {
    let text = "format = 1
        properties.k = 1
        [[emitter]]
        modifier = [
            { kind = 'formula', at = 'birth', code = 'if (k > 0.0) position.x = random(1);' },
            { kind = 'formula', code = 'acceleration += time > k ? -k * position : vec3(0);' },
            { kind = 'formula', at = 'draw', code = 'if (k > 0.0) size *= 2.0; else color.r = dt;' },
        ]";
    let linker = FormulaLinker::new(crate::Effect::parse(text).unwrap().spec().emitters[0].formulas.clone());
    let with_hooks = super::table::all_versions().filter(|shader| find_hooks(&shader.parse()).is_some());
    with_hooks.filter(|shader| !shader.name.starts_with("draw/")).map(|shader| linker.link(shader)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn linking_leaves_no_use_of_the_shared_array() {
        let linked = linked_examples();
        assert_eq!(linked.len(), 20);
        for shader in linked {
            let module = shader.parse();
            let array = find_hooks(&module).unwrap().variable;
            let pointers: Vec<_> = hook_pointers(&module, array).into_iter().map(|(pointer, _)| pointer).collect();
            let uses = |id| module.all_inst_iter().filter(|it| it.operands.contains(&Operand::IdRef(id))).count();
            // The entry point lists the array too.
            assert!(!pointers.is_empty() && uses(array) == pointers.len() + 1, "{}", shader.name);
            assert!(pointers.into_iter().all(|pointer| uses(pointer) == 0), "{}", shader.name);
        }
    }
}
