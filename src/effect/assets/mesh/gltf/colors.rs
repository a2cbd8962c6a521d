//! Paints a flattened scene. This comes after all of its shape is read, so it can use only the work and the memory
//! that the shape has left over.

use glam::{Vec2, Vec4};
use gltf_json::mesh::{Primitive, Semantic};
use gltf_json::validation::Checked::Valid;

use super::accessors::{Accessors, of_length};
use super::materials::{Map, Material, Materials};
use crate::effect::assets::mesh::paint::Paint;
use crate::effect::assets::mesh::palette::{LACKS_UVS, Opacity, Palette};
use crate::effect::assets::mesh::triangles::Mesh;

/// Where a run of the mesh's corners or points came from.
pub struct Source<'a> {
    pub primitive: &'a Primitive,
    /// The number of vertices that the primitive has.
    pub vertices: usize,
    /// The primitive's vertex for each corner or point.
    pub order: Vec<u32>,
}

pub fn paint(mesh: &mut Mesh, sources: &[Source], accessors: &Accessors, palette: &mut Palette) {
    let mut materials = Materials::new(accessors.root, accessors.buffers);
    mesh.paint(sources.iter().filter(|source| !source.order.is_empty()).flat_map(|source| {
        let material = source.primitive.material.map_or(Material::PLAIN, |id| materials.material(id.value(), palette));
        let colors = colors(source, accessors).unwrap_or_else(|problem| {
            palette.leave_out("attribute", "COLOR_0", &problem);
            None
        });
        let texture = material.map.and_then(|map| {
            let uvs = uvs(source, map, accessors);
            let uvs = uvs.map_err(|problem| palette.leave_out("texture", &map.texture.to_string(), &problem)).ok()?;
            Some((materials.texture(map.texture, material.opacity, palette)?, uvs))
        });
        source.order.iter().map(move |&vertex| {
            let mut paint = Paint {
                color: colors.as_ref().map(|colors| colors[vertex as usize]),
                texel: texture.as_ref().map(|(texture, uvs)| (*texture, uvs[vertex as usize])),
            };
            paint = paint.tinted(material.factor);
            paint.color.iter_mut().filter(|_| material.opacity == Opacity::Opaque).for_each(|color| color.w = 1.0);
            paint
        })
    }));
}

/// Unlike a texture, `COLOR_0` is linear.
fn colors(source: &Source, accessors: &Accessors) -> Result<Option<Vec<Vec4>>, String> {
    let id = source.primitive.attributes.get(&Valid(Semantic::Colors(0)));
    id.map(|&id| of_length(source.vertices, accessors.colors(id)?)).transpose()
}

fn uvs(source: &Source, map: Map, accessors: &Accessors) -> Result<Vec<Vec2>, String> {
    let &id = source.primitive.attributes.get(&Valid(Semantic::TexCoords(map.uv_set))).ok_or(LACKS_UVS)?;
    let uvs = of_length(source.vertices, accessors.floats(id)?)?;
    Ok(uvs.into_iter().map(|uv| map.transform.transform_point2(uv.into())).collect())
}
