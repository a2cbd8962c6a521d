// How a cell holds its optical depth as an integer.
#ifndef FIXED_POINT_GLSL
#define FIXED_POINT_GLSL

const float DENSITY_UNIT = 1 << 20;
// An optical depth of 256. Anything more counts as this.
const uint MOST_DENSITY = 1 << 28;

#endif
