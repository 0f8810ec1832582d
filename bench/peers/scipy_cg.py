"""Times SciPy's conjugate gradients, with no preconditioner, to a relative residual of 1e-8."""

import numpy
import peer
import scipy
from scipy.io import mmread
from scipy.sparse.linalg import cg

a = mmread(peer.path("a.mtx"), spmatrix=False).tocsr()
b = numpy.load(peer.path("b.npy")).ravel()
seconds, (x, _) = peer.timed(lambda: cg(a, b, atol=0, rtol=1e-8))
peer.report(seconds, f"SciPy {scipy.__version__}", f"residual {numpy.linalg.norm(b - a @ x) / numpy.linalg.norm(b):.1e}")
