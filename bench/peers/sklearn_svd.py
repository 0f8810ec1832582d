"""Times scikit-learn's randomized_svd with its defaults: sklearn_svd.py MATRIX.npy RANK REPEATS.

Prints one JSON object: the times, the Frobenius error, and the BLAS that did the work.
"""

import json
import sys
import time

import numpy
import sklearn
import threadpoolctl
from sklearn.utils.extmath import randomized_svd


def main(path: str, rank: int, repeats: int) -> None:
    a = numpy.load(path)
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        u, s, vt = randomized_svd(a, rank, random_state=0)
        seconds.append(time.perf_counter() - start)
    slab = 1000
    squares = sum(
        numpy.linalg.norm(a[i : i + slab] - (u[i : i + slab] * s) @ vt) ** 2 for i in range(0, len(a), slab)
    )
    blas = next(pool for pool in threadpoolctl.threadpool_info() if pool["user_api"] == "blas")
    about = f"scikit-learn {sklearn.__version__} on {blas['internal_api']} {blas['version']}"
    about += f" ({blas.get('architecture')}), {blas['num_threads']} threads"
    print(json.dumps({"seconds": seconds, "error": float(numpy.sqrt(squares)), "about": about}))


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]), int(sys.argv[3]))
