// Lights that move with the camera, so that no side of a rig is ever dark.
// The normal is in view space, and the result scales an sRGB colour.
float brightness(vec3 normal) {
    float key = max(dot(normal, vec3(-0.42, 0.72, 0.55)), 0.0);
    return 0.42 + 0.42 * key + 0.22 * abs(normal.z) + 0.05 * normal.y;
}
