//! Compiles statements. A variable is only a name for its latest value, and an `if` becomes a choice between values.

use glsl_lang::ast::{
    self, AssignmentOpData, BinaryOpData, DeclarationData, ExprData, InitializerData, SelectionRestStatementData,
    StatementData, StorageQualifierData, TypeQualifierSpecData, UnaryOpData,
};

use super::{
    builder::Builder,
    expressions::{Depth, Expressions},
    operation::Scalar,
    operators,
    plain_text::PlainText,
    program::Program,
    scope::{Name, Owner, Scope},
    syntax::{Checked, NO_ARRAYS, at, check_length, parse, type_of},
    value::{Type, Value},
    variable::{Attribute, Moment},
};

/// Compiles the formulas of one moment, one after another, into one program.
pub struct Compiler {
    builder: Builder,
    scope: Scope,
    /// Where the names of the innermost block start.
    block_start: usize,
}

impl Compiler {
    /// `properties` has the name and the number of components of each.
    pub fn new(moment: Moment, properties: &[(&str, usize)]) -> Self {
        let mut builder = Builder::default();
        Self { scope: Scope::new(&mut builder, moment, properties), builder, block_start: 0 }
    }

    pub fn with_attributes(mut self, attributes: &[Attribute]) -> Self {
        self.scope.add_attributes(&mut self.builder, attributes);
        self
    }

    pub fn add(&mut self, code: &str) -> Checked {
        check_length(code)?;
        let plain = PlainText::of(code)?;
        parse(&plain.text).and_then(|it| self.statement(&it, Depth::default())).map_err(|it| plain.locate(it))
    }

    pub fn finish(self) -> Program {
        self.builder.finish(self.scope.results())
    }

    fn expressions(&mut self) -> Expressions<'_> {
        Expressions { builder: &mut self.builder, scope: &self.scope }
    }

    fn statement(&mut self, statement: &ast::Statement, depth: Depth) -> Checked {
        let depth = depth.enter(statement)?;
        match &statement.content {
            StatementData::Compound(block) => self.block(&block.statement_list, depth),
            StatementData::Declaration(declaration) => self.declaration(declaration, depth),
            StatementData::Expression(expression) => expression.0.iter().try_for_each(|it| self.assignment(it, depth)),
            StatementData::Selection(selection) => self.selection(selection, depth),
            StatementData::Iteration(_) => Err(at(statement)("formulas have no loops; write each round out")),
            _ => Err(at(statement)("formulas have no `switch`, `return` or other jump; use `if` and `else`")),
        }
    }

    fn block(&mut self, statements: &[ast::Statement], depth: Depth) -> Checked {
        let outer_start = std::mem::replace(&mut self.block_start, self.scope.names.len());
        statements.iter().try_for_each(|statement| self.statement(statement, depth))?;
        self.scope.names.truncate(std::mem::replace(&mut self.block_start, outer_start));
        Ok(())
    }

    /// Both branches are compiled, and each variable then takes its value from one. So there is no branch for the
    /// invocations of a subgroup to diverge at, and none that could depend on uniforms alone.
    fn selection(&mut self, selection: &ast::SelectionStatement, depth: Depth) -> Checked {
        let condition = self.expressions().condition(&selection.cond, depth)?;
        let (then, otherwise) = match &selection.rest.content {
            SelectionRestStatementData::Statement(then) => (then, None),
            SelectionRestStatementData::Else(then, otherwise) => (then, Some(otherwise)),
        };
        let before = self.scope.clone();
        self.block(std::slice::from_ref(then), depth)?;
        let if_true = std::mem::replace(&mut self.scope, before);
        otherwise.iter().try_for_each(|otherwise| self.block(std::slice::from_ref(otherwise), depth))?;

        for (name, if_true) in self.scope.names.iter_mut().zip(if_true.names) {
            for (part, if_true) in name.value.parts.iter_mut().zip(if_true.value.parts) {
                *part = self.builder.select(condition, if_true, *part);
            }
        }
        self.expressions().check_length(selection)
    }

    fn declaration(&mut self, declaration: &ast::Declaration, depth: Depth) -> Checked {
        let refusal = at(declaration)("only variables can be declared; write one as `float x = 1.0;`");
        let DeclarationData::InitDeclaratorList(list) = &declaration.content else { return Err(refusal) };
        let (head, ty) = (&list.head, type_of(&list.head.ty.ty)?);
        let Some(name) = &head.name else { return Err(refusal) };
        for qualifier in head.ty.qualifier.iter().flat_map(|it| &it.qualifiers) {
            if !matches!(&qualifier.content, TypeQualifierSpecData::Storage(it) if **it == StorageQualifierData::Const)
            {
                return Err(at(qualifier)("the only qualifier is `const`; remove this one"));
            }
        }

        let others = list.tail.iter().map(|other| (&other.ident.ident, &other.ident.array_spec, &other.initializer));
        for (name, array, initializer) in [(name, &head.array_specifier, &head.initializer)].into_iter().chain(others) {
            if self.scope.names[self.block_start..].iter().any(|known| known.text == name.as_str()) {
                return Err(at(name)(format!(
                    "`{}` is declared twice; leave the type out to change it",
                    name.as_str()
                )));
            }
            let value = match initializer.as_ref().map(|initializer| &initializer.content) {
                _ if array.is_some() => return Err(at(name)(NO_ARRAYS)),
                Some(InitializerData::Simple(value)) => self.expressions().value_as(ty, value, depth)?,
                Some(InitializerData::List(_)) => return Err(at(name)("braces make no vector; write `vec3(x, y, z)`")),
                None => Value { scalar: ty.scalar, parts: vec![self.builder.constant(ty.scalar, 0); ty.components] },
            };
            let owner = Owner::Formula { is_constant: head.ty.qualifier.is_some() };
            self.scope.names.push(Name { text: name.as_str().into(), value, owner });
        }
        Ok(())
    }

    fn assignment(&mut self, statement: &ast::Expr, depth: Depth) -> Checked {
        let one = Value::single(Scalar::Int, self.builder.uint(1));
        let (target, operator, operand, source) = match &statement.content {
            ExprData::Assignment(target, operator, source) => {
                (target, combining(operator), self.expressions().value_of(source, depth)?, source)
            }
            ExprData::PostInc(target) => (target, Some(BinaryOpData::Add), one, target),
            ExprData::PostDec(target) => (target, Some(BinaryOpData::Sub), one, target),
            ExprData::Unary(it, target) if **it == UnaryOpData::Inc => (target, Some(BinaryOpData::Add), one, target),
            ExprData::Unary(it, target) if **it == UnaryOpData::Dec => (target, Some(BinaryOpData::Sub), one, target),
            _ => {
                self.expressions().value_of(statement, depth)?;
                return Err(at(statement)("this value is not used; assign it to a variable"));
            }
        };

        let (name, components) = self.target(target, depth)?;
        let old = self.expressions().value_of(target, depth)?;
        let new = match operator {
            Some(operator) => operators::binary(&mut self.builder, &operator, &old, &operand).map_err(at(source))?,
            None => operand,
        };
        let ty = Type { scalar: old.scalar, components: components.len() };
        let new = new.convert(&mut self.builder, ty).map_err(at(source))?;
        let variable = self.scope.get_mut(name).map_err(at(target))?;
        components.into_iter().zip(new.parts).for_each(|(component, part)| variable.parts[component] = part);
        Ok(())
    }

    /// The variable that an assignment changes, and which of its components.
    fn target<'a>(&mut self, target: &'a ast::Expr, depth: Depth) -> Checked<(&'a str, Vec<usize>)> {
        match &target.content {
            ExprData::Variable(name) => {
                let components = self.scope.get_mut(name.as_str()).map_err(at(name))?.parts.len();
                Ok((name.as_str(), (0..components).collect()))
            }
            ExprData::Dot(whole, _) | ExprData::Bracket(whole, _) => {
                let (name, components) = self.target(whole, depth.enter(target)?)?;
                let picked = self.expressions().components_picked(target, components.len(), depth)?;
                if (1..picked.len()).any(|index| picked[..index].contains(&picked[index])) {
                    return Err(at(target)("this assigns to one component twice; name each once"));
                }
                Ok((name, picked.into_iter().map(|index| components[index]).collect()))
            }
            _ => Err(at(target)("this cannot be assigned to; name a variable")),
        }
    }
}

/// The operator within one such as `+=`.
fn combining(operator: &AssignmentOpData) -> Option<BinaryOpData> {
    Some(match operator {
        AssignmentOpData::Equal => return None,
        AssignmentOpData::Add => BinaryOpData::Add,
        AssignmentOpData::Sub => BinaryOpData::Sub,
        AssignmentOpData::Mult => BinaryOpData::Mult,
        AssignmentOpData::Div => BinaryOpData::Div,
        AssignmentOpData::Mod => BinaryOpData::Mod,
        AssignmentOpData::LShift => BinaryOpData::LShift,
        AssignmentOpData::RShift => BinaryOpData::RShift,
        AssignmentOpData::And => BinaryOpData::BitAnd,
        AssignmentOpData::Xor => BinaryOpData::BitXor,
        AssignmentOpData::Or => BinaryOpData::BitOr,
    })
}
