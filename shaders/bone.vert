// One instance for each bone. With SHADOW, clip_from_stage flattens it onto the floor.
uniform mat4 clip_from_stage;

// The unit shape runs from z = 0 to 1, with radius 1.
in vec3 point;
// w is the radius.
in vec4 head;
in vec3 tail;
// Any direction that turns with the bone, so that its roll shows.
in vec3 across;

#ifndef SHADOW
uniform mat4 view_from_stage;
// The size of a pixel where clip w is 1.
uniform float pixel_size;
in vec3 normal;
in vec3 edges;
in vec4 color;
out vec4 shaded;
out vec3 to_edges;
#endif

void main() {
    vec3 along = tail - head.xyz;
    float len = length(along);
    vec3 z = along / len;
    vec3 y = cross(z, across);
    y = dot(y, y) > 1e-20 ? normalize(y) : normalize(cross(z, vec3(0.53, 0.71, 0.46)));
    vec3 x = cross(y, z);
    float radius = head.w;
#ifndef SHADOW
    radius = max(radius, 1.3 * pixel_size * (clip_from_stage * vec4(head.xyz, 1.0)).w);
#endif
    gl_Position = clip_from_stage * vec4(head.xyz + along * point.z + (x * point.x + y * point.y) * radius, 1.0);
#ifdef SHADOW
    // At one depth, overlapping shadows fail the depth test instead of darkening each other.
    gl_Position.z = 0.0;
#else
    vec3 facing = normalize((x * normal.x + y * normal.y) * len + z * normal.z * radius);
    shaded = vec4(color.rgb * brightness(mat3(view_from_stage) * facing), color.a);
    to_edges = edges;
#endif
}
