// A rectangle of the floor around each capsule's shadow, which soft_shadow.frag fills.
uniform mat4 clip_from_stage;
uniform mat4 floor_from_stage;
uniform float floor_height;
uniform float sole_height;

in vec2 corner;
// w is the radius at that end.
in vec4 head;
in vec4 tail;
// Along the shadow from its head and across it, then the shadow's length.
out vec3 spot;
// For the head and the tail: the radius, the gap to the floor, and half the width of the blur.
flat out vec3 first;
flat out vec3 last;
// Short, thick capsules lie mostly inside each other, and so share one shadow between them.
flat out float share;

vec3 describe(vec4 end) {
    float gap = max(end.y - sole_height - end.w, 0.0);
    return vec3(end.w, gap, 0.012 + 0.025 * min(gap, 1.0));
}

void main() {
    first = describe(head);
    last = describe(tail);
    // What is under the floor shades the spot right above it.
    vec3 a = (floor_from_stage * vec4(head.x, max(head.y, floor_height), head.z, 1.0)).xyz;
    vec3 b = (floor_from_stage * vec4(tail.x, max(tail.y, floor_height), tail.z, 1.0)).xyz;
    float len = distance(a, b);
    vec3 along = len > 1e-7 ? (b - a) / len : vec3(1.0, 0.0, 0.0);
    share = (len + 0.2 * head.w) / (len + 1.2 * max(head.w, tail.w));

    float reach = max(first.x + first.z, last.x + last.z);
    spot = vec3(mix(-reach, len + reach, corner.x), mix(-reach, reach, corner.y), len);
    vec3 point = a + along * spot.x + vec3(-along.z, 0.0, along.x) * spot.y;
    gl_Position = clip_from_stage * vec4(point, 1.0);
}
