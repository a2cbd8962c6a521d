// The sprites that the cull pass wrote, and the light on them, by slot.
#ifndef SPRITES_GLSL
#define SPRITES_GLSL
#include "common/paged.glsl"
#include "common/texel_loads.glsl"

layout(binding = BINDING_SPRITES) readonly restrict buffer Sprites { Sprite items[]; } sprites[PAGES];
TEXEL_VIEW(sprite_texels, BINDING_SPRITES, rgba32ui);

layout(binding = BINDING_SPRITE_LIGHTS) readonly restrict buffer SpriteLights { uvec4 sprite_lights[]; };
QUAD_LOADER(sprite_light_at, sprite_lights, BINDING_SPRITE_LIGHTS)

uvec4 load_light(uint slot) {
    if (LIT) return sprite_light_at(slot);
    return uvec4(0);
}

Sprite load_sprite(uint slot) {
    if (TEXEL_LOADS) {
        uvec4 first = imageLoad(sprite_texels, int(2 * slot)), second = imageLoad(sprite_texels, int(2 * slot + 1));
        return Sprite(uintBitsToFloat(first.xyz), first.w, second.xy, second.z, second.w);
    }
    Sprite sprite;
    ON_PAGE(slot, sprite = sprites[page].items[at]);
    return sprite;
}

#endif
