"""Times the fastest of scikit-learn, SciPy and NumPy that gives each leading singular value to 1e-3."""

import numpy
import peer
from scipy.sparse.linalg import svds
from sklearn.utils.extmath import randomized_svd

a = numpy.load(peer.path("a.npy"))
exact = numpy.load(peer.path("exact.npy")).ravel()
k = len(exact)
ways = {
    "scikit-learn randomized_svd": lambda: randomized_svd(a, k, random_state=0)[1],
    "SciPy svds, ARPACK": lambda: svds(a, k, tol=1e-2, rng=0)[1],
    "SciPy svds, PROPACK": lambda: svds(a, k, tol=1e-2, solver="propack", rng=0)[1],
}
if min(a.shape) <= 100:
    ways["NumPy svd"] = lambda: numpy.linalg.svd(a, full_matrices=False)[1]
peer.report_fastest(ways, lambda values: abs(numpy.sort(values)[::-1][:k] / exact - 1).max(), 1e-3)
