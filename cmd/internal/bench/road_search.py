"""Prints the seconds that SciPy takes for one search from one source, given a CSV file of arcs: src, dst and length."""

import sys
from statistics import median
from time import perf_counter

import numpy
from scipy import sparse

src, dst, length = numpy.loadtxt(sys.argv[1], delimiter=",", skiprows=1, unpack=True)
src, dst = src.astype(int), dst.astype(int)
nodes = max(src.max(), dst.max()) + 1
matrix = sparse.coo_matrix((length, (src, dst)), shape=(nodes, nodes)).tocsr()


def search(source):
    began = perf_counter()
    sparse.csgraph.dijkstra(matrix, indices=source)
    return perf_counter() - began


print(median(search(source) for source in numpy.random.default_rng(0).choice(src, 5)))
