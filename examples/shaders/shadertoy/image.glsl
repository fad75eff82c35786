// The Image tab, with Buffer A as iChannel0.
void mainImage(out vec4 fragColor, in vec2 fragCoord) {
    vec3 sun = normalize(vec3(0.2, 0.3, -1.0));
    vec3 direction = normalize(vec3((2.0 * fragCoord - iResolution.xy) / iResolution.y, -1.0));
    float radius = GROUND + 0.5;
    bool grounded = direction.y < -sqrt((radius - GROUND) * (radius + GROUND)) / radius;
    float reach = grounded ? toSphere(radius, direction.y, GROUND, -1.0) : toSphere(radius, direction.y, TOP, 1.0);

    float column = 0.0;
    vec3 light = vec3(0.0);
    for (float u = 0.01; u < 1.0; u += 0.02) {
        vec3 position = vec3(0.0, radius, 0.0) + reach * u * u * direction;
        vec2 place = vec2(dot(normalize(position), sun), (length(position) - GROUND) / (TOP - GROUND));
        float added = density(length(position)) * reach * 0.04 * u;
        light += added * exp(-SCATTERING * (column + added / 2.0 + texture(iChannel0, sqrt(max(place, 0.0))).r));
        column += added;
    }
    float cosine = dot(direction, sun);
    fragColor = vec4(20.0 * SCATTERING * light * 0.0596831 * (1.0 + cosine * cosine), 1.0);
#ifndef AIRLIGHT  // which needs linear radiance
    fragColor.rgb = pow(1.0 - exp(-fragColor.rgb), vec3(1.0 / 2.2));
#endif
}
