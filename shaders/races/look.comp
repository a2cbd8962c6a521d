// Notes what it finds in every word.
#version 460
#include "races/words.glsl"

layout(binding = BINDING_SOURCE) readonly restrict buffer Data { uint data[]; };
layout(binding = BINDING_RECORDS) writeonly restrict buffer Seen { uint seen[]; };

void main() { seen[word()] = data[word()]; }
