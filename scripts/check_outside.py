"""Holds the reference against results that others have computed or measured. It exits 1 if any disagrees.

scripts/python scripts/check_outside.py --data FOLDER [--quick] [PART...]
"""

import argparse
import os
import sys
import warnings
from pathlib import Path

from outside import clouds, ephemeris, ithaca, mie, polarised, sasktran, slabs, spheres

PUBLISHED = {
    "slabs": slabs.plane_parallel,
    "cloud": slabs.thick_cloud,
    "step": clouds.step_cloud,
    "droplets": clouds.droplets,
    "spheres": spheres.spherical,
    "ithaca": ithaca.measured_sky,
    "polarisation": polarised.natraj,
    "limb": polarised.zawada,
}
LIVE = {
    "sasktran": sasktran.sasktran,
    "stokes": sasktran.with_polarisation,
    "mie": mie.against_miepython,
    "sun": ephemeris.sun_position,
}


def main() -> int:
    parts = PUBLISHED | LIVE
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(parts)} (default: all)")
    parser.add_argument("--data", type=Path, default=os.environ.get("AIRLIGHT_DATA"), help="or set AIRLIGHT_DATA")
    parser.add_argument("--quick", action="store_true", help="a few values of each slab, cloud and sphere")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(parts):
        parser.error(f"there is no part named {', '.join(unknown)}")
    warnings.filterwarnings("ignore", module="airlight|outside")  # each line gives the noise that was reached

    failed = False
    for name in options.parts or (("slabs", "cloud", "step", "droplets", "spheres") if options.quick else parts):
        if name in PUBLISHED and not options.data:
            print(f"skipped  {name}: name the folder of published tables with --data or AIRLIGHT_DATA")
            continue
        try:
            for finding in parts[name](options.data, options.quick):
                verdict = {True: "agrees", False: "DIFFERS", None: "measured"}[finding.agrees]
                print(f"{verdict:8} {finding.text}", flush=True)
                failed |= verdict == "DIFFERS"
        except ModuleNotFoundError as error:
            print(f"skipped  {name}: pip install {error.name}")
        except OSError as error:
            parser.error(str(error))
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
