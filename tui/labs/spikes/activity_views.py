"""Figures of what can be learnt from activity alone: its rhythms, and the communities."""

import numpy as np

from engine.base.arrays import Floats
from engine.base.errors import InputError
from engine.spikes.analyses import MIN_WAVE_PERIOD, PcaResult, Projection, Spectrum
from tui.figures.kinds import Axis, Chart, Figure, Panels, Series

_ROUNDING_POWER = 1e-12
"""Power below this is rounding error of the Fourier transform."""


def power_spectrum(spectrum: Spectrum) -> Figure:
    """The power of all spikes, and of those in the source's community."""
    if not spectrum.total.any():
        raise InputError("the spike counts are constant in the steady state: there is no spectrum")
    community = spectrum.setup.source_community
    whole = Series(
        label="all",
        x=spectrum.frequencies,
        y=_without_rounding(spectrum.total),
        colour=community + 1,  # any colour but the community's
    )
    own = Series(
        label=spectrum.setup.labels[community],
        x=spectrum.frequencies,
        y=_without_rounding(spectrum.power[:, community]),
        colour=community,
    )
    warning = ""
    if spectrum.is_substitute:
        warning = "limited transfer shown: full gives constant counts"
    return Chart(
        series=(whole, own),
        x=Axis("cycles a step", "log"),
        y=Axis("power", low=0),
        names=spectrum.setup.labels,
        caption=_strongest_periods(spectrum),
        state=f"{spectrum.transfer} transfer · from step {spectrum.first_step:,}",
        warning=warning,
    )


def components(pca: PcaResult) -> Figure:
    """The sources on two principal components, for each of the two kinds of response."""
    charts = []
    for name, projection in (("first spikes", pca.first_spike), ("activation", pca.activation)):
        charts.append((f"{name}: NMI {projection.nmi:.2f}", _scatter(pca, projection)))
    lines = [f"NMI 1 is a perfect match; Louvain reaches {pca.louvain_nmi:.2f}"]
    nodes = pca.setup.network.nodes
    if len(pca.sources) < nodes:
        lines.append(f"{len(pca.sources):,} of the {nodes:,} nodes were sources")
    return Panels(tuple(charts), caption="\n".join(lines), names=pca.setup.labels)


def _without_rounding(power: Floats) -> Floats:
    return np.where(power > _ROUNDING_POWER, power, 0)


def _strongest_periods(spectrum: Spectrum) -> str:
    period, fraction = spectrum.peak()
    lines = [f"strongest period: {period:.3g} steps, with {fraction:.0%} of the power"]
    wave_period, wave_fraction = spectrum.peak(MIN_WAVE_PERIOD)
    if wave_period > period:
        lines.append(
            f"strongest of {MIN_WAVE_PERIOD} steps or more: {wave_period:.3g}, "
            f"with {wave_fraction:.0%}"
        )
    return "\n".join(lines)


def _scatter(pca: PcaResult, projection: Projection) -> Chart:
    """One point for each source, in the colour of its true community."""
    communities = pca.setup.network.membership[pca.sources]
    series = []
    for community in np.unique(communities).tolist():
        x, y = projection.points[communities == community].T
        series.append(Series(pca.setup.labels[community], x, y, colour=community, style="points"))
    first, second = projection.explained
    return Chart(tuple(series), Axis(f"PC1 {first:.0%}"), Axis(f"PC2 {second:.0%}"))
