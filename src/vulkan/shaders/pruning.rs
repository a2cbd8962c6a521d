//! Takes out of a compute shader the code that its constants turn off.
//!
//! A driver would do that too, but only after translating all of it, and nine tenths of a large kernel are usually off.
//! Lavapipe 22.3 makes a pipeline from what is left in a twentieth of the time.
//!
//! Every branch of SPIR-V belongs to a *construct*, whose header names the *merge block* where its paths meet again. A
//! loop's header also names its *continue block*. Those two must exist even if they cannot run.

use std::collections::{HashMap, HashSet};

use rspirv::{
    dr::{Block, Function, Instruction, Module, Operand},
    spirv::{Op, Word},
};

use super::reach::{Reach, branch_targets};

/// `constants` has the values of the constants that are known, by result id.
pub fn prune(module: &mut Module, constants: &HashMap<Word, u32>) {
    let mut removed = HashSet::new();
    for function in &mut module.functions {
        let reach = Reach::of(function, constants);
        take_constant_branches(function, &reach);
        remove_blocks(function, &reach, &mut removed);
    }
    let names_removed = |it: &Instruction| matches!(it.operands[..], [Operand::IdRef(id), ..] if removed.contains(&id));
    module.annotations.retain(|it| !names_removed(it));
    module.debug_names.retain(|it| !names_removed(it));
}

fn branch_to(label: Word) -> Instruction {
    Instruction::new(Op::Branch, None, None, vec![Operand::IdRef(label)])
}

/// The labels that a block's last instruction names, or only those that it can take with the `known` values.
fn exits(block: &Block, known: &HashMap<Word, u32>) -> Vec<Word> {
    block.instructions.last().map(|last| branch_targets(last, known)).unwrap_or_default()
}

/// The operands of a header's merge instruction, if it is of this `kind`. It comes just before the branch.
fn merge_of(block: &Block, kind: Op) -> Option<&[Operand]> {
    let merge = block.instructions.iter().nth_back(1)?;
    (merge.class.opcode == kind).then_some(&merge.operands)
}

/// Gives one target to each branch that can go only one way.
fn take_constant_branches(function: &mut Function, reach: &Reach) {
    // Only a construct may be left by a conditional branch, so one that is left in that way stays a construct.
    let forks = function.blocks.iter().filter(|block| reach.has(block)).map(|block| exits(block, &reach.known));
    let targets_of_forks: HashSet<_> = forks.filter(|exits| exits.len() > 1).flatten().collect();
    // A loop must keep the branch back to its header, even if it never takes it.
    let loops = function.blocks.iter().filter(|block| reach.has(block) && merge_of(block, Op::LoopMerge).is_some());
    let loop_headers: HashSet<_> = loops.filter_map(Block::label_id).collect();

    for block in function.blocks.iter_mut().filter(|block| reach.has(block)) {
        let [target] = exits(block, &reach.known)[..] else { continue };
        if exits(block, &HashMap::new()).iter().any(|exit| *exit != target && loop_headers.contains(exit)) {
            continue;
        }
        let merge = merge_of(block, Op::SelectionMerge).map(|operands| operands[0].unwrap_id_ref());
        let Some(mut branch) = block.instructions.pop() else { continue };
        match (branch.class.opcode, merge) {
            (Op::Switch, _) => branch.operands = vec![branch.operands[0].clone(), Operand::IdRef(target)],
            (_, Some(merge)) if targets_of_forks.contains(&merge) => {}
            (_, merge) => {
                block.instructions.truncate(block.instructions.len() - usize::from(merge.is_some()));
                branch = branch_to(target);
            }
        }
        block.instructions.push(branch);
    }
}

/// Removes the blocks that cannot run, and empties those that others still name. Their results join `removed`.
fn remove_blocks(function: &mut Function, reach: &Reach, removed: &mut HashSet<Word>) {
    // All that an emptied block holds. A continue block must still lead back to its loop's header.
    let (mut endings, mut edges) = (HashMap::new(), HashSet::new());
    for block in function.blocks.iter().filter(|block| reach.has(block)) {
        let Some(label) = block.label_id() else { continue };
        let mut named = exits(block, &HashMap::new());
        edges.extend(named.iter().map(|&target| (label, target)));
        if let Some(&[Operand::IdRef(merge), ..]) = merge_of(block, Op::SelectionMerge) {
            named.push(merge);
        }
        if let Some(&[Operand::IdRef(merge), Operand::IdRef(next_round), ..]) = merge_of(block, Op::LoopMerge) {
            named.push(merge);
            endings.insert(next_round, branch_to(label));
        }
        for label in named {
            endings.entry(label).or_insert_with(|| Instruction::new(Op::Unreachable, None, None, Vec::new()));
        }
    }

    let mut emptied_continues = HashMap::new();
    function.blocks.retain_mut(|block| {
        let Some(label) = block.label_id().filter(|_| !reach.has(block)) else { return true };
        removed.extend(block.instructions.iter().filter_map(|it| it.result_id));
        block.instructions = Vec::from_iter(endings.remove(&label));
        emptied_continues.extend(exits(block, &reach.known).into_iter().map(|header| (header, label)));
        removed.extend(block.instructions.is_empty().then_some(label));
        !block.instructions.is_empty()
    });

    // A phi has a value for each block that leads to its own.
    for block in &mut function.blocks {
        let Some(label) = block.label_id() else { continue };
        for phi in block.instructions.iter_mut().filter(|it| it.class.opcode == Op::Phi) {
            let leads_here = |[_, from]: &&[Operand; 2]| edges.contains(&(from.unwrap_id_ref(), label));
            phi.operands = phi.operands.as_chunks().0.iter().filter(leads_here).flatten().cloned().collect();
            if let Some(&from) = emptied_continues.get(&label) {
                phi.operands.extend([phi.operands[0].clone(), Operand::IdRef(from)]);
            }
        }
    }
}
