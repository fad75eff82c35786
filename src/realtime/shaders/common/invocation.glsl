// Work that has no shape is dispatched in rows of 32 groups of 64. HLSL has no gl_NumWorkGroups to say so.
#ifndef AIRLIGHT_INVOCATION
#define AIRLIGHT_INVOCATION

int invocation_index() { return int((gl_WorkGroupID.y * 32u + gl_WorkGroupID.x) * 64u + gl_LocalInvocationIndex); }

#endif
