// The background gradient or, with PICTURE, a finished picture.
in vec2 uv;
out vec4 pixel;

#ifdef PICTURE
uniform sampler2D picture;
#else
uniform vec4 top;
uniform vec4 bottom;
#endif

void main() {
#ifdef PICTURE
    pixel = vec4(texture(picture, uv).rgb, 1.0);
#else
    pixel = mix(bottom, top, uv.y);
#endif
}
