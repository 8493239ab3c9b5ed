// Skinning. The matrices are in a texture, so that their number has no small limit.
uniform mat4 clip_from_stage;
// Four texels for each binding: three rows of stage_from_mesh, then whether its bone is selected.
uniform highp sampler2D palette;

in vec3 position;
in uvec4 bindings;
in vec4 weights;

#ifndef SHADOW
uniform mat4 view_from_stage;
// sRGB.
uniform vec4 base_color;
// How much vertex colours, lighting and the heat map count.
uniform vec3 mixes;
in vec3 normal;
in vec4 color;
out vec4 shaded;
#endif
#ifdef TEXTURED
in vec2 uv;
out vec2 texture_uv;
#endif

vec4 blended(int texel) {
    // three-d stores the first row last.
    int last_row = textureSize(palette, 0).y - 1;
    vec4 sum = vec4(0.0);
    for (int n = 0; n < 4; n++) {
        int binding = int(bindings[n]);
        sum += weights[n] * texelFetch(palette, ivec2((binding & 255) * 4 + texel, last_row - (binding >> 8)), 0);
    }
    return sum;
}

// Dark blue to yellow, lighter all the way, so that it reads without colour vision.
vec3 heat(float weight) {
    vec3 low = mix(vec3(0.2, 0.22, 0.42), vec3(0.13, 0.6, 0.58), min(weight * 2.0, 1.0));
    return mix(low, vec3(1.0, 0.9, 0.2), max(weight * 2.0 - 1.0, 0.0));
}

void main() {
    mat3x4 rows = mat3x4(blended(0), blended(1), blended(2));
    gl_Position = clip_from_stage * vec4(vec4(position, 1.0) * rows, 1.0);
#ifdef SHADOW
    // At one depth, overlapping shadows fail the depth test instead of darkening each other.
    gl_Position.z = 0.0;
#else
    vec3 facing = mat3(view_from_stage) * (vec4(normal, 0.0) * rows);
    facing *= inversesqrt(max(dot(facing, facing), 1e-36));
    vec4 surface = base_color * mix(vec4(1.0), vec4(pow(color.rgb, vec3(1.0 / 2.2)), color.a), mixes.x);
    surface.rgb = mix(surface.rgb, heat(blended(3).x), mixes.z);
    shaded = vec4(surface.rgb * mix(1.0, brightness(facing), mixes.y), surface.a);
#endif
#ifdef TEXTURED
    texture_uv = uv;
#endif
}
