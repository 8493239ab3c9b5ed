// One triangle that covers the viewport.
in vec2 corner;
out vec2 uv;

#ifndef PICTURE
uniform mat3 patch_from_screen;
// Homogeneous, in a disc of the floor whose rim is at 1. Above the horizon, z is negative.
out vec3 in_patch;
#endif

void main() {
    uv = corner;
    gl_Position = vec4(corner * 2.0 - 1.0, 0.0, 1.0);
#ifndef PICTURE
    in_patch = patch_from_screen * gl_Position.xyw;
#endif
}
