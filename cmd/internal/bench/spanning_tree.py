"""Prints the seconds that SciPy takes for a spanning tree of a cycle with random chords, given NODES and EDGES."""

import sys
from time import perf_counter

import numpy
from scipy import sparse


def cycle_with_chords(nodes: int, edges: int) -> sparse.csr_matrix:
    random = numpy.random.default_rng(0)
    ring = numpy.arange(nodes)
    ends = numpy.hstack([[ring, numpy.roll(ring, -1)], random.integers(nodes, size=(2, edges - nodes))])
    return sparse.coo_matrix((random.random(edges), tuple(ends)), shape=(nodes, nodes)).tocsr()


matrix = cycle_with_chords(int(sys.argv[1]), int(sys.argv[2]))
began = perf_counter()
sparse.csgraph.minimum_spanning_tree(matrix)
print(perf_counter() - began)
