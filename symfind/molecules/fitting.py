"""Rigid fits of points to their partners. Points are rows, so a rotation acts as `x @ R.T`."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from symfind.structure import Floats, Ints

ROUNDS = 80
"""Of Lawson's reweighting, which leads least squares to the least largest distance."""


@dataclass(eq=False)
class Fit:
    rotations: Floats
    """(m, 3, 3)"""
    distances: Floats
    """(m, n), from each image to its partner."""
    translations: Floats

    @property
    def root_mean_squares(self) -> Floats:
        """After an unweighted fit, these bound the misfits from below."""
        return np.sqrt((self.distances**2).mean(axis=1))


def least_squares(
    points: Floats, partners: Floats, signs: Ints, weights: Floats | None = None
) -> Fit:
    """Kabsch's fit of (n, 3) points to (m, n, 3) partners, with the determinants `signs`."""
    if weights is None:
        weights = np.full(partners.shape[:2], 1 / len(points))
    centres, partner_centres = (weights @ points)[:, None], weights[:, None] @ partners
    points, partners = points - centres, partners - partner_centres
    left, _, right = np.linalg.svd((partners * weights[:, :, None]).transpose(0, 2, 1) @ points)
    left[:, :, 2] *= (signs * np.sign(np.linalg.det(left @ right)))[:, None]
    on_rows = (left @ right).transpose(0, 2, 1)
    gaps = points @ on_rows - partners
    distances = np.sqrt(np.einsum("gij,gij->gi", gaps, gaps))
    return Fit(left @ right, distances, (partner_centres - centres @ on_rows)[:, 0])


def closest_fit(points: Floats, partners: Floats, signs: Ints) -> Fit:
    """The fit with the least largest distance that a fixed number of rounds finds."""
    best = fit = least_squares(points, partners, signs)
    weights = np.ones(partners.shape[:2])
    for _ in range(ROUNDS if best.distances.max() > 1e-9 else 0):
        weights = reweighted(weights, fit.distances)
        fit = least_squares(points, partners, signs, weights)
        better = fit.distances.max(axis=1) < best.distances.max(axis=1)
        best.rotations[better], best.distances[better] = (
            fit.rotations[better],
            fit.distances[better],
        )
        best.translations[better] = fit.translations[better]
    return best


def reweighted(weights: Floats, distances: Floats) -> Floats:
    weights = weights * (distances + 1e-13)
    weights /= weights.sum(axis=-1, keepdims=True)
    return (weights + 1e-12) / (1 + 1e-12 * weights.shape[-1])
