// Less alpha than x is cut out, and what remains has at least y.
uniform vec2 alpha_range;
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
    if (color.a < alpha_range.x) discard;
    pixel = vec4(color.rgb, max(color.a, alpha_range.y));
}
