// A line of a width in points, as a quad that line.frag antialiases.
uniform mat4 clip_from_stage;
uniform vec2 viewport_size;
uniform float pixels_per_point;

in vec2 corner;
// w is the width.
in vec4 start;
in vec3 end;
in vec4 color;
out vec4 tint;
// Pixels from the middle of the line, and half its width.
out vec2 band;
// The point over clip w, and one over clip w: these interpolate linearly on the screen.
out vec4 place;

void main() {
    vec4 a = clip_from_stage * vec4(start.xyz, 1.0);
    vec4 b = clip_from_stage * vec4(end, 1.0);
    // Cut at the near plane, since the division below cannot be undone by the clipper.
    float depth_a = a.z + a.w, depth_b = b.z + b.w;
    float cut = depth_a / (depth_a - depth_b);
    vec2 shares = vec2(depth_a < 0.0 ? cut : 0.0, depth_b < 0.0 ? cut : 1.0);
    vec4 first = mix(a, b, shares.x), last = mix(a, b, shares.y);
    vec2 along = (last.xy / last.w - first.xy / first.w) * viewport_size;
    along = dot(along, along) > 1e-12 ? normalize(along) : vec2(1.0, 0.0);

    vec4 clip = corner.x < 0.5 ? first : last;
    float half_width = start.w * pixels_per_point * 0.5;
    band = vec2((corner.y * 2.0 - 1.0) * (half_width + 0.5), half_width);
    vec2 shift = vec2(-along.y, along.x) * band.x * 2.0 / viewport_size;
    bool is_behind = depth_a < 0.0 && depth_b < 0.0;
    gl_Position = is_behind ? vec4(0.0, 0.0, 2.0, 1.0) : vec4(clip.xy / clip.w + shift, max(clip.z / clip.w, -1.0), 1.0);
    place = vec4(mix(start.xyz, end, corner.x < 0.5 ? shares.x : shares.y), 1.0) / clip.w;
    tint = color;
}
