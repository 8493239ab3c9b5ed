// The line fades out with distance from xyz; w is one over the distance at which it is gone.
uniform vec4 fade;
in vec4 tint;
in vec2 band;
in vec4 place;
out vec4 pixel;

void main() {
    float coverage = clamp(band.y + 0.5 - abs(band.x), 0.0, 1.0);
    vec3 away = (place.xyz / place.w - fade.xyz) * fade.w;
    float nearness = max(1.0 - dot(away, away), 0.0);
    pixel = vec4(tint.rgb, tint.a * coverage * nearness * nearness);
}
