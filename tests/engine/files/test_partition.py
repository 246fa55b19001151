"""Known modules, from a second file or a node attribute."""

from pathlib import Path

import networkx as nx
import pytest

from engine import InputError, read_network
from tests.engine.files.support import CLEAN, read


@pytest.mark.parametrize(
    "text",
    [
        "x\nx\nx\ny\ny\n",
        "module\n1\n1\n1\n2\n2\n",
        "1 1 1 2 2",
        "*Vertices 5\n1\n1\n1\n2\n2\n",
        "group,node,age\nx,Zoë,1\nx,Bo,2\nx,Cy,3\ny,Di,4\ny,Ed,5",
        "node;group\nEd;y\nDi;y\nCy;x\nBo;x\nZoë;x\n",
        "Zoë Bo Cy\nDi Ed\n",
        "0 1 2\n3 4",
        "1,2,3\n4,5\n",
    ],
)
def test_known_modules_come_from_a_second_file(text):
    Path("part").write_text(text)
    assert read(CLEAN, partition="part").network.membership.tolist() == [0, 0, 0, 1, 1]


def test_known_modules_come_from_an_attribute_and_must_fit():
    nx.write_gml(nx.karate_club_graph(), "k.gml")
    assert read_network("k.gml").groups == ("Mr. Hi", "Officer")
    assert read_network("k.gml", attribute="none").groups == ()
    Path("part").write_text("1\n2\n1\n")
    with pytest.raises(InputError, match="does not fit the 34 nodes"):
        read_network("k.gml", partition="part")
    with pytest.raises(InputError, match="nearest are 'club'"):
        read_network("k.gml", attribute="clubs")
