#pragma once

#include <string>

namespace airlight {

/// Seconds since 1970 began in UTC, from "2026-06-21", "18:30" and a zone such as "Europe/Oslo", "UTC" or "-04:00".
/// Throws an Error that completes a sentence about the three.
double utc_seconds(const std::string& date, const std::string& time, const std::string& zone);

struct SunAngles {
    double elevation_deg = 0;
    double azimuth_deg = 0;
};

/// The centre of the sun's disc from a place on Earth, with no refraction. Longitude runs east.
SunAngles sun_angles(double utc_seconds, double latitude_deg, double longitude_deg);

}  // namespace airlight
