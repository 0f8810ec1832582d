"""Times the normal equations, which are the fastest way to least squares but square the condition number."""

import numpy
import peer
from scipy.linalg import cho_factor, cho_solve

a = numpy.load(peer.path("a.npy"))
b = numpy.load(peer.path("b.npy")).ravel()
ways = {
    "NumPy normal equations": lambda: numpy.linalg.solve(a.T @ a, a.T @ b),
    "SciPy Cholesky of the normal equations": lambda: cho_solve(cho_factor(a.T @ a), a.T @ b),
}
peer.report_fastest(ways, lambda x: numpy.linalg.norm(a.T @ (b - a @ x)) / numpy.linalg.norm(a.T @ b), 1e-10)
