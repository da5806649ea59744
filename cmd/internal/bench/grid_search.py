"""Prints the seconds that SciPy takes for one search from a corner of a square grid, given SIDE and SEARCH.

SEARCH is "dijkstra" on undirected edges, "directed" for Dijkstra on two arcs an edge, or "breadth" for a
breadth-first search of those arcs.
"""

import sys
from time import perf_counter

import numpy
from scipy import sparse

side, search = int(sys.argv[1]), sys.argv[2]
nodes = numpy.arange(side * side).reshape(side, side)
ends = numpy.hstack([[nodes[:, :-1].ravel(), nodes[:, 1:].ravel()], [nodes[:-1].ravel(), nodes[1:].ravel()]])
if search != "dijkstra":
    ends = numpy.hstack([ends, ends[::-1]])
weights = numpy.random.default_rng(0).random(ends.shape[1])
matrix = sparse.coo_matrix((weights, tuple(ends)), shape=(nodes.size, nodes.size)).tocsr()

began = perf_counter()
if search == "breadth":
    sparse.csgraph.breadth_first_order(matrix, 0)
else:
    sparse.csgraph.dijkstra(matrix, directed=search == "directed", indices=0)
print(perf_counter() - began)
