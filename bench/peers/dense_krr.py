"""Times scikit-learn's KernelRidge, which is a dense Cholesky solve."""

import numpy
import peer
from sklearn.kernel_ridge import KernelRidge

points = numpy.load(peer.path("a.npy"))
targets = numpy.load(peer.path("b.npy")).ravel()
ridge = 1e-6 * len(points)
model = KernelRidge(alpha=ridge, kernel="rbf", gamma=0.5 / points.shape[1])


def residual(fit: KernelRidge) -> float:
    return abs(fit.predict(points[:100]) + ridge * fit.dual_coef_[:100] - targets[:100]).max()


peer.report_fastest({"scikit-learn KernelRidge": lambda: model.fit(points, targets)}, residual, 1e-8)
