// A capsule is a ball swept along a line. This finds the ball that the pixel's ray meets first, as
// if all had the radius of the nearest one, and shades that ball.
uniform mat4 clip_from_view;
uniform float is_orthographic;

in vec3 on_box;
// The two ends, with their radii in w.
flat in vec4 first;
flat in vec4 last;
flat in vec4 tint;
flat in float pixel_length;
out vec4 pixel;

void main() {
    vec3 ray = normalize(mix(on_box, vec3(0.0, 0.0, -1.0), is_orthographic));
    vec3 to_first = first.xyz - on_box;
    vec3 along = last.xyz - first.xyz;
    // The same two, as they look down the ray.
    vec3 flat_first = to_first - ray * dot(to_first, ray);
    vec3 flat_along = along - ray * dot(along, ray);
    float flat_square = dot(flat_along, flat_along) + 1e-12;

    float nearest = -dot(flat_first, flat_along) / flat_square;
    float share = clamp(nearest, 0.0, 1.0);
    float radius = mix(first.w, last.w, share);
    float coverage = (radius - length(flat_first + flat_along * share)) / pixel_length + 0.5;
    // Seen end on, the thicker end shows around the thinner.
    float thick_end = step(first.w, last.w);
    float end_coverage =
        (max(first.w, last.w) - length(flat_first + flat_along * thick_end)) / pixel_length + 0.5;
    if (max(coverage, end_coverage) <= 0.0) discard;

    // Where the line leans towards the camera, the first ball lies that way from the nearest.
    vec3 miss = flat_first + flat_along * nearest;
    float half_chord = sqrt(max(radius * radius - dot(miss, miss), 0.0));
    float lean = dot(along, ray) * inversesqrt(flat_square * (dot(along, along) + 1e-12));
    share = coverage <= 0.0 ? thick_end : clamp(nearest - lean * half_chord, 0.0, 1.0);
    radius = mix(first.w, last.w, share);

    vec3 aside = -(flat_first + flat_along * share);
    vec3 outward = aside - ray * sqrt(max(radius * radius - dot(aside, aside), 0.0));
    vec4 clip = clip_from_view * vec4(first.xyz + along * share + outward, 1.0);
    if (clip.z < -clip.w) discard;
    // A pixel of the rim is mixed with the background, so any other capsule must replace it.
    coverage = min(max(coverage, end_coverage), 1.0);
    float depth = coverage < 0.75 ? 0.99999 : 0.5 * clip.z / clip.w + 0.5;
    gl_FragDepth = mix(gl_DepthRange.near, gl_DepthRange.far, depth);
    pixel = vec4(tint.rgb * brightness(normalize(outward)), tint.a * min(coverage / 0.75, 1.0));
}
