"""The examples in the docstrings of the rules for tables are true."""

import doctest
import importlib
import pkgutil

import pytest

import engine.files
from engine.files.networks.partition_table import Cells, find_labels
from engine.files.options import NetworkOptions
from engine.files.rows import split_rows
from engine.files.sample import Sample
from engine.files.text_table import find_table


def rows(*lines):
    return split_rows("\n".join(lines), "'file'", NetworkOptions())


def sample(*lines):
    return Sample(rows(*lines).sample)


def table(*lines):
    return find_table(rows(*lines))


def labels(*lines, nodes):
    cells = Cells([line.split(",") for line in lines])
    return find_labels(cells, list(nodes), NetworkOptions(), "'file'").labels


def examples():
    helpers = {"rows": rows, "sample": sample, "table": table, "labels": labels}
    helpers["options"] = NetworkOptions()
    for module_info in pkgutil.walk_packages(engine.files.__path__, "engine.files."):
        module = importlib.import_module(module_info.name)
        for example in doctest.DocTestFinder().find(module, extraglobs=helpers):
            if example.examples:
                yield example


@pytest.mark.parametrize("example", list(examples()), ids=lambda example: example.name)
def test_the_example_of_a_rule_is_true(example):
    report = []
    result = doctest.DocTestRunner().run(example, out=report.append)
    assert not result.failed, "".join(report)
