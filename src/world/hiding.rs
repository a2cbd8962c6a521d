//! Makes an emitter invisible, and leaves its particles and its children as they are.

use std::sync::Arc;

use crate::effect::{
    Emitter, PropertyRole, Size, Span,
    formula::{Instruction, Moment, Place, Program, Register, Scalar, Variable},
};

/// Gives its particles no alpha and no size. Opaque ones ignore their alpha, but nothing without a size is drawn.
pub fn hide(emitter: &mut Emitter) {
    const NONE: Span = Span { min: 0.0, max: 0.0 };
    (emitter.marker, emitter.stretch) = (false, 0.0);
    if emitter.formulas.at(Moment::Draw).has_effect() {
        // A formula has the last word. It may also turn the alpha or the size into a colour that children inherit.
        let program = &mut Arc::make_mut(&mut emitter.formulas).0[Moment::Draw as usize];
        write_zero(program, Place { variable: Variable::Color, component: 3 });
        write_zero(program, Place { variable: Variable::Size, component: 0 });
    } else {
        (emitter.alpha, emitter.size) = (NONE, Size::Uniform(NONE));
        emitter.bound.0[PropertyRole::Size as usize] = None;
    }
}

fn write_zero(program: &mut Program, place: Place) {
    program.writes.retain(|(written, _)| *written != place);
    program.writes.push((place, Register(program.instructions.len())));
    program.instructions.push((Scalar::Float, Instruction::Constant(0.0_f32.to_bits())));
}
