//! Wavefront OBJ geometry.

use glam::Vec3;

use super::triangles::{Mesh, check_size, damaged};

pub fn parse(text: &str) -> Result<Mesh, String> {
    // Only geometry reaches the parser, so that a fault in a material, group or comment cannot stop it.
    let mut geometry = String::new();
    let mut triangles = 0;
    for line in text.split(['\r', '\n']).filter_map(|line| line.split('#').next()) {
        let mut words = line.split_ascii_whitespace();
        match words.next() {
            Some("f") => triangles += words.count().saturating_sub(2),
            Some("v" | "vt" | "vn") => {}
            _ => continue,
        }
        geometry.extend([line, "\n"]);
    }
    check_size(3 * triangles)?;

    let no_materials = |_: &_| Err(tobj::LoadError::OpenFileFailed);
    let (models, _) =
        tobj::load_obj_buf(&mut geometry.as_bytes(), &tobj::GPU_LOAD_OPTIONS, no_materials).map_err(damaged)?;
    let vectors = |numbers: &[f32]| numbers.chunks_exact(3).map(Vec3::from_slice).collect();
    let mut mesh = Mesh::default();
    for tobj::Model { mesh: part, .. } in models {
        mesh.append(Mesh {
            positions: vectors(&part.positions),
            normals: vectors(&part.normals),
            indices: part.indices,
        })?;
    }
    Ok(mesh)
}
