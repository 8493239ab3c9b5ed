// A box around each capsule, on which capsule.frag finds its surface. All is in view space.
uniform mat4 clip_from_view;
uniform mat4 view_from_stage;
// The size of a pixel where clip w is 1.
uniform float pixel_size;
// 0 or 1.
uniform float is_orthographic;

// The unit box runs from z = 0 to 1, and from -1 to 1 across.
in vec3 point;
// w is the radius at that end.
in vec4 head;
in vec4 tail;
in vec4 color;
out vec3 on_box;
flat out vec4 first;
flat out vec4 last;
flat out vec4 tint;
flat out float pixel_length;

void main() {
    vec3 a = (view_from_stage * vec4(head.xyz, 1.0)).xyz;
    vec3 b = (view_from_stage * vec4(tail.xyz, 1.0)).xyz;
    pixel_length = pixel_size * max((clip_from_view * vec4(a, 1.0)).w, 1e-6);
    first = vec4(a, max(head.w, 1.3 * pixel_length));
    last = vec4(b, max(tail.w, 1.3 * pixel_length));
    tint = color;

    // A box with one side towards the camera covers the fewest pixels.
    vec3 z = distance(a, b) > 1e-7 ? normalize(b - a) : vec3(0.0, 1.0, 0.0);
    vec3 x = cross(mix(a, vec3(0.0, 0.0, -1.0), is_orthographic), z);
    x = normalize(dot(x, x) > 1e-10 ? x : cross(vec3(0.53, 0.71, 0.46), z));
    float reach = max(first.w, last.w) + pixel_length;
    on_box = mix(a - z * reach, b + z * reach, point.z) + (x * point.x + cross(z, x) * point.y) * reach;
    gl_Position = clip_from_view * vec4(on_box, 1.0);
}
