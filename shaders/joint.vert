// A square that faces the camera, on which joint.frag draws a ball.
uniform mat4 clip_from_stage;
uniform mat4 view_from_stage;
uniform float pixel_size;

in vec2 corner;
// w is the radius.
in vec4 center;
in vec4 color;
out vec4 tint;
// The place on the ball, and its radius in pixels.
out vec3 spot;

void main() {
    float pixel = pixel_size * (clip_from_stage * vec4(center.xyz, 1.0)).w;
    float radius = max(center.w, 1.8 * pixel);
    vec2 offset = (corner * 2.0 - 1.0) * (radius + pixel);
    gl_Position = clip_from_stage * vec4(center.xyz + vec3(offset, radius) * mat3(view_from_stage), 1.0);
    spot = vec3(offset / radius, radius / pixel);
    tint = color;
}
