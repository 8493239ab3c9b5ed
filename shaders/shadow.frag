uniform vec4 shadow;
out vec4 pixel;

void main() {
    pixel = shadow;
}
