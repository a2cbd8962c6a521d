//! Writes a formula's program as a SPIR-V function, from `FormulaVariables` to `FormulaVariables`.

use rspirv::{
    dr::{Builder, InsertPoint, Instruction as SpirvInstruction, Operand},
    spirv::{Decoration, FunctionControl, GlslStd450Op as Glsl, Op, Word},
};

use crate::effect::formula::{Instruction, Operation, Place, Program, Scalar, Variable};

/// Returns the function's id.
pub fn add_function(builder: &mut Builder, variables_type: Word, program: &Program) -> Word {
    let written = write_function(builder, variables_type, program);
    written.expect("the builder refuses only an instruction outside a block, or a block outside a function")
}

fn write_function(builder: &mut Builder, variables_type: Word, program: &Program) -> Result<Word, rspirv::dr::Error> {
    let function_type = builder.type_function(variables_type, [variables_type]);
    let function = builder.begin_function(variables_type, None, FunctionControl::INLINE, function_type)?;
    let mut variables = builder.function_parameter(variables_type)?;
    builder.begin_block(None)?;

    let mut results = Vec::new();
    for (scalar, instruction) in &program.instructions {
        let ty = type_of(builder, *scalar);
        results.push(match instruction {
            Instruction::Constant(0) if *scalar == Scalar::Bool => builder.constant_false(ty),
            Instruction::Constant(_) if *scalar == Scalar::Bool => builder.constant_true(ty),
            Instruction::Constant(bits) => builder.constant_bit32(ty, *bits),
            Instruction::Read(place) => builder.composite_extract(ty, None, variables, indices_of(*place))?,
            Instruction::Apply(operation, operands) => {
                apply(builder, ty, *operation, operands.iter().map(|operand| Operand::IdRef(results[operand.0])))?
            }
        });
    }
    for &(place, result) in &program.writes {
        variables = builder.composite_insert(variables_type, None, results[result.0], variables, indices_of(place))?;
    }
    builder.ret_value(variables)?;
    builder.end_function()?;
    Ok(function)
}

/// Signedness belongs to each SPIR-V instruction, so one type serves for both kinds of integer.
fn type_of(builder: &mut Builder, scalar: Scalar) -> Word {
    match scalar {
        Scalar::Bool => builder.type_bool(),
        Scalar::Int | Scalar::Uint => builder.type_int(32, 0),
        Scalar::Float => builder.type_float(32, None),
    }
}

/// The way down to one number of the struct.
fn indices_of(Place { variable, component }: Place) -> Vec<u32> {
    let (field, _) = variable.location();
    match variable {
        Variable::Property(index) => vec![field, index as u32, component as u32],
        Variable::Attribute(first) => vec![field, (first + component) as u32 / 4, (first + component) as u32 % 4],
        _ if variable.is_vector() => vec![field, component as u32],
        _ => vec![field],
    }
}

fn apply(
    builder: &mut Builder,
    ty: Word,
    operation: Operation,
    operands: impl Iterator<Item = Operand>,
) -> Result<Word, rspirv::dr::Error> {
    let opcode = match spirv_for(operation) {
        Spirv::Core(opcode) => opcode,
        Spirv::Library(function) => {
            let library = builder.module_ref().ext_inst_imports.first().and_then(|import| import.result_id);
            let library = library.unwrap_or_else(|| builder.ext_inst_import("GLSL.std.450"));
            return builder.ext_inst(ty, None, library, function as u32, operands);
        }
    };
    let result = builder.id();
    let instruction = SpirvInstruction::new(opcode, Some(ty), Some(result), operands.collect());
    builder.insert_into_block(InsertPoint::End, instruction)?;
    // As `precise` does, this makes every kernel round alike, and keeps a driver from optimizing a NaN away.
    if matches!(opcode, Op::FAdd | Op::FSub | Op::FMul | Op::FDiv) {
        builder.decorate(result, Decoration::NoContraction, []);
    }
    Ok(result)
}

enum Spirv {
    Core(Op),
    Library(Glsl),
}

fn spirv_for(operation: Operation) -> Spirv {
    use Spirv::{Core, Library};
    match operation {
        Operation::Add => Core(Op::FAdd),
        Operation::Subtract => Core(Op::FSub),
        Operation::Multiply => Core(Op::FMul),
        Operation::Divide => Core(Op::FDiv),
        Operation::Negate => Core(Op::FNegate),
        Operation::Abs => Library(Glsl::FAbs),
        Operation::Floor => Library(Glsl::Floor),
        Operation::Truncate => Library(Glsl::Trunc),
        Operation::RoundToEven => Library(Glsl::RoundEven),
        Operation::Sqrt => Library(Glsl::Sqrt),
        Operation::InverseSqrt => Library(Glsl::InverseSqrt),
        Operation::Exp2 => Library(Glsl::Exp2),
        Operation::Log2 => Library(Glsl::Log2),
        Operation::Sin => Library(Glsl::Sin),
        Operation::Cos => Library(Glsl::Cos),
        Operation::Atan2 => Library(Glsl::Atan2),
        Operation::Min => Library(Glsl::NMin),
        Operation::Max => Library(Glsl::NMax),
        Operation::Less => Core(Op::FOrdLessThan),
        Operation::LessOrEqual => Core(Op::FOrdLessThanEqual),
        Operation::Equal => Core(Op::FOrdEqual),
        Operation::FloatToSigned => Core(Op::ConvertFToS),
        Operation::FloatToUnsigned => Core(Op::ConvertFToU),
        Operation::FloatBits => Core(Op::Bitcast),
        Operation::IntegerAdd => Core(Op::IAdd),
        Operation::IntegerSubtract => Core(Op::ISub),
        Operation::IntegerMultiply => Core(Op::IMul),
        Operation::UnsignedDivide => Core(Op::UDiv),
        Operation::BitAnd => Core(Op::BitwiseAnd),
        Operation::BitOr => Core(Op::BitwiseOr),
        Operation::BitXor => Core(Op::BitwiseXor),
        Operation::ShiftLeft => Core(Op::ShiftLeftLogical),
        Operation::UnsignedShiftRight => Core(Op::ShiftRightLogical),
        Operation::SignedShiftRight => Core(Op::ShiftRightArithmetic),
        Operation::UnsignedLess => Core(Op::ULessThan),
        Operation::SignedLess => Core(Op::SLessThan),
        Operation::IntegerEqual => Core(Op::IEqual),
        Operation::SignedToFloat => Core(Op::ConvertSToF),
        Operation::UnsignedToFloat => Core(Op::ConvertUToF),
        Operation::And => Core(Op::LogicalAnd),
        Operation::Or => Core(Op::LogicalOr),
        Operation::Not => Core(Op::LogicalNot),
        Operation::Select => Core(Op::Select),
    }
}
