in vec4 tint;
in vec3 spot;
out vec4 pixel;

void main() {
    float from_center = length(spot.xy);
    float coverage = clamp((1.0 - from_center) * spot.z + 0.5, 0.0, 1.0);
    if (coverage < 0.05) discard;
    vec3 normal = vec3(spot.xy, sqrt(max(1.0 - from_center * from_center, 0.0)));
    pixel = vec4(tint.rgb * brightness(normal), tint.a * coverage);
}
