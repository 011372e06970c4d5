"""Every group within a set of operations that need not be closed."""

import cython
import numpy as np
from cython.cimports.symfind.kernels.arrays import Indices1, Indices2


def list_subgroups(
    products: Indices2, members: Indices1, starts: Indices1, most_steps: cython.longlong
) -> tuple:
    """Write the groups one after another into `members`, and where each begins into `starts`.

    `products[g, h]` is the element g h, or -1 if that is not in the set. Element 0 is the
    identity. Returns the number of groups, the steps taken, and whether the list is complete.

    Each group is met once, because a generator must be the lowest of the elements that it adds.
    The walk is depth first, so a list that is cut short holds large groups of low elements.
    """
    size: cython.int = products.shape[0]
    group: Indices1 = np.zeros(size, dtype=np.int32)
    inside: Indices1 = np.zeros(size, dtype=np.int32)
    generators = cython.declare(cython.int[32], [0] * 32)
    orders = cython.declare(cython.int[32], [1] * 32)
    i: cython.int
    k: cython.int
    inside[0] = 1
    members[0], starts[0], starts[1] = 0, 0, 1
    count: cython.int = 1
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
        full: cython.bint = count + 1 == starts.shape[0] or starts[count] + order > members.shape[0]
        if steps > most_steps or full:
            return count, steps, False
        if closed:
            for i in range(order):
                members[starts[count] + i] = group[i]
            starts[count + 1] = starts[count] + order
            count += 1
            depth += 1
            generators[depth], orders[depth] = new, order
    return count, steps, True
