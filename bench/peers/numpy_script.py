"""What a user would write for the three largest singular values of a CSV file."""

import sys

import numpy

u, s, vt = numpy.linalg.svd(numpy.loadtxt(sys.argv[1], delimiter=","), full_matrices=False)
print(s[:3])
