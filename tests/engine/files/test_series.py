"""Series in tables and arrays."""

from pathlib import Path

import numpy as np
import pytest
import scipy.io

from engine import InputError, read_series
from engine.base.errors import AmbiguousInput
from engine.hebbian.pattern_file import read_patterns

VALUES = np.random.default_rng(1).normal(0, 900, (12, 3)).round(2)
NAMES = ["Fp1", "Cz", "Öz"]


def lines(table, delimiter=","):
    return "".join(delimiter.join(map(str, row)) + "\n" for row in table)


def read(content, **options):
    Path("s.dat").write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_series("s.dat", **options).channels


TIMED = lines([["time", *NAMES], *([sample / 4, *row] for sample, row in enumerate(VALUES))])
LONG = [
    [sample, name, VALUES[sample, column]]
    for sample in range(12)
    for column, name in enumerate(NAMES)
]
FORMS = {
    "clean": lines([NAMES, *VALUES]),
    "a time column": TIMED,
    "decimal commas": TIMED.replace(",", ";").replace(".", ",").encode("cp1252"),
    "an index": lines([["", *NAMES], *([sample, *row] for sample, row in enumerate(VALUES))]),
    "dates": lines(
        [
            ["day", *NAMES],
            *([f"2020-01-{sample + 1:02}", *row] for sample, row in enumerate(VALUES)),
        ]
    ),
    "title and units": lines([["Session one"], NAMES, ["uV"] * 3, *VALUES], "\t"),
    "numpy's header": "# " + lines([NAMES, *VALUES], " "),
    "named rows": lines([name, *row] for name, row in zip(NAMES, VALUES.T, strict=True)),
    "one sample a row": lines([["sample", "channel", "value"], *LONG]),
    "those in reverse": lines(
        [["sample", "channel", "value"], *sorted(LONG, key=lambda row: -row[0])]
    ),
    "minus signs": lines([NAMES, *VALUES]).replace("-", "−"),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_way_of_saving_gives_the_same_series(form):
    assert {c.name: c.values.tolist() for c in read(FORMS[form])} == dict(
        zip(NAMES, VALUES.T.tolist(), strict=True)
    )


def test_afni_and_single_columns():
    assert [c.name for c in read("#1\t#2\t#4\n" + lines(VALUES[:2], "\t"))] == ["1", "2", "4"]
    assert read("x\n1,5\n-2,05\n3,25\n")[0].values.tolist() == [1.5, -2.05, 3.25]
    assert read("1 2.5 3 4")[0].values.tolist() == [1, 2.5, 3, 4]


def test_a_wide_table_without_names_must_say_where_time_runs():
    scipy.io.savemat("a.mat", {"tc": VALUES.T})
    with pytest.raises(AmbiguousInput, match="--time 'rows' or 'columns'"):
        read_series("a.mat")
    assert len(read_series("a.mat", time="columns").channels) == 3
    assert len(read_series("a.mat", time="rows").channels) == 12


def test_a_tall_table_is_doubted_if_its_rows_are_smooth():
    np.save("a.npy", np.random.default_rng(1).normal(size=(200, 60)).cumsum(axis=1))
    with pytest.raises(AmbiguousInput):
        read_series("a.npy")


def test_gaps_are_missing_and_slips_are_refused():
    first, second = read("a,b\n1,NA\n,2\n3,4\n")
    assert np.isnan([first.values[1], second.values[0]]).all()
    with pytest.raises(InputError, match=r"line 5, column 'b': '4\.x' is not a number"):
        read("a,b\n1,2\n3,5\n9,1\n7,4.x\n2,2\n")


@pytest.mark.parametrize("negative", ["({})", "{}-"])
def test_slips_in_every_column_are_named_and_not_taken_for_links(negative):
    rows = [[negative.format(-v) if v < 0 else v for v in row] for row in VALUES]
    with pytest.raises(InputError, match=r"line \d+, column '\w+': .* is not a number"):
        read(lines([NAMES, *rows, *rows]))


@pytest.mark.parametrize(
    "text",
    [
        "1,-1,1,1\n-1,-1,1,-1\n",
        "1 0 1 1\n0 0 1 0",
        "1011\n0010\n",
        "+-++\n--+-\n",
        "a;1;0;1;1\nb;0;0;1;0",
    ],
)
def test_patterns_are_read_in_any_notation(text):
    Path("p").write_text(text)
    assert read_patterns("p").content == "1011\n0010\n"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1 0 1\n1 -1 1", "line 1: spin 2 is 0"),
        ("1 0 1\n1 1 2", "line 2: spin 3 is 2"),
        ("1\n0\n1\n", "at least two"),
    ],
)
def test_wrong_patterns_are_refused(text, cause):
    Path("p").write_text(text)
    with pytest.raises(InputError, match=cause):
        read_patterns("p")


def test_every_public_scan_has_its_expected_shape(data, expected):
    for name, wanted in expected["fmri"].items():
        channels = read_series(data / name, time="columns" if "BOLD" in name else "auto").channels
        assert [len(channels[0].values), len(channels)] == wanted["shape"]
        assert (channels[0].values[0], channels[-1].values[-1]) == pytest.approx(
            (wanted["first_value"], wanted["last_value"])
        )
