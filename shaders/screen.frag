// The background gradient with the lit patch of floor or, with PICTURE, a finished picture.
in vec2 uv;
out vec4 pixel;

#ifdef PICTURE
uniform sampler2D picture;
#else
uniform vec4 top;
uniform vec4 bottom;
uniform vec4 floor_color;
in vec3 in_patch;
#endif

void main() {
#ifdef PICTURE
    pixel = vec4(texture(picture, uv).rgb, 1.0);
#else
    float depth = max(in_patch.z, 1e-15);
    float nearness = max(1.0 - dot(in_patch.xy, in_patch.xy) / (depth * depth), 0.0);
    float light = in_patch.z > 0.0 ? nearness * nearness : 0.0;
    pixel = vec4(mix(mix(bottom.rgb, top.rgb, uv.y), floor_color.rgb, light), 1.0);
#endif
}
