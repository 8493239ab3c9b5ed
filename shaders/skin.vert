// Morphing and skinning. The matrices are in a texture, so that their number has no small limit.
uniform mat4 clip_from_stage;
// Four texels for each binding: three rows of stage_from_mesh, then its marks. Of those, x is 1 if
// its bone is selected, and y is -1 if it mirrors and otherwise 1.
uniform highp sampler2D binding_texture;

in vec3 position;
in uvec4 bindings;
in vec4 weights;
#ifdef EIGHT_INFLUENCES
in uvec4 more_bindings;
in vec4 more_weights;
#endif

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
out vec4 surface;
// The brightness of the front and of the back.
out vec2 lighting;
// Negative where a mirror has reversed the winding.
flat out float handedness;
#endif
#ifdef TEXTURED
in vec2 uv;
out vec2 texture_uv;
#endif
#ifdef EMISSIVE_TEXTURE
in vec2 emissive_uv;
out vec2 emissive_texture_uv;
#endif

// One of the four texels, weighted over four bindings. A row holds 256 bindings.
vec4 blend_of_four(int texel, uvec4 four_bindings, vec4 four_weights) {
    // three-d stores the first row last.
    int last_row = textureSize(binding_texture, 0).y - 1;
    vec4 sum = vec4(0.0);
    for (int n = 0; n < 4; n++) {
        int binding = int(four_bindings[n]);
        ivec2 spot = ivec2((binding & 255) * 4 + texel, last_row - (binding >> 8));
        sum += four_weights[n] * texelFetch(binding_texture, spot, 0);
    }
    return sum;
}

// One of the four texels, weighted over all the bindings of this vertex.
vec4 blended(int texel) {
    vec4 sum = blend_of_four(texel, bindings, weights);
#ifdef EIGHT_INFLUENCES
    sum += blend_of_four(texel, more_bindings, more_weights);
#endif
    return sum;
}

#ifdef MORPHS
// For each shift: what it adds to a position, and in w the index of its morph.
uniform highp sampler2D position_shifts;
uniform highp sampler2D normal_shifts;
uniform highp sampler2D morph_weights;
// The first of this vertex's shifts, and the one after its last.
in uvec2 shift_range;

// A table runs from row to row, and three-d stores the first row last.
vec4 entry(highp sampler2D table, int index) {
    ivec2 size = textureSize(table, 0);
    int row = index / size.x;
    return texelFetch(table, ivec2(index - row * size.x, size.y - 1 - row), 0);
}

void morph(inout vec3 point, inout vec3 outward) {
    for (int shift = int(shift_range.x); shift < int(shift_range.y); shift++) {
        vec4 position_shift = entry(position_shifts, shift);
        float weight = entry(morph_weights, int(position_shift.w)).x;
        point += weight * position_shift.xyz;
#ifndef SHADOW
        outward += weight * entry(normal_shifts, shift).xyz;
#endif
    }
}
#endif

// Dark blue to yellow, lighter all the way, so that it reads without colour vision.
vec3 heat(float weight) {
    vec3 low = mix(vec3(0.2, 0.22, 0.42), vec3(0.13, 0.6, 0.58), min(weight * 2.0, 1.0));
    return mix(low, vec3(1.0, 0.9, 0.2), max(weight * 2.0 - 1.0, 0.0));
}

// The cofactors keep a normal square to its surface under uneven scale. A mirror turns it inward.
vec3 moved_normal(vec3 outward, mat3 rows) {
    return outward * mat3(cross(rows[1], rows[2]), cross(rows[2], rows[0]), cross(rows[0], rows[1]));
}

void main() {
    vec3 point = position;
#ifdef SHADOW
    vec3 outward = vec3(0.0);
#else
    vec3 outward = normal;
#endif
#ifdef MORPHS
    morph(point, outward);
#endif

    mat3x4 rows = mat3x4(blended(0), blended(1), blended(2));
    gl_Position = clip_from_stage * vec4(vec4(point, 1.0) * rows, 1.0);
#ifdef SHADOW
    // At one depth, overlapping shadows fail the depth test instead of darkening each other.
    gl_Position.z = 0.0;
#else
    vec4 marks = blended(3);
    handedness = marks.y < 0.0 ? -1.0 : 1.0;
    vec3 facing = mat3(view_from_stage) * moved_normal(outward, mat3(rows));
    facing *= handedness * inversesqrt(max(dot(facing, facing), 1e-36));
    lighting = mix(vec2(1.0), vec2(brightness(facing), brightness(-facing)), is_lit);

    vec4 vertex_color = vec4(pow(color.rgb, vec3(1.0 / 2.2)), color.a);
    surface = base_color * mix(vec4(1.0), vertex_color, has_vertex_colors);
    surface.rgb = mix(surface.rgb, heat(marks.x), shows_weights);
#endif
#ifdef TEXTURED
    texture_uv = uv;
#endif
#ifdef EMISSIVE_TEXTURE
    emissive_texture_uv = emissive_uv;
#endif
}
