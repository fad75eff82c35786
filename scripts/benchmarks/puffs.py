"""The formula of tests/clouds/grids/puffs.vdb, so that another renderer can be given the same voxels."""

import numpy as np
from numpy.typing import NDArray

# Centres and radii, in voxels. They touch every side of the box, which is therefore that of the active voxels.
BALLS = ((9, 14, 8, 11), (22, 10, 9, 12), (30, 21, 8, 12), (17, 20, 14, 11))
SIZE = (40, 32, 24)


def puffs() -> NDArray[np.float32]:
    """By x, y and z."""
    x, y, z = np.indices(SIZE)
    depth = np.max([r - np.sqrt((x - a) ** 2 + (y - b) ** 2 + (z - c) ** 2) for a, b, c, r in BALLS], axis=0)
    ripple = 0.7 + 0.3 * np.sin(0.9 * x) * np.sin(0.7 * y + 1) * np.sin(1.1 * z + 2)
    return np.asarray(np.round(np.clip(depth / 3, 0, 1) * ripple * 64) / 64, dtype=np.float32)
