"""Times SciPy on the problem matern-520 of `benchmarks/run kernels`: order 2, on 520 scattered points."""
import timeit

import numpy as np
from scipy.spatial.distance import cdist
from scipy.special import kv

points = np.random.default_rng(3).random((520, 2))
u = 2 * np.maximum(cdist(points, points), 1e-100) / 0.3
seconds = timeit.repeat(lambda: u**2 * kv(2, u) / 2, number=1, repeat=15)
print(f"SciPy: {1e6 * np.median(seconds):.0f} microseconds")
