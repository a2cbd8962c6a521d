//! Reads the numbers of a PLY file's body, one at a time.

use crate::effect::assets::mesh::triangles::{cut_short, damaged, line_number, on_line};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Encoding {
    Ascii,
    LittleEndian,
    BigEndian,
}

#[derive(Clone, Copy)]
pub enum Scalar {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    I64,
    U64,
    F32,
    F64,
}

impl Scalar {
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "char" | "int8" => Self::I8,
            "uchar" | "uint8" => Self::U8,
            "short" | "int16" => Self::I16,
            "ushort" | "uint16" => Self::U16,
            "int" | "int32" => Self::I32,
            "uint" | "uint32" => Self::U32,
            "int64" => Self::I64,
            "uint64" => Self::U64,
            "float" | "float32" => Self::F32,
            "double" | "float64" => Self::F64,
            _ => return None,
        })
    }
}

pub struct Values<'a> {
    encoding: Encoding,
    file: &'a [u8],
    /// The bytes that are still to be read.
    rest: &'a [u8],
    lines: Lines,
    is_within_row: bool,
    /// The first line with more values than its row has properties.
    pub first_long_line: Option<usize>,
}

/// How a body's lines go with its rows. The format gives each row a line, but not every program does.
#[derive(Clone, Copy, PartialEq)]
enum Lines {
    /// It is binary, or has fewer lines than rows.
    Ignored,
    OneForEachRow,
    /// A long row may go on in the next line.
    MoreThanRows,
}

pub fn ends_line(byte: &u8) -> bool {
    matches!(byte, b'\r' | b'\n')
}

impl<'a> Values<'a> {
    /// `body` is the end of `file`, and should have so many `rows`.
    pub fn new(encoding: Encoding, file: &'a [u8], body: &'a [u8], rows: usize) -> Self {
        let count = || body.split(ends_line).filter(|line| !line.trim_ascii().is_empty()).count();
        let lines = match (encoding == Encoding::Ascii).then(count) {
            Some(lines) if lines == rows => Lines::OneForEachRow,
            Some(lines) if lines > rows => Lines::MoreThanRows,
            _ => Lines::Ignored,
        };
        Self { encoding, file, rest: body, lines, is_within_row: false, first_long_line: None }
    }

    /// The line of the value that was read last, in a text file.
    pub fn line(&self) -> Option<usize> {
        (self.encoding == Encoding::Ascii).then(|| line_number(&self.file[..self.file.len() - self.rest.len()]))
    }

    pub fn locate(&self, problem: String) -> String {
        self.line().map(|line| on_line(line, &problem)).unwrap_or(problem)
    }

    /// Passes over any values that are left on the row's line.
    pub fn end_row(&mut self) {
        self.is_within_row = false;
        if self.lines != Lines::Ignored {
            let left = self.rest_of_line();
            if !left.trim_ascii().is_empty() && self.first_long_line.is_none() {
                self.first_long_line = self.line();
            }
            self.rest = &self.rest[left.len()..];
        }
    }

    /// Goes on to whatever follows the last row, and returns whether anything does.
    pub fn has_more(&mut self) -> bool {
        self.rest = self.rest.trim_ascii_start();
        !self.rest.is_empty()
    }

    fn rest_of_line(&self) -> &'a [u8] {
        self.rest.split(ends_line).next().unwrap_or_default()
    }

    /// An `f64` holds every coordinate and index exactly, whatever its type in the file.
    pub fn number(&mut self, scalar: Scalar) -> Result<f64, String> {
        if self.encoding == Encoding::Ascii {
            let number = str::from_utf8(self.word()?).ok().and_then(|word| word.parse().ok());
            return number.ok_or_else(|| damaged("a value is not a number"));
        }
        Ok(match scalar {
            Scalar::I8 => i8::from_le_bytes(self.bytes()?).into(),
            Scalar::U8 => u8::from_le_bytes(self.bytes()?).into(),
            Scalar::I16 => i16::from_le_bytes(self.bytes()?).into(),
            Scalar::U16 => u16::from_le_bytes(self.bytes()?).into(),
            Scalar::I32 => i32::from_le_bytes(self.bytes()?).into(),
            Scalar::U32 => u32::from_le_bytes(self.bytes()?).into(),
            Scalar::I64 => i64::from_le_bytes(self.bytes()?) as f64,
            Scalar::U64 => u64::from_le_bytes(self.bytes()?) as f64,
            Scalar::F32 => f32::from_le_bytes(self.bytes()?).into(),
            Scalar::F64 => f64::from_le_bytes(self.bytes()?),
        })
    }

    /// The same, for a value that the shape does not need.
    pub fn number_or_nan(&mut self, scalar: Scalar) -> Result<f64, String> {
        if self.encoding != Encoding::Ascii {
            return self.number(scalar);
        }
        Ok(str::from_utf8(self.word()?).ok().and_then(|word| word.parse().ok()).unwrap_or(f64::NAN))
    }

    /// The number of items in a list. Each takes at least a byte, so a length beyond the file's end is refused here.
    pub fn length(&mut self, scalar: Scalar) -> Result<usize, String> {
        let length = whole(self.number(scalar)?).ok_or_else(|| damaged("a list has no proper length"))? as usize;
        if length <= self.rest.len() { Ok(length) } else { Err(cut_short()) }
    }

    /// Passes over a value without parsing it, so that a fault in it cannot stop the mesh.
    pub fn skip(&mut self, scalar: Scalar) -> Result<(), String> {
        if self.encoding == Encoding::Ascii { self.word().map(drop) } else { self.number(scalar).map(drop) }
    }

    fn word(&mut self) -> Result<&[u8], String> {
        let text = self.rest.trim_ascii_start();
        let leaves_line = text.is_empty() || self.rest[..self.rest.len() - text.len()].iter().any(ends_line);
        if std::mem::replace(&mut self.is_within_row, true) && self.lines == Lines::OneForEachRow && leaves_line {
            return Err(damaged("a row has fewer values than its header declares"));
        }
        let word;
        (word, self.rest) = text.split_at(text.iter().position(u8::is_ascii_whitespace).unwrap_or(text.len()));
        if word.is_empty() { Err(cut_short()) } else { Ok(word) }
    }

    /// The bytes of one value, with the least significant first.
    fn bytes<const COUNT: usize>(&mut self) -> Result<[u8; COUNT], String> {
        let (&(mut bytes), rest) = self.rest.split_first_chunk().ok_or_else(cut_short)?;
        self.rest = rest;
        if self.encoding == Encoding::BigEndian {
            bytes.reverse();
        }
        Ok(bytes)
    }
}

/// The number, if it can be an index or a length.
pub fn whole(number: f64) -> Option<u32> {
    Some(number as u32).filter(|&whole| f64::from(whole) == number)
}
