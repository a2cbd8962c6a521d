// Writes one value to every word.
#version 460
#include "races/words.glsl"

layout(binding = BINDING_RECORDS) writeonly restrict buffer Data { uint data[]; };

void main() { data[word()] = push.value; }
