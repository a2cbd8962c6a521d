// Counts, for each word, the rounds in which it did not have the right value.
#version 460
#include "races/words.glsl"

layout(binding = BINDING_SOURCE) readonly restrict buffer Found { uint found[]; };
layout(binding = BINDING_RECORDS) restrict buffer Wrong { uint wrong[]; };

void main() { wrong[word()] += uint(found[word()] != push.value); }
