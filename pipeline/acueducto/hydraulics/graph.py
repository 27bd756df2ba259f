"""Connectivity of links given as arrays of node numbers, without the cost of importing SciPy."""

import numpy as np

from acueducto.core.arrays import Ints, Mask


def components(start: Ints, end: Ints, count: int) -> Ints:
    """For each node, the lowest node that it is joined to.

    >>> components(np.array([3, 1]), np.array([1, 4]), 5).tolist()
    [0, 1, 2, 1, 1]
    """
    label = np.arange(count)
    while (apart := label[start] != label[end]).any():
        one, other = label[start[apart]], label[end[apart]]
        np.minimum.at(label, np.maximum(one, other), np.minimum(one, other))
        while (label[label] != label).any():
            label = label[label]
    return label


def reached(start: Ints, end: Ints, is_source: Mask) -> Mask:
    """The nodes that the links join to a source, in either direction."""
    label = components(start, end, len(is_source))
    return np.isin(label, label[is_source])


class Forest:
    """The spanning forest that links make when taken in order, with all sources as one root."""

    def __init__(
        self,
        start: Ints,
        end: Ints,
        is_source: Mask,
        order: Ints,
    ) -> None:
        root = len(is_source)
        merged = np.where(is_source, root, np.arange(root))
        self._ends = list(zip(merged[start].tolist(), merged[end].tolist(), strict=True))
        self.chords: list[int] = []  # the links left out, each of which closes one loop
        group = list(range(root + 1))
        around: list[list[tuple[int, int]]] = [[] for _ in group]

        def leader(node: int) -> int:
            while group[node] != node:
                group[node] = group[group[node]]
                node = group[node]
            return node

        for link in order.tolist():
            one, other = self._ends[link]
            if leader(one) == leader(other):
                self.chords.append(link)
            else:
                group[leader(one)] = leader(other)
                around[one].append((other, link))
                around[other].append((one, link))
        self._up: list[tuple[int, int]] = [(-1, -1)] * len(group)
        self._depth = [-1] * len(group)
        self.descent: list[tuple[int, int]] = []  # each node with its link up, parents first
        for top in reversed(range(len(group))):
            if self._depth[top] < 0:
                self._depth[top], queue = 0, [top]
                for node in queue:
                    for child, link in around[node]:
                        if self._depth[child] < 0:
                            self._up[child] = node, link
                            self._depth[child] = self._depth[node] + 1
                            self.descent.append((child, link))
                            queue.append(child)

    def loop(self, chord: int) -> tuple[list[int], list[int]]:
        """The forest's links from each end of a chord up to where the two ways meet."""
        ends = list(self._ends[chord])
        sides: tuple[list[int], list[int]] = ([], [])
        while ends[0] != ends[1]:
            side = int(self._depth[ends[1]] > self._depth[ends[0]])
            ends[side], link = self._up[ends[side]]
            sides[side].append(link)
        return sides


def in_loops(start: Ints, end: Ints, is_source: Mask) -> Mask:
    """The links whose flow the demands alone do not fix: on a loop, or between two sources.

    >>> in_loops(np.array([0, 1, 1, 2]), np.array([1, 2, 3, 3]), np.arange(4) == 0).tolist()
    [False, True, True, True]
    """
    forest = Forest(start, end, is_source, np.arange(len(start)))
    looped = np.zeros(len(start), np.bool_)
    for chord in forest.chords:
        one, other = forest.loop(chord)
        looped[[chord, *one, *other]] = True
    return looped
