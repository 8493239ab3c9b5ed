// A pixel with less alpha than the cutoff is cut out. The others have at least least_alpha.
uniform float alpha_cutoff;
uniform float least_alpha;
// 0 or 1.
uniform float is_double_sided;
// sRGB, and it may pass 1.
uniform vec3 emissive;
in vec4 surface;
in vec2 lighting;
flat in float handedness;
out vec4 pixel;

#ifdef TEXTURED
uniform sampler2D picture;
in vec2 texture_uv;
#endif
#ifdef EMISSIVE_TEXTURE
uniform sampler2D emissive_picture;
in vec2 emissive_texture_uv;
#endif

void main() {
    bool is_front = gl_FrontFacing == (handedness > 0.0);
    vec4 color = surface;
#ifdef TEXTURED
    color *= texture(picture, texture_uv);
#endif
    vec3 glow = emissive;
#ifdef EMISSIVE_TEXTURE
    glow *= texture(emissive_picture, emissive_texture_uv).rgb;
#endif
    if (color.a < alpha_cutoff || (!is_front && is_double_sided == 0.0)) discard;

    // Light adds up in linear space. Squares come near enough to that, and cost less than powers.
    vec3 lit = color.rgb * (is_front ? lighting.x : lighting.y);
    pixel = vec4(sqrt(lit * lit + glow * glow), max(color.a, least_alpha));
}
