"""Times scikit-learn's Nystroem at rank 1,000, and fails if its trace error is smaller than randnla's."""

import sys

import numpy
import peer
import sklearn
from sklearn.kernel_approximation import Nystroem

points = numpy.load(peer.path("points.npy"))
gamma = 0.5 / points.shape[1]
seconds, factor = peer.timed(lambda: Nystroem(gamma=gamma, n_components=1000, random_state=0).fit_transform(points))
error = 1 - numpy.linalg.norm(factor) ** 2 / len(points)
ours = numpy.load(peer.path("error.npy")).item()
quality = f"relative trace error {error:.4e}, against {ours:.4e}"
if ours > error:
    sys.exit(quality)
peer.report(seconds, f"scikit-learn {sklearn.__version__}", quality)
