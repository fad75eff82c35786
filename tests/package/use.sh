#!/usr/bin/env bash
# Uses the `airlight` on the PATH as the tutorial does, in the working folder. Each argument names a group of jobs.
set -euo pipefail
mkdir -p skies captures
cat >skies/evening.toml <<END
spectrum.mode = "rgb"
sun = { date = 2026-06-21, time = "21:30", time_zone = "Europe/Oslo", latitude_deg = 59.9, longitude_deg = 10.7 }
camera = { azimuth_deg = 280, resolution = [64, 36] }
validate.reference_error = 0.02
probe = [{ name = "zenith" }]
END

# expect STATUS WORDS COMMAND...
expect() {
    local status=0 said
    said=$("${@:3}" 2>&1) || status=$?
    [[ $status == "$1" && $said == *"$2"* ]] && return
    echo "'${*:3}' was to exit $1 and say '$2', but exited $status and said: $said" >&2
    exit 1
}

reference() {
    expect 0 'elevation_deg = 5.' airlight scene skies/evening.toml
    expect 0 zenith airlight probe skies/evening.toml --error 0.002
    airlight render skies/evening.toml --error 0.02 --seed 1 -o captures/evening.exr -o truth.png >/dev/null 2>&1
    expect 0 evening airlight validate skies --images captures --update --accept
    expect 0 slope airlight converge skies/evening.toml --time 1 -o convergence.png
}

realtime() {
    airlight render skies/evening.toml --method realtime -o captures/evening.exr >/dev/null
    expect 0 evening airlight validate skies --images captures --update --accept
    airlight render skies/evening.toml --method realtime --set planet.albedo=0.33 -o captures/evening.exr >/dev/null
    expect 1 fail airlight validate skies --images captures
    echo 'vec3 sky(vec3 origin, vec3 direction, vec3 sun) { return vec3(0); }' >mine.glsl
    echo 'float3 sky(float3 origin, float3 direction, float3 sun) { return 0; }' >mine.hlsl
    for shader in mine.glsl mine.hlsl; do expect 1 'is black' airlight diagnose skies/evening.toml $shader; done
}

no_vulkan() { expect 2 'apt install mesa-vulkan-drivers' airlight render skies/evening.toml --method realtime -o none.exr; }

python() {
    expect 0 pass python3 -c '
import airlight
images = [airlight.render("skies/evening.toml", spp=64, seed=seed) for seed in (1, 2)]
print(airlight.compare(*images, 0.02).verdict)'
}

for jobs in "$@"; do
    "$jobs"
    echo "$jobs: works"
done
