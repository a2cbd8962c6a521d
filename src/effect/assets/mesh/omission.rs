//! The parts of a file that can be left out of its mesh, and what the user is told of each.

use std::fmt;

pub enum Omission {
    Lines,
    PointsBesideFaces,
    PointsWithoutPosition,
    FreeFormSurfaces,
    FreeFormCurves,
    CalledFiles,
    HugeConcaveFaces,
    UncountedTriangles,
    MissingEnd,
    HiddenNodes,
    UnknownPrimitives,
    /// The first word of the first such statement.
    UnknownStatements(String),
    UndeclaredValues,
    UndeclaredRows,
    /// Something that moves a glTF mesh, which is still usable without it. `problem` ends with its own remedy.
    Unreadable {
        what: &'static str,
        problem: String,
    },
}

impl fmt::Display for Omission {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(match self {
            Self::Lines => "its lines are left out; export them as faces",
            Self::PointsBesideFaces => "its points are left out, as it also has faces; export them on their own",
            Self::PointsWithoutPosition => "its points that are not numbers are left out; remove them",
            Self::FreeFormSurfaces => "its free-form surfaces are left out; export them as polygons",
            Self::FreeFormCurves => "its free-form curves are left out; export them as polygons",
            Self::CalledFiles => "the files that it names with `call` are left out; export everything as one file",
            Self::HugeConcaveFaces => "its concave faces with too many corners are left out; export them as triangles",
            Self::UncountedTriangles => "the data after the triangles that it counts is left out; export it again",
            Self::MissingEnd => "it has no `endsolid`, so its last triangles may be missing; export it again",
            Self::HiddenNodes => "the nodes that KHR_node_visibility hides are left out; show or remove them",
            Self::UnknownPrimitives => "its primitives with an unknown mode are left out; export them as triangles",
            Self::UndeclaredValues => "the values that its header does not declare are left out; export it again",
            Self::UndeclaredRows => "the data after the rows that its header counts is left out; export it again",
            Self::UnknownStatements(word) => {
                let word = word.escape_debug().to_string();
                return write!(
                    formatter,
                    "its unknown statements such as `{word:.40}` are left out; mend or remove them"
                );
            }
            Self::Unreadable { what, problem } => return write!(formatter, "{what} is left out, as {problem}"),
        })
    }
}
