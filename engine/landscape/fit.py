"""Fits the pairwise maximum-entropy model, P(s) ∝ exp(-E(s)), to samples of spins.

After Ezaki, Watanabe, Ohzeki and Masuda, "Energy landscape analysis of neuroimaging data".
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from engine.base.arrays import Array, Floats, Spins
from engine.landscape.exact import all_energies
from engine.landscape.limits import MAX_EXACT_SPINS, MAX_LIKELIHOOD_SPINS
from engine.runtime.blas import one_blas_thread
from engine.runtime.cancel import Stop, raise_if_cancelled

_SAMPLES_PER_PARAMETER = 10
_VISITS_PER_STATE = 5
"""Ezaki and others find that an accuracy of 0.8 needs about this many."""
_RUNAWAY = 5.0
"""A coupling this large stands for odds of e^20 to 1, which no data can support."""
_NEWTON_STEPS = 100
_SMALLEST_STEP = 2.0**-30
_DECIMALS = 10
"""Results are rounded to hide their last bits, which differ between linear-algebra libraries."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Fit:
    """A pairwise maximum-entropy model of binarised series.

    Attributes:
        fields: The field h of each variable.
        couplings: The symmetric matrix J, with a zero diagonal.
        accuracy: (S_1 - S_2)/(S_1 - S_data), from the entropies of the independent model, this
            model and the data: the fraction of the data's structure that pairs explain. It is
            None above 24 variables, or if the data have no structure at all.
        method: "likelihood" up to 20 variables, and "pseudo-likelihood" above.
        samples: The number of samples, over all files.
        warnings: Reasons to distrust the fit.
    """

    fields: Floats
    couplings: Floats
    accuracy: float | None
    method: str
    samples: int
    warnings: tuple[str, ...]

    @property
    def is_underdetermined(self) -> bool:
        """Whether there are so few samples for each parameter that minima may be noise."""
        return self.samples < _needed_samples(len(self.fields))


def fit_pairwise(samples: Spins, stop: Stop = None, *, with_accuracy: bool = True) -> Fit:
    """Fit samples, given as a row of +1 and -1 for each time point."""
    count, spins = samples.shape
    warnings = _too_few_samples(count, spins)
    method = "likelihood"
    if spins > MAX_LIKELIHOOD_SPINS:
        method = "pseudo-likelihood"
        parameters = _maximise_pseudo_likelihood(samples, stop)
    else:
        parameters = _maximise_likelihood(samples, prior=0.0, stop=stop)
        if np.abs(parameters).max() > _RUNAWAY:
            parameters = _maximise_likelihood(samples, prior=1 / count, stop=stop)
            warnings.append(
                "some combinations of variables never occur, which would make couplings infinite; "
                "a Gaussian prior of width 1 keeps them finite"
            )
    fields, couplings = _unpack(parameters.round(_DECIMALS) + 0.0, spins)
    accuracy = None
    if with_accuracy and spins <= MAX_EXACT_SPINS:
        accuracy = _accuracy(samples, fields, couplings)
    return Fit(
        fields=fields,
        couplings=couplings,
        accuracy=accuracy,
        method=method,
        samples=count,
        warnings=tuple(warnings),
    )


def _needed_samples(spins: int) -> int:
    return _SAMPLES_PER_PARAMETER * spins * (spins + 1) // 2


def _too_few_samples(count: int, spins: int) -> list[str]:
    advice = "Add files, or use fewer variables (see --regions and --variables)"
    if count < _needed_samples(spins):
        return [
            f"{count:,} samples are too few for {spins:,} variables, so minima may be noise: the "
            f"fit needs {_needed_samples(spins):,}, which is ten for each parameter. {advice}"
        ]
    if spins <= MAX_EXACT_SPINS and count < _VISITS_PER_STATE * 2**spins:
        return [
            f"{count:,} samples are too few to visit the {2**spins:,} states of {spins} variables "
            f"{_VISITS_PER_STATE} times each, so the accuracy comes out too low. {advice}"
        ]
    return []


def _unpack(parameters: Floats, spins: int) -> tuple[Floats, Floats]:
    """The fields and the matrix, from the fields followed by the matrix's upper triangle."""
    upper = np.zeros((spins, spins))
    upper[np.triu_indices(spins, k=1)] = parameters[spins:]
    return parameters[:spins], upper + upper.T


def _state_numbers(samples: Spins) -> Array:
    return (samples > 0) @ (1 << np.arange(samples.shape[1]))


def _distribution(fields: Floats, couplings: Floats) -> tuple[Floats, float, float]:
    """The probability of every state, the logarithm of the partition sum, and the mean energy."""
    energies = all_energies(couplings, fields).values
    lowest = energies.min()
    weights = lowest - energies
    np.exp(weights, out=weights)
    total = weights.sum()
    weights /= total
    return weights, float(np.log(total) - lowest), float(weights @ energies)


def _all_moments(probabilities: Floats) -> Floats:
    """For every set of spins, numbered by its bits, the mean of their product.

    This is the Walsh-Hadamard transform, and takes N 2^N steps. It overwrites its argument.
    """
    spins = len(probabilities).bit_length() - 1
    moments = probabilities
    spare = np.empty_like(moments)
    half = len(moments) // 2
    # Each round transforms the lowest bit and moves it to the top, so all end where they began.
    for _ in range(spins):
        np.add(moments[1::2], moments[::2], out=spare[:half])
        np.subtract(moments[1::2], moments[::2], out=spare[half:])
        transformed = spare
        spare = moments
        moments = transformed
    return moments


@one_blas_thread()
def _maximise_likelihood(samples: Spins, *, prior: float, stop: Stop) -> Floats:
    """Newton's method. ``prior`` weighs half the sum of the squared parameters against it."""
    count, spins = samples.shape
    single = 1 << np.arange(spins)
    rows, columns = np.triu_indices(spins, k=1)
    sets = np.concatenate((single, single[rows] | single[columns]))
    observed = _all_moments(np.bincount(_state_numbers(samples), minlength=2**spins) / count)[sets]

    def evaluate(parameters: Floats) -> tuple[Floats, float]:
        raise_if_cancelled(stop)
        probabilities, log_sum, _ = _distribution(*_unpack(parameters, spins))
        score = parameters @ observed - log_sum - prior * (parameters @ parameters) / 2
        return probabilities, float(score)

    parameters = np.zeros(len(sets))
    probabilities, score = evaluate(parameters)
    for _ in range(_NEWTON_STEPS):
        moments = _all_moments(probabilities)
        expected = moments[sets]
        # A spin squared is 1, so the product of two sets is the set of spins in just one of them.
        covariance = moments[sets[:, None] ^ sets] - np.outer(expected, expected)
        curvature = covariance + (prior + 1e-13) * np.eye(len(sets))
        step = np.linalg.solve(curvature, observed - expected - prior * parameters)

        # Far from the maximum a whole step can overshoot.
        length = 1 / max(np.abs(step).max(), 1)
        probabilities, new_score = evaluate(parameters + length * step)
        while new_score < score - 1e-12 and length > _SMALLEST_STEP:
            length /= 2
            probabilities, new_score = evaluate(parameters + length * step)
        parameters = parameters + length * step
        score = new_score
        has_run_away = not prior and np.abs(parameters).max() > _RUNAWAY
        # Each step squares the error, so after one this small nothing is left to gain.
        if np.abs(step).max() < 1e-7 or has_run_away:
            break
    return parameters


def _maximise_pseudo_likelihood(samples: Spins, stop: Stop) -> Floats:
    """Maximise the probability of each spin given all the others.

    With few samples the others can predict a spin perfectly, and the couplings would grow for
    ever. So there is always a Gaussian prior of width 1, which many samples outweigh.
    """
    from scipy.optimize import minimize

    count, spins = samples.shape
    values = samples.astype(np.float64)
    upper = np.triu_indices(spins, k=1)

    def cost_and_gradient(parameters: Floats) -> tuple[float, Floats]:
        raise_if_cancelled(stop)
        fields, couplings = _unpack(parameters, spins)
        local = values @ couplings + fields
        cost = np.logaddexp(0, -2 * values * local).sum() + parameters @ parameters / 2
        errors = np.tanh(local) - values
        products = errors.T @ values
        gradient = np.concatenate((errors.sum(axis=0), (products + products.T)[upper]))
        return cost / count, (gradient + parameters) / count

    # This comes after the import, which loads scipy's own BLAS.
    with one_blas_thread():
        result = minimize(
            cost_and_gradient,
            np.zeros(spins + len(upper[0])),
            jac=True,
            method="L-BFGS-B",
            options={"gtol": 1e-6, "ftol": 1e-13, "maxiter": 2000},
        )
    return result.x


@one_blas_thread()
def _accuracy(samples: Spins, fields: Floats, couplings: Floats) -> float | None:
    up = (samples > 0).mean(axis=0)
    independent = _entropy(np.concatenate((up, 1 - up)))
    _, counts = np.unique(_state_numbers(samples), return_counts=True)
    structure = independent - _entropy(counts / len(samples))
    if structure < 1e-12:
        return None
    _, log_sum, mean_energy = _distribution(fields, couplings)
    return round((independent - (log_sum + mean_energy)) / structure, _DECIMALS)


def _entropy(probabilities: Floats) -> float:
    positive = probabilities[probabilities > 0]
    return float(-(positive * np.log(positive)).sum())
