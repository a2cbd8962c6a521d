//! Compiles expressions. None of them changes a variable.

use glsl_lang::ast::{self, BinaryOpData, ExprData, FunIdentifierData, Node, NodeContent, UnaryOpData};

use super::{
    builder::Builder,
    functions,
    operation::{Operation, Scalar},
    operators,
    program::Register,
    scope::Scope,
    syntax::{Checked, at, type_of},
    value::{Problem, Type, Value, common_type},
};

/// How far expressions and statements may lie within each other. It bounds the compiler's own stack.
const MOST_DEPTH: u32 = 64;
/// For all of an emitter's formulas at one moment. It bounds the time that they take for one particle.
const MOST_OPERATIONS: usize = 4096;

#[derive(Clone, Copy, Default)]
pub struct Depth(u32);

impl Depth {
    /// The depth within `node`.
    pub fn enter<T: NodeContent>(self, node: &Node<T>) -> Checked<Self> {
        if self.0 == MOST_DEPTH {
            return Err(at(node)(format!("this is nested over {MOST_DEPTH} deep; put a part of it in a variable")));
        }
        Ok(Self(self.0 + 1))
    }
}

pub struct Expressions<'a> {
    pub builder: &'a mut Builder,
    pub scope: &'a Scope,
}

impl Expressions<'_> {
    pub fn value_of(&mut self, expression: &ast::Expr, depth: Depth) -> Checked<Value> {
        let value = self.unbounded_value_of(expression, depth.enter(expression)?)?;
        self.check_length(expression).map(|()| value)
    }

    /// Refuses `latest` if it has made the program too long.
    pub fn check_length<T: NodeContent>(&self, latest: &Node<T>) -> Checked {
        if self.builder.count() > MOST_OPERATIONS {
            return Err(at(latest)(format!("this passes the limit of {MOST_OPERATIONS} operations; do less")));
        }
        Ok(())
    }

    pub fn value_as(&mut self, wanted: Type, expression: &ast::Expr, depth: Depth) -> Checked<Value> {
        self.value_of(expression, depth)?.convert(self.builder, wanted).map_err(at(expression))
    }

    pub fn condition(&mut self, expression: &ast::Expr, depth: Depth) -> Checked<Register> {
        Ok(self.value_as(Type::BOOL, expression, depth)?.parts[0])
    }

    fn unbounded_value_of(&mut self, expression: &ast::Expr, depth: Depth) -> Checked<Value> {
        let mut constant = |scalar, bits| Ok(Value::single(scalar, self.builder.constant(scalar, bits)));
        match &expression.content {
            ExprData::BoolConst(value) => constant(Scalar::Bool, (*value).into()),
            ExprData::IntConst(value) => constant(Scalar::Int, value.cast_unsigned()),
            ExprData::UIntConst(value) => constant(Scalar::Uint, *value),
            ExprData::FloatConst(value) => constant(Scalar::Float, value.to_bits()),
            ExprData::DoubleConst(_) => Err(at(expression)("formulas have no doubles; remove the `lf`")),
            ExprData::Variable(name) => self.scope.get(name.as_str()).cloned().map_err(at(name)),
            ExprData::Unary(operator, operand) => self.unary(operator, operand, depth),
            ExprData::Binary(operator, left, right) => {
                let (left, right) = (self.value_of(left, depth)?, self.value_of(right, depth)?);
                operators::binary(self.builder, operator, &left, &right).map_err(at(operator))
            }
            ExprData::Ternary(condition, if_true, if_false) => self.choice(condition, if_true, if_false, depth),
            ExprData::Dot(whole, _) | ExprData::Bracket(whole, _) => {
                let Value { scalar, parts } = self.value_of(whole, depth)?;
                let picked = self.components_picked(expression, parts.len(), depth)?;
                if picked.len() > 1 && scalar != Scalar::Float {
                    return Err(at(whole)("only floats form vectors; convert it with `float(...)`"));
                }
                Ok(Value { scalar, parts: picked.into_iter().map(|index| parts[index]).collect() })
            }
            ExprData::FunCall(function, arguments) => self.call(function, arguments, depth),
            ExprData::Comma(..) => Err(at(expression)("a comma is out of place; write a vector as `vec3(x, y, z)`")),
            ExprData::Assignment(..) | ExprData::PostInc(_) | ExprData::PostDec(_) => Err(at(expression)(NO_ASSIGNING)),
        }
    }

    fn unary(&mut self, operator: &ast::UnaryOp, operand: &ast::Expr, depth: Depth) -> Checked<Value> {
        if operator.content == UnaryOpData::Not {
            let condition = self.condition(operand, depth)?;
            return Ok(Value::single(Scalar::Bool, self.builder.apply(Operation::Not, [condition])));
        }
        let value = self.value_of(operand, depth)?;
        let result = match operator.content {
            UnaryOpData::Add => common_type([&value]).map(|_| value),
            UnaryOpData::Minus => operators::negate(self.builder, &value),
            UnaryOpData::Complement => {
                let ones = Value::single(Scalar::Int, self.builder.uint(u32::MAX));
                operators::binary(self.builder, &BinaryOpData::BitXor, &value, &ones)
            }
            _ => Err(NO_ASSIGNING.into()),
        };
        result.map_err(at(operator))
    }

    /// Both sides are worked out, and one is kept.
    fn choice(&mut self, condition: &ast::Expr, first: &ast::Expr, second: &ast::Expr, depth: Depth) -> Checked<Value> {
        let condition = self.condition(condition, depth)?;
        let (if_true, if_false) = (self.value_of(first, depth)?, self.value_of(second, depth)?);
        let ty = Type { scalar: if_true.scalar.max(if_false.scalar), ..if_true.ty() };
        let if_true = if_true.convert(self.builder, ty).map_err(at(first))?;
        let if_false = if_false.convert(self.builder, ty).map_err(at(second))?;
        let parts = if_true.parts.iter().zip(&if_false.parts).map(|(&a, &b)| self.builder.select(condition, a, b));
        Ok(Value { scalar: ty.scalar, parts: parts.collect() })
    }

    /// The components that a swizzle such as `.xz`, or an index such as `[1]`, picks out of so many.
    pub fn components_picked(&mut self, access: &ast::Expr, components: usize, depth: Depth) -> Checked<Vec<usize>> {
        match &access.content {
            ExprData::Dot(_, letters) => swizzle(letters.as_str(), components).map_err(at(letters)),
            ExprData::Bracket(_, index) => {
                let register = self.value_as(Type::single(Scalar::Uint), index, depth)?.parts[0];
                let constant = self.builder.constant_in(register).map(|it| it as usize).filter(|&it| it < components);
                let problem = || format!("this index is not allowed; use a constant from 0 to {}", components - 1);
                Ok(vec![constant.ok_or_else(problem).map_err(at(index))?])
            }
            _ => Ok((0..components).collect()),
        }
    }

    fn call(&mut self, function: &ast::FunIdentifier, arguments: &[ast::Expr], depth: Depth) -> Checked<Value> {
        let arguments = arguments.iter().map(|it| self.value_of(it, depth)).collect::<Checked<Vec<_>>>()?;
        let result = match &function.content {
            FunIdentifierData::TypeSpecifier(name) => construct(self.builder, type_of(name)?, &arguments),
            FunIdentifierData::Expr(callee) => match &callee.content {
                ExprData::Variable(name) => functions::call(self.builder, name.as_str(), &arguments),
                _ => Err("this cannot be called; is an operator such as `*` missing?".into()),
            },
        };
        result.map_err(at(function))
    }
}

const NO_ASSIGNING: &str = "an assignment must be a statement of its own; to compare, write `==`";

fn swizzle(letters: &str, components: usize) -> Result<Vec<usize>, Problem> {
    let sets = ["xyzw", "rgba", "stpq"].map(|set| &set[..components]);
    let picked = sets.iter().find_map(|set| letters.chars().map(|letter| set.find(letter)).collect::<Option<Vec<_>>>());
    picked.filter(|picked| picked.len() <= 4).ok_or_else(|| {
        format!("`.{letters}` is not a part of this; use up to four letters of `{}` or of `{}`", sets[0], sets[1])
    })
}

/// As in GLSL, one number fills a whole vector, and the last argument may have components to spare.
fn construct(builder: &mut Builder, ty: Type, arguments: &[Value]) -> Result<Value, Problem> {
    let mut parts: Vec<_> = arguments.iter().flat_map(|argument| argument.cast(builder, ty.scalar).parts).collect();
    let before_last = parts.len() - arguments.last().map_or(0, |last| last.parts.len());
    if parts.len() != 1 && (parts.len() < ty.components || before_last >= ty.components) {
        return Err(format!("{ty} is made from {} numbers here; give it {}", parts.len(), ty.components));
    }
    parts.resize(ty.components, parts[0]);
    Ok(Value { scalar: ty.scalar, parts })
}
