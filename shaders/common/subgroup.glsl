// A *subgroup* is the invocations that a GPU runs together, one instruction for all: 32 or 64 on most. Subgroup
// operations let them exchange values without going through memory. Lutin's kernels work at any subgroup size.
//
// Vulkan does not promise these operations, so a shader that uses them is compiled twice. Without SUBGROUPS, each
// invocation is a subgroup of its own, and the macros below stand in for the real operations. With it, the shader is
// marked as SPIR-V 1.6, for which Vulkan launches only full subgroups.
#ifndef SUBGROUP_GLSL
#define SUBGROUP_GLSL
#include "common/prelude.glsl"

#ifdef SUBGROUPS
#extension GL_KHR_shader_subgroup_arithmetic : require
#extension GL_KHR_shader_subgroup_ballot : require
#extension GL_KHR_shader_subgroup_quad : require
#extension GL_KHR_shader_subgroup_shuffle : require
#extension GL_KHR_shader_subgroup_vote : require
#define SUBGROUP_SIZE gl_SubgroupSize
#define SUBGROUP_LANE gl_SubgroupInvocationID
#define SUBGROUP_ID gl_SubgroupID
#else
#define SUBGROUP_SIZE 1u
#define SUBGROUP_LANE 0u
#define SUBGROUP_ID gl_LocalInvocationIndex
#define subgroupAllEqual(value) true
#define subgroupAny(condition) (condition)
#define subgroupBallot(condition) uvec4(condition, 0, 0, 0)
#define subgroupBallotBitCount(ballot) (ballot).x
#define subgroupBallotExclusiveBitCount(ballot) 0u
#define subgroupBallotFindLSB(ballot) 0u
#define subgroupElect() true
#define subgroupMemoryBarrierShared()
#define subgroupShuffle(value, lane) (value)
#endif

// An invocation's index in its workgroup, counted subgroup by subgroup. `gl_LocalInvocationIndex` need not be that.
uint local_index() { return SUBGROUP_ID * SUBGROUP_SIZE + SUBGROUP_LANE; }

#endif
