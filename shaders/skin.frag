// A pixel with less alpha than the cutoff is cut out. The others have at least least_alpha.
uniform float alpha_cutoff;
uniform float least_alpha;
in vec4 shaded;
out vec4 pixel;

#ifdef TEXTURED
uniform sampler2D picture;
in vec2 texture_uv;
#endif

void main() {
    vec4 color = shaded;
#ifdef TEXTURED
    color *= texture(picture, texture_uv);
#endif
    if (color.a < alpha_cutoff) discard;
    pixel = vec4(color.rgb, max(color.a, least_alpha));
}
