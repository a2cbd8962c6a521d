//! Parses a formula's text, and says where a mistake is.

use glsl_lang::{
    ast::{self, Node, NodeContent, TypeSpecifierNonArrayData as TypeName},
    parse::DefaultParse,
};

use super::{
    operation::Scalar,
    value::{Problem, Type},
};

/// The longest formula, in bytes.
pub const MOST_BYTES: usize = 4096;

/// The parser takes one statement, so a formula is put in braces. The last semicolon may be left out.
const BEFORE: &str = "{";
const AFTER: &str = "\n;}";

#[derive(Debug)]
pub struct Mistake {
    /// The byte of the formula that it starts at.
    pub offset: usize,
    pub problem: Problem,
}

pub type Checked<T = ()> = Result<T, Mistake>;

/// A function that places a problem at `node`.
pub fn at<T: NodeContent, P: Into<Problem>>(node: &Node<T>) -> impl Fn(P) -> Mistake + use<T, P> {
    let offset = node.span.map_or(0, |span| usize::from(span.range().start()).saturating_sub(BEFORE.len()));
    move |problem| Mistake { offset, problem: problem.into() }
}

pub fn check_length(code: &str) -> Checked {
    if code.len() > MOST_BYTES {
        let problem = format!("{} bytes are too many; shorten it to {MOST_BYTES}", code.len());
        return Err(Mistake { offset: 0, problem });
    }
    Ok(())
}

/// `code` is [plain text](super::plain_text).
pub fn parse(code: &str) -> Checked<ast::Statement> {
    let text = format!("{BEFORE}{code}{AFTER}");
    ast::Statement::parse(&text).map_err(|error| {
        let [start, end] = [error.pos().start(), error.pos().end()].map(usize::from);
        let offset = start.saturating_sub(BEFORE.len()).min(code.len());
        let (word, report) = (text.get(start..end).unwrap_or_default(), error.inner().to_string());
        let word: String = word.chars().take_while(|letter| !letter.is_whitespace()).take(40).collect();
        let problem = match report.split_once(", expected ") {
            _ if offset == code.len() => "the formula ends too soon; close its brackets and finish it".into(),
            Some((_, expected)) if expected.contains("`;`") => format!("`{word}` is out of place; is a `;` missing?"),
            Some((_, expected)) if expected.len() < 40 => format!("`{word}` is out of place; write {expected}"),
            Some(_) => format!("`{word}` is out of place; check what comes before it"),
            None if word.starts_with(|first: char| first.is_ascii_digit()) => {
                format!("`{word}` is not a number that GLSL can hold; write a large one as a float, such as 1e10")
            }
            None if word.starts_with(|first: char| first.is_ascii_alphabetic()) => {
                format!("`{word}` is a reserved word of GLSL; use another name")
            }
            None => format!("`{word}` is not GLSL; remove or finish it"),
        };
        Mistake { offset: offset.min(code.trim_end().len()), problem }
    })
}

pub fn type_of(specifier: &ast::TypeSpecifier) -> Checked<Type> {
    match specifier.ty.content {
        _ if specifier.array_specifier.is_some() => Err(at(specifier)(NO_ARRAYS)),
        TypeName::Bool => Ok(Type::BOOL),
        TypeName::Int => Ok(Type::single(Scalar::Int)),
        TypeName::UInt => Ok(Type::single(Scalar::Uint)),
        TypeName::Float => Ok(Type::floats(1)),
        TypeName::Vec2 => Ok(Type::floats(2)),
        TypeName::Vec3 => Ok(Type::floats(3)),
        TypeName::Vec4 => Ok(Type::floats(4)),
        _ => Err(at(specifier)("formulas do not have this type; use float, vec2, vec3, vec4, int, uint or bool")),
    }
}

pub const NO_ARRAYS: &str = "formulas have no arrays; use a vector, or several variables";
