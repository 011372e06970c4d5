"""How rotations multiply, and every group within a set of elements that need not be closed."""

import cython
import numpy as np
from cython.cimports.symfind.kernels.arrays import Indices1, Indices2, Ints1, Ints3

# Each generator at least doubles a group, so no group that fits in memory needs more.
MOST_GENERATORS = cython.declare(cython.int, 31)
DIGIT = cython.declare(cython.longlong, 64)  # codes tell apart matrices with entries below half


def rotation_products(matrices: Ints3, signs: Ints1) -> np.ndarray:
    """(m, m): the index of each product of (m, 3, 3) matrices with their signs, or -1."""
    size: cython.int = matrices.shape[0]
    result = np.empty((size, size), np.int32)
    products: Indices2 = result
    g: cython.int
    h: cython.int
    k: cython.int
    places: dict = {}
    code: cython.longlong
    for g in range(size):
        code = signs[g]
        for k in range(9):
            code = code * DIGIT + matrices[g, k // 3, k % 3]
        places[code] = g
    for g in range(size):
        for h in range(size):
            code = signs[g] * signs[h]
            for k in range(9):
                code = code * DIGIT + (
                    matrices[g, k // 3, 0] * matrices[h, 0, k % 3]
                    + matrices[g, k // 3, 1] * matrices[h, 1, k % 3]
                    + matrices[g, k // 3, 2] * matrices[h, 2, k % 3]
                )
            products[g, h] = places.get(code, -1)
    return result


def list_subgroups(products: Indices2, most_steps: cython.longlong) -> tuple:
    """The groups among some elements, where `products[g, h]` is g h or -1, and 0 is the identity.

    Returns a list with the generators and the members of each, and whether it is complete.
    Each group is met once, because a generator must be the lowest of the elements that it adds.
    The walk is depth first, so a list that is cut short holds large groups of low elements.
    """
    size: cython.int = products.shape[0]
    group: Indices1 = np.zeros(size, np.int32)
    inside: Indices1 = np.zeros(size, np.int32)
    generators: Indices1 = np.zeros(MOST_GENERATORS + 1, np.int32)
    orders: Indices1 = np.ones(MOST_GENERATORS + 1, np.int32)
    found: list = [([], [0])]
    i: cython.int
    k: cython.int
    inside[0] = 1
    depth: cython.int = 0
    order: cython.int = 1
    steps: cython.longlong = 0
    while depth >= 0:
        for i in range(orders[depth], order):
            inside[group[i]] = 0
        order = orders[depth]
        generators[depth] += 1
        new: cython.int = generators[depth]
        if new == size:
            depth -= 1
            continue
        if inside[new]:
            continue

        closed: cython.bint = True
        i = 0
        while closed and i < order:
            for k in range(depth if i < orders[depth] else 0, depth + 1):
                product: cython.int = products[group[i], generators[k]]
                steps += 1
                if product < 0 or (product < new and not inside[product]):
                    closed = False
                    break
                if not inside[product]:
                    inside[product] = 1
                    group[order] = product
                    order += 1
            i += 1
        if steps > most_steps:
            return found, False
        if closed:
            depth += 1
            found.append(([generators[k] for k in range(depth)], [group[i] for i in range(order)]))
            generators[depth], orders[depth] = new, order
    return found, True
