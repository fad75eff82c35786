// Prints the green radiance of the zenith from both renderers.
#include <iostream>

#include <airlight/error.hpp>
#include <airlight/realtime.hpp>
#include <airlight/reference.hpp>

int main() {
    try {
        const airlight::Scene scene = airlight::parse_scene("[[probe]]", {"spectrum.mode=rgb", "sun.elevation_deg=30"});
        const airlight::ProbeValue truth = airlight::ReferenceRenderer(scene).probe({.error = 0.002}).probes[0];
        const airlight::ProbeValue tables = airlight::RealtimeRenderer().probe(scene).probes[0];
        std::cout << "reference " << truth.radiance[1] << " ± " << truth.std_error[1] << "\n"
                  << "real-time " << tables.radiance[1] << "\n";
    } catch (const airlight::Error& error) {
        std::cerr << error.what() << "\n";
        return 2;
    }
}
