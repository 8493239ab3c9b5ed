// Skinning. The matrices are in a texture, so that their number has no small limit.
uniform mat4 clip_from_stage;
// Four texels for each binding: three rows of stage_from_mesh, then whether its bone is selected.
uniform highp sampler2D binding_texture;

in vec3 position;
in uvec4 bindings;
in vec4 weights;

#ifndef SHADOW
uniform mat4 view_from_stage;
// sRGB.
uniform vec4 base_color;
// Each is 0 or 1.
uniform float has_vertex_colors;
uniform float is_lit;
uniform float shows_weights;
in vec3 normal;
in vec4 color;
out vec4 shaded;
#endif
#ifdef TEXTURED
in vec2 uv;
out vec2 texture_uv;
#endif

// One of the four texels, weighted over the bindings of this vertex. A row holds 256 bindings.
vec4 blended(int texel) {
    // three-d stores the first row last.
    int last_row = textureSize(binding_texture, 0).y - 1;
    vec4 sum = vec4(0.0);
    for (int n = 0; n < 4; n++) {
        int binding = int(bindings[n]);
        ivec2 spot = ivec2((binding & 255) * 4 + texel, last_row - (binding >> 8));
        sum += weights[n] * texelFetch(binding_texture, spot, 0);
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
    vec4 vertex_color = vec4(pow(color.rgb, vec3(1.0 / 2.2)), color.a);
    vec4 surface = base_color * mix(vec4(1.0), vertex_color, has_vertex_colors);
    surface.rgb = mix(surface.rgb, heat(blended(3).x), shows_weights);
    shaded = vec4(surface.rgb * mix(1.0, brightness(facing), is_lit), surface.a);
#endif
#ifdef TEXTURED
    texture_uv = uv;
#endif
}
