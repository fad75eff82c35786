"""Ground truth for real-time skies: a path tracer, a GPU look-up-table renderer, and the difference between them."""

from ._core import Error
from ._core import version as __version__
from .analysis import Comparison, Convergence, Region, compare, converge, flip_error, merge, validate
from .camera import Rays, rays
from .diagnosis import Diagnosis, Finding, diagnose
from .image import Image, Picture
from .rendering import Probes, bake, frames, probe, render
from .running import Estimator, Interrupted
from .scene import Scene, import_unreal
from .sweeps import sweep
from .tables import true_table

__all__ = [
    "Comparison",
    "Convergence",
    "Diagnosis",
    "Error",
    "Estimator",
    "Finding",
    "Image",
    "Interrupted",
    "Picture",
    "Probes",
    "Rays",
    "Region",
    "Scene",
    "__version__",
    "bake",
    "compare",
    "converge",
    "diagnose",
    "flip_error",
    "frames",
    "import_unreal",
    "merge",
    "probe",
    "rays",
    "render",
    "sweep",
    "true_table",
    "validate",
]
