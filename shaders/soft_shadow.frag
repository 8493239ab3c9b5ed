// A shadow is dark and sharp where its capsule touches the floor, and pale and blurred far above it.
uniform vec4 shadow;
// 1 for the whole shadow, and 0 for only the darkening at a contact.
uniform float casts;

in vec3 spot;
flat in vec3 first;
flat in vec3 last;
flat in float share;
out vec4 pixel;

void main() {
    float along = clamp(spot.x, 0.0, spot.z);
    vec3 here = mix(first, last, along / max(spot.z, 1e-7));
    float radius = here.x, gap = here.y, blur = here.z;

    float inside = 1.0 - smoothstep(radius - blur, radius + blur, length(vec2(spot.x - along, spot.y)));
    // A finger far above the floor stops little of a broad light.
    float thickness = min(radius / blur, 1.0);
    float contact = max(1.0 - gap / 0.045, 0.0);
    float darkness = casts * 0.8 * share * shadow.a + contact * contact * (0.25 + shadow.a);
    pixel = vec4(shadow.rgb, min(darkness, 0.9) * inside * thickness);
}
