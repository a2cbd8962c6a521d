//! A table of text that prints with aligned columns, or as HTML.

use std::fmt::{self, Display};

use crate::{console::one_line, markup::Escaped};

pub struct Table {
    right_aligned: Vec<bool>,
    /// The headings come first.
    rows: Vec<Vec<String>>,
}

impl Table {
    /// A heading that starts with `>` aligns its column to the right.
    pub fn new<'a>(headings: impl IntoIterator<Item = &'a str>) -> Self {
        let column = |heading: &str| (heading.starts_with('>'), heading.trim_start_matches('>').to_owned());
        let (right_aligned, headings) = headings.into_iter().map(column).unzip();
        Self { right_aligned, rows: vec![headings] }
    }

    /// Cells left off the end are blank. A column that is blank in every row is not shown.
    pub fn push(&mut self, cells: impl IntoIterator<Item = String>) {
        let mut row: Vec<_> = cells.into_iter().map(|cell| one_line(&cell)).collect();
        row.resize(self.right_aligned.len(), String::new());
        self.rows.push(row);
    }

    pub fn is_empty(&self) -> bool {
        self.rows.len() == 1
    }

    fn columns(&self) -> impl Iterator<Item = usize> {
        (0..self.right_aligned.len()).filter(|&column| self.rows[1..].iter().any(|row| !row[column].is_empty()))
    }

    /// A row whose first cell is blank continues the group above it.
    pub fn html(&self) -> impl Display {
        fmt::from_fn(|out| {
            writeln!(out, r#"<div class="scroll"><table>"#)?;
            for (index, row) in self.rows.iter().enumerate() {
                let tag = if index == 0 { "th" } else { "td" };
                out.write_str(if row[0].is_empty() { "<tr>" } else { r#"<tr class="group">"# })?;
                for column in self.columns() {
                    let class = if self.right_aligned[column] { r#" class="number""# } else { "" };
                    write!(out, "<{tag}{class}>{}</{tag}>", Escaped(&row[column]))?;
                }
                writeln!(out, "</tr>")?;
            }
            write!(out, "</table></div>")
        })
    }
}

impl Display for Table {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let width = |column: usize| self.rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
        let columns: Vec<_> = self.columns().map(|column| (column, width(column))).collect();
        for row in &self.rows {
            let cells = columns.iter().map(|&(column, width)| match self.right_aligned[column] {
                true => format!("{:>width$}  ", row[column]),
                false => format!("{:<width$}  ", row[column]),
            });
            writeln!(out, "{}", cells.collect::<String>().trim_end())?;
        }
        Ok(())
    }
}
