// 1 where there is no multisampling, to fade the edges out instead.
uniform float soften;
in vec4 shaded;
in vec3 to_edges;
out vec4 pixel;

void main() {
    vec3 pixels = to_edges / max(fwidth(to_edges), 1e-6);
    float inside = clamp(min(pixels.x, min(pixels.y, pixels.z)), 0.0, 1.0);
    pixel = vec4(shaded.rgb * (0.8 + 0.2 * inside), shaded.a * (1.0 - 0.6 * soften * (1.0 - inside)));
}
