"""Times the fit of scikit-learn's PCA, which chooses its solver by the shape. Unlike randnla's, it forms no scores.

It is held only to 1e-2, since its randomized solver has no setting for the accuracy.
"""

import numpy
import peer
from sklearn.decomposition import PCA

a = numpy.load(peer.path("a.npy"))
exact = numpy.load(peer.path("exact.npy")).ravel()
ways = {"scikit-learn PCA": lambda: PCA(len(exact), random_state=0).fit(a).singular_values_}
peer.report_fastest(ways, lambda values: abs(values / exact - 1).max(), 1e-2)
