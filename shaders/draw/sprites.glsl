// The sprites that the cull pass wrote, and the light on them, by slot.
#ifndef SPRITES_GLSL
#define SPRITES_GLSL
#include "common/texel_loads.glsl"

layout(binding = BINDING_SPRITES) readonly restrict buffer Sprites { Block blocks[]; } sprites[PAGES];
HALVES_LOADER(sprite_at, sprites, BINDING_SPRITES)

layout(binding = BINDING_SPRITE_LIGHTS) readonly restrict buffer SpriteLights { uvec4 sprite_lights[]; };
QUAD_LOADER(sprite_light_at, sprite_lights, BINDING_SPRITE_LIGHTS)

uvec4 load_light(uint slot) {
    if (LIT) return sprite_light_at(slot);
    return uvec4(0);
}

Sprite load_sprite(uint slot) {
    Halves stored = sprite_at(slot);
    uvec4 first = stored.first, second = stored.second;
    return Sprite(uintBitsToFloat(first.xyz), first.w, second.xy, second.z, second.w);
}

#endif
