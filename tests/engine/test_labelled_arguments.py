"""The public functions match the labels of pandas objects, and do not go by position alone."""

import io

import numpy as np
import pandas as pd
import pytest

import engine
from engine.landscape.arguments import with_sources
from engine.runtime.context import RunContext

NAMES = list("dbca")
WEIGHTS = np.array([[0, 1, 0, 0], [1, 0, 2, 0], [0, 2, 0, 3], [0, 0, 3, 0]])
TABLE = pd.DataFrame(WEIGHTS, NAMES, NAMES)
MODULES = pd.Series([0, 0, 1, 1], NAMES)


def test_columns_are_matched_with_rows():
    for table in (TABLE, TABLE.sort_index(), TABLE.sort_index(axis=1)):
        network = engine.network_from_matrix(table)
        assert network.names == tuple(table.index)
        assert not network.directed
        assert (network.matrix().toarray() == table[table.index].to_numpy()).all()


def test_numbers_match_their_text():
    table = pd.read_csv(io.StringIO(pd.DataFrame(WEIGHTS).to_csv()), index_col=0)
    assert (engine.network_from_matrix(table.iloc[:, ::-1]).matrix() == WEIGHTS).all()


@pytest.mark.parametrize(
    ("rows", "columns"),
    [(None, None), (None, NAMES), (None, list("1234")), (NAMES, list("wxyz")), (NAMES, "dbcA")],
)
def test_labels_that_show_no_other_order_are_paired_by_position(rows, columns):
    table = pd.DataFrame(WEIGHTS, rows, columns and list(columns))
    assert (engine.network_from_matrix(table).matrix() == WEIGHTS).all()


@pytest.mark.parametrize("rows", [list("abcx"), list("bbda"), [2, 0, 1, 3]])
def test_labels_in_an_order_that_cannot_be_matched_are_refused(rows):
    with pytest.raises(engine.InputError, match="to_numpy"):
        engine.network_from_matrix(pd.DataFrame(WEIGHTS[[2, 0, 1, 3]], rows, NAMES))


def test_modules_are_matched_with_the_nodes():
    network = engine.network_from_matrix(TABLE)
    shuffled = MODULES.iloc[[0, 2, 1, 3]]
    assert network.with_modules(shuffled).membership.tolist() == [0, 0, 1, 1]
    assert engine.mutual_information(MODULES, shuffled) == pytest.approx(1)
    expected = engine.node_roles(network, [0, 0, 1, 1]).participation
    assert (engine.node_roles(network, shuffled).participation == expected).all()


def test_couplings_fields_and_scans_are_matched():
    def digests(**arguments):
        return [source.digest for source in with_sources(RunContext(1), arguments).values()]

    fields = pd.Series([0.1, 0.2, 0.3, 0.4], NAMES)
    assert digests(
        couplings=TABLE.sort_index(axis=1),
        fields=fields.sort_index(),
        membership=MODULES.sort_index(),
    ) == digests(couplings=WEIGHTS, fields=fields.to_numpy(), membership=[0, 0, 1, 1])

    first, second = np.random.default_rng(1).normal(size=(2, 20, 4))
    scans = [pd.DataFrame(first, columns=NAMES), pd.DataFrame(second, columns=NAMES).iloc[:, ::-1]]
    assert digests(series=scans, membership=MODULES.sort_index()) == digests(
        series=[first, second], membership=[0, 0, 1, 1]
    )
