// Buffer A: the column of air toward a sun that is up, by its zenith cosine and by altitude.
void mainImage(out vec4 fragColor, in vec2 fragCoord) {
    vec2 uv = fragCoord / iResolution.xy;
    float radius = mix(GROUND, TOP, uv.y * uv.y);
    float mu = uv.x * uv.x;
    float reach = toSphere(radius, mu, TOP, 1.0);
    float column = 0.0;
    for (float u = 0.0125; u < 1.0; u += 0.025) {
        float t = reach * u * u;
        column += density(sqrt(radius * radius + t * (2.0 * radius * mu + t))) * reach * 0.05 * u;
    }
    fragColor = vec4(column);
}
