"""``--optimum``: what it costs, and how often its interval holds the true optimum."""

import statistics
import time

import numpy as np
from numpy.polynomial import Polynomial

from engine import basin_sweep
from tests.benchmarks.tools import Row

WIDTH = 0.008
SEEDS = range(1, 101)


def true_optimum():
    """From 17,000 other networks and a plain fit, which shares no code with the search."""
    points = basin_sweep(r="0.11:0.15:17", networks=1000, seed=1_000_000, threads=1)
    curve = Polynomial.fit([p["r"] for p in points], [p["v_g"] for p in points], deg=4)
    positions = np.linspace(0.11, 0.15, 4001)
    return positions[curve(positions).argmax()]


def timed_sweep(**options):
    begun = time.process_time()
    points = basin_sweep(threads=1, **options)
    return points, time.process_time() - begun


def measure():
    truth = true_optimum()
    default_seconds = []
    refined_seconds = []
    optima = []
    for seed in SEEDS:
        if seed % 10 == 1:
            default_seconds.append(timed_sweep(seed=seed)[1])
        points, seconds = timed_sweep(seed=seed, optimum=WIDTH)
        refined_seconds.append(seconds)
        optima += points.optima

    ratios = np.array(refined_seconds) / statistics.median(default_seconds)
    detail = f"median {np.median(ratios):.2f}, worst {ratios.max():.2f}, {sum(ratios > 3)} above 3"
    yield Row(f"CPU time for a width of {WIDTH}, in default sweeps", ratios.mean(), "<=", 3, detail)
    widest = max(optimum["high"] - optimum["low"] for optimum in optima)
    yield Row("Widest interval", widest, "<=", WIDTH)
    covering = sum(optimum["low"] <= truth <= optimum["high"] for optimum in optima)
    mean = statistics.mean(optimum["x"] for optimum in optima)
    detail = f"true optimum {truth:.4f}, mean estimate {mean:.4f}"
    yield Row("Intervals of 100 that cover, at least", covering, ">=", 90, detail)
    yield Row("Intervals of 100 that cover, at most", covering, "<=", 99)
