"""Synthetic tables, laid out as R, MATLAB, Excel and the tools of neuroimaging write them."""

from pathlib import Path

import numpy as np
import pytest

from engine import InputError, read_series
from engine.base.errors import AmbiguousInput
from tests.engine.files.support import links, read

# Two triangles, joined by one link.
NAMES = ["L V1", "L-V2", "3b", "R V1", "R-V2", "4a"]
R_NAMES = ["L.V1", "L.V2", "X3b", "R.V1", "R.V2", "X4a"]
MATLAB_NAMES = ["LV1", "L_V2", "x3b", "RV1", "R_V2", "x4a"]
WORDS = ["a", "b", "c", "d", "e", "f"]
NUMBERS = ["1", "2", "3", "4", "5", "6"]
EDGES = [(0, 1, 2.5), (0, 2, 1.25), (1, 2, 4), (2, 3, 0.5), (3, 4, 3), (3, 5, 7.5), (4, 5, 6)]
MATRIX = np.zeros((6, 6))
for first, second, strength in EDGES:
    MATRIX[first, second] = MATRIX[second, first] = strength


def matrix(delimiter, header=None, names=None, cells=lambda row: MATRIX[row], form="{:g}"):
    lines = [] if header is None else [delimiter.join(header)]
    for row in range(6):
        line = [form.format(value).replace("nan", "") for value in cells(row)]
        if names:
            line.insert(0, names[row])
        lines.append(delimiter.join(line))
    return "\n".join(lines) + "\n"


def edge_lines(form, names=WORDS):
    lines = []
    for row, (a, b, weight) in enumerate(EDGES, start=1):
        lines.append(form.format(row=row, a=names[a], b=names[b], w=weight) + "\n")
    return "".join(lines)


def quote(names):
    return [f'"{name}"' for name in names]


def with_total(row):
    return [*MATRIX[row], MATRIX[row].sum()]


def melted():
    lines = ['"","Var1","Var2","value"']
    for column, row in np.ndindex(6, 6):
        lines.append(f'"{len(lines)}","{NAMES[row]}","{NAMES[column]}",{MATRIX[row, column]:g}')
    return "\n".join(lines)


WEIGHTED = {
    "R write.csv": (matrix(",", quote(["", *R_NAMES]), quote(NAMES)), NAMES),
    "R write.csv2": (matrix(";", quote(["", *NAMES]), quote(NAMES)).replace(".", ","), NAMES),
    "R write.table": (matrix(" ", quote(R_NAMES), quote(NAMES)), NAMES),
    "R write.table, numbered": (matrix(" ", quote(NUMBERS), quote(NUMBERS)), NUMBERS),
    "R write.table, V1": (
        matrix(" ", [f'"V{n}"' for n in NUMBERS], quote(NUMBERS)),
        [f"V{n}" for n in NUMBERS],
    ),
    "R print": (
        matrix(" ", ["", *(f"[,{n}]" for n in NUMBERS)], [f"[{n},]" for n in NUMBERS]),
        NUMBERS,
    ),
    "R dist": (
        matrix(" ", WORDS[:-1], WORDS, lambda r: MATRIX[r, :r]).replace("\na\n", "\n"),
        WORDS,
    ),
    "R edges": ('"from" "to" "weight"\n' + edge_lines('"{row}" "{a}" "{b}" {w}', NAMES), NAMES),
    "R numbered edges": ('"V1" "V2" "V3"\n' + edge_lines('"{row}" {a} {b} {w}', NUMBERS), NUMBERS),
    "R edges, V1": ('"","V1","V2","V3"\n' + edge_lines('"{row}",{a},{b},{w}', NUMBERS), NUMBERS),
    "R melt": (melted(), NAMES),
    "MATLAB writematrix": (matrix(","), NUMBERS),
    "MATLAB save -ascii": (matrix("", form="{:16.7e}"), NUMBERS),
    "MATLAB writetable": (matrix(",", ["Row", *MATLAB_NAMES], NAMES), NAMES),
    "MATLAB G.Edges": (
        "EndNodes_1,EndNodes_2,Weight\n" + edge_lines("{a},{b},{w}", NUMBERS),
        NUMBERS,
    ),
    "MATLAB spconvert": (edge_lines("{a} {b} {w}", NUMBERS) + "6 6 0\n", NUMBERS),
    "Excel totals": (
        "Table 2,,,,,,,\n"
        + matrix(",", ["", *NAMES, "Total"], NAMES, with_total)
        + "Total,3.75,6.5,5.75,11,9,13.5,49.5\nValues are fibres (n = 12),,,,,,,\n",
        NAMES,
    ),
    "Excel margin": (
        ",,,,,,,\n"
        + matrix(
            ",",
            ["", "", *NAMES],
            [f",{n}" for n in NAMES],
            lambda r: np.where(np.arange(6) > r, MATRIX[r], np.nan),
        ),
        NAMES,
    ),
    "Excel dashes": (matrix("\t", ["", *NAMES], NAMES).replace("\t0\t", "\t–\t"), NAMES),
    "upper triangle": (matrix(" ", WORDS, WORDS, lambda r: MATRIX[r, r:]), WORDS),
    "bare upper triangle": (matrix(" ", cells=lambda r: MATRIX[r, r:]), NUMBERS),
    "PHYLIP": ("6\n" + matrix(" ", None, WORDS), WORDS),
    "PHYLIP triangle": ("6\n" + matrix(" ", None, WORDS, lambda r: MATRIX[r, :r]), WORDS),
    "FSL probtrackx": (matrix("  ").replace("\n", "  \n"), NUMBERS),
    "FSL VEST": (
        "/NumWaves 6\n/NumPoints 6\n/PPheights 1 1 1 1 1 1\n\n/Matrix\n" + matrix(" "),
        NUMBERS,
    ),
    "MRtrix": ("# command_history: tck2connectome a.tck b.mif c.csv\n" + matrix(","), NUMBERS),
    "DSI Studio": (
        "\t".join(["data", "data", *NUMBERS])
        + "\n"
        + matrix(
            "\t",
            ["data", "data", *WORDS],
            [f"{n}\t{w}" for n, w in zip(NUMBERS, WORDS, strict=True)],
        ),
        WORDS,
    ),
    "BrainNet edge": (matrix("\t", form="{:.6f}").replace("\n", "\t\r\n"), NUMBERS),
    "a row of units": (
        matrix(",", ["", *NAMES], NAMES).replace("\n", "\n" + ",mm" * 6 + "\n", 1),
        NAMES,
    ),
    "Gephi matrix": (matrix(";", ["", *NAMES], NAMES), NAMES),
    "Gephi edges": (
        "Source,Target,Type,Id,Label,timeset,Weight\n"
        + edge_lines("{a},{b},Undirected,{row},,,{w}"),
        WORDS,
    ),
    "Cytoscape edges": (
        "SUID,interaction,name,selected,weight\n"
        + edge_lines('"7{row}","pp","{a} (pp) {b}","false","{w}"', NAMES),
        NAMES,
    ),
    "Cytoscape attributes": ("weight (class=Double)\n" + edge_lines("{a} (pp) {b} = {w}"), WORDS),
    "STRING": ("#node1\tnode2\tcombined_score\n" + edge_lines("{a}\t{b}\t{w}"), WORDS),
    "weight in the middle": (edge_lines("{a},{w},{b}"), WORDS),
    "size line": ("6 6 7\n" + edge_lines("{a} {b} {w}", NUMBERS), NUMBERS),
}
UNWEIGHTED = {
    "SIF with several targets": "a pp b c\nb pd c\nc pp d\nd pp e f\ne pp f\n",
    "SIF with its own kinds": edge_lines("{a}\tlikes\t{b}"),
    "neighbours after a colon": "a: b c\nb: c\nc: d\nd: e f\ne: f\nf:\n",
    "neighbours in one cell": 'node,neighbours\na,"b,c"\nb,c\nc,d\nd,"e,f"\ne,f\nf,\n',
    "neighbours after a tab": "a\tb,c\nb\ta,c\nc\ta,b,d\nd\tc,e,f\ne\td,f\nf\td,e\n",
    "neighbours with both": "a: b, c\nb: a, c\nc: a, b, d\nd: c, e, f\ne: d, f\nf: d, e\n",
    "Graphviz arrows": edge_lines("{a} -- {b}"),
    "pandas column numbers": "0,1\n" + edge_lines("{a},{b}"),
}


@pytest.mark.parametrize("tool", WEIGHTED)
def test_weighted_networks(tool):
    text, names = WEIGHTED[tool]
    reading = read(text)
    assert links(reading) == {frozenset((names[a], names[b])): w for a, b, w in EDGES}
    assert reading.network.nodes == 6


@pytest.mark.parametrize("form", UNWEIGHTED)
def test_unweighted_networks(form):
    reading = read(UNWEIGHTED[form])
    assert links(reading) == {frozenset((WORDS[a], WORDS[b])): 1 for a, b, _ in EDGES}
    assert reading.network.nodes == 6


def test_names_that_look_like_numbers_stay_apart():
    assert read("3d1 30\n30 2e1\n2e1 20\n20 3d1\n").network.nodes == 4
    assert read("1e1 10\n10 2\n2 1e1\n").network.nodes == 3


def test_mixed_directions_of_gephi():
    reading = read("Source,Target,Type\na,b,Directed\nb,c,Undirected\n")
    assert links(reading).keys() == {("a", "b"), ("b", "c"), ("c", "b")}
    with pytest.raises(InputError, match="line 2: the type 'Direct' is neither"):
        read("Source,Target,Type\na,b,Direct\nb,c,Directed\n")


def test_a_size_line_counts_isolated_nodes():
    assert read("8 7\n" + edge_lines("{a} {b} {w}", NUMBERS)).network.nodes == 8


CUT_MATRIX = matrix(",", ["", *NAMES], NAMES).rsplit("\n", 2)[0]
QUESTIONS = {
    "a matrix that lost a row": (CUT_MATRIX, "layout", "matrix", 5),
    "a crosstab": (",b,c,d\na,1,2,0\nb,0,3,0\nc,5,0,4\n", "layout", "crosstab", 4),
    "a row that is no total": (
        matrix(",", ["", *NAMES], NAMES) + "Age,1,2,3,4,5,6\n",
        "layout",
        "matrix",
        6,
    ),
    "neighbours or weights": ("1 2 3\n2 3 5\n3 4 1\n4 5 2\n5 1 3\n", "layout", "adjacency", 5),
    "sizes or a link": ("6 5\n1 2\n2 3\n3 4\n4 5\n5 6\n", "header", "yes", 6),
    "a size line that is off": ("6 14\n" + edge_lines("{a} {b}", NUMBERS), "header", "yes", 6),
    "codes or counts": (
        "0,11,12,21,22\n11,0,1,0,1\n12,1,0,1,0\n21,0,1,0,1\n22,1,0,1,0\n",
        "header",
        "yes",
        4,
    ),
    "times first": (edge_lines("{row}00 {a} {b}", NUMBERS), "columns", "2,3", 6),
    "times last": (edge_lines("{a} {b} 160000000{row}", NUMBERS), "weight", "none", 6),
}


@pytest.mark.parametrize("doubt", QUESTIONS)
def test_a_doubt_is_asked_about_and_the_answer_settles_it(doubt):
    text, option, choice, nodes = QUESTIONS[doubt]
    with pytest.raises(AmbiguousInput, match=f"--{option} .*'{choice}'"):
        read(text)
    assert read(text, **{option: choice}).network.nodes == nodes


def test_a_triangle_without_names_must_show_its_diagonal():
    with pytest.raises(InputError, match="may or may not include the diagonal"):
        read(matrix(" ", cells=lambda row: MATRIX[row, :row]))


def node_lines(form):
    lines = []
    for number, name in enumerate(WORDS, start=1):
        module = 1 + (number > 3)
        lines.append(form.format(n=number, name=name, m=module, odd=number % 2) + "\n")
    return "".join(lines)


PARTITIONS = {
    "R membership": '"","x"\n' + node_lines('"{name}",{m}'),
    "R write.table": '"x"\n' + node_lines('"{name}" {m}'),
    "R data frame": '"node" "community"\n' + node_lines('"{n}" "{name}" {m}'),
    "MATLAB writematrix": "1,1,1,2,2,2\n",
    "MATLAB writetable": "Name,Ci\n" + node_lines("{name},{m}"),
    "BIDS dseg": "index\tname\themisphere\tnetwork\tcolor\n"
    + node_lines("{n}\t{name}\t{odd}\tnet {m}\t#0{n}ff00"),
    "Gephi nodes": "Id,Label,timeset,Degree,modularity_class\n"
    + node_lines("{n},{name},,{odd},{m}"),
    "Cytoscape nodes": '"SUID","__mclCluster","name","selected","shared name"\n'
    + node_lines('"6{n}","{m}","{name}","false","{name}"'),
    "Cytoscape attributes": "cluster (class=Integer)\n" + node_lines("{name} = {m}"),
    "BrainNet node": "# six regions\n" + node_lines("-{n}.5\t{n}.25\t4.5\t{m}\t2\t{name}"),
    "Infomap tree": "# path flow name node_id\n" + node_lines('{m}:{n} 0.1{n} "{name}" {n}'),
    "title and units": "Nodes,,\nname,module,degree\n,,links\n" + node_lines("{name},{m},{odd}"),
    "MCL": "a\tb\tc\nd\te\tf\n",
    "named modules": "front: a b c\nback: d e f\n",
    "modules in columns": "front,back\na,d\nb,e\nc,f\n",
    "labels with spaces": node_lines("{name} network {m}"),
    "d3": '{"nodes": [' + node_lines('{{"id": "{name}", "group": {m}}},')[:-2] + '], "links": []}',
}


@pytest.mark.parametrize("tool", PARTITIONS)
def test_known_modules(tool):
    Path("part").write_text(PARTITIONS[tool])
    membership = read(edge_lines("{a},{b}"), partition="part").network.membership
    assert membership.tolist() in ([0, 0, 0, 1, 1, 1], [1, 1, 1, 0, 0, 0])


def test_an_atlas_gives_a_row_to_each_node_of_a_matrix():
    Path("part").write_text("code,name,lobe\n" + node_lines("20{n}1,{name},lobe{m}"))
    assert read(matrix(","), partition="part").network.membership.tolist() == [0, 0, 0, 1, 1, 1]


def test_attribute_picks_among_columns():
    Path("part").write_text("name,yeo7,yeo17\n" + node_lines("{name},{m},{odd}"))
    with pytest.raises(AmbiguousInput, match="--attribute 'yeo7' or 'yeo17'"):
        read(edge_lines("{a},{b}"), partition="part")
    reading = read(edge_lines("{a},{b}"), partition="part", attribute="yeo17")
    assert reading.network.membership.tolist() == [1, 0, 1, 0, 1, 0]


NOT_PARTITIONS = {
    "FreeSurfer colours": "#No. Label Name: R G B A\n" + node_lines("{n} {name} 1{n}0 2{n} {m}0 0"),
    "FSL lut": node_lines("{n} 0.{n} 0.{m} 0.5 {name}"),
    "list of names": node_lines("{n} {name}"),
    "centralities": node_lines("{name},0.{n}"),
    "overlapping modules": node_lines("{name},{m}") + "a,2\n",
    "one label too few": "module\n1\n1\n1\n2\n2\n",
    "other names": "name,module\n" + node_lines("x{name},{m}"),
    "names in capitals": "id,name,module\n1,F,2\n2,E,2\n3,D,2\n4,C,1\n5,B,1\n6,A,1\n",
}


@pytest.mark.parametrize("content", NOT_PARTITIONS)
def test_a_file_without_clear_modules_is_refused(content):
    Path("part").write_text(NOT_PARTITIONS[content])
    with pytest.raises(InputError, match="'part'"):
        read(edge_lines("{a},{b}"), partition="part")


VALUES = np.random.default_rng(2).normal(0, 9, (12, 3)).round(3)


def sample_lines(form):
    lines = []
    for row, values in enumerate(VALUES):
        fields = {"n": row + 1, "t": row / 250, "epoch": row // 6, "within": row % 6 / 250}
        lines.append(form.format(*values, **fields) + "\n")
    return "".join(lines)


SERIES = {
    "R write.csv": '"","V1","V2","V3"\n' + sample_lines('"{n}",{},{},{}'),
    "R write.table": '"Fz" "Cz" "Pz"\n' + sample_lines('"{n}" {} {} {}'),
    "MATLAB timetable": "Time,Fz,Cz,Pz\n" + sample_lines("{t} sec,{},{},{}"),
    "FSL fslmeants": sample_lines("{} {} {} "),
    "FSL VEST": "/NumWaves 3\n/NumPoints 12\n/PPheights 1.5 2.5\n/Matrix\n"
    + sample_lines("{}\t{}\t{}\t"),
    "AFNI 3dROIstats": "File\tSub-brick\tMean_1\tMean_2\tMean_3\n"
    + sample_lines("rest+tlrc\t{n}[?]\t{}\t{}\t{}"),
    "AFNI 3dROIstats, no labels": "File\tSub-brick\tMean_1\tMean_2\tMean_3\n"
    + sample_lines("rest+tlrc\t{n}\t{}\t{}\t{}"),
    "FreeSurfer codes": "1001 1002 1003\n" + sample_lines("{} {} {}"),
    "EEGLAB export": "Time\tFz\tCz\tPz\t\n" + sample_lines("{t}\t{}\t{}\t{}\t"),
    "Muse": "timestamps,TP9,AF7,AF8\n" + sample_lines("16000000{n:02}.5,{},{},{}"),
}


def read_channels(text):
    Path("series").write_text(text)
    return read_series("series").channels


@pytest.mark.parametrize("tool", SERIES)
def test_series(tool):
    assert [channel.values.tolist() for channel in read_channels(SERIES[tool])] == VALUES.T.tolist()


@pytest.mark.parametrize(
    "text",
    [
        "time,condition,epoch,Fz,Cz,Pz\n" + sample_lines("{within},1,{epoch},{},{},{}"),
        "time,Fz,Cz,Pz\n" + sample_lines("{within},{},{},{}"),
        "time,condition,epoch,Fz,Cz,Pz\n"
        + sample_lines("{within},rest,{epoch},{},{},{}").replace("0.0,rest", ",Rest", 1),
    ],
    ids=["numbered", "time starts again", "typing errors"],
)
def test_epochs_are_not_joined(text):
    channels = read_channels(text)
    assert [channel.trial for channel in channels] == [0, 0, 0, 1, 1, 1]
    assert channels[4].values.tolist() == VALUES[6:, 1].tolist()


def test_an_edge_list_is_not_taken_for_a_series():
    with pytest.raises(AmbiguousInput, match="--time"):
        read_channels("source,target,weight\n" + edge_lines("{a},{b},{w}") * 10)


@pytest.mark.parametrize("line", ["%Sample Rate = 250 Hz", "# fs: 0.25 kHz", "Sampling rate,250"])
def test_a_stated_rate_is_kept(line):
    channels = read_channels(f"{line}\nFz,Cz,Pz\n" + sample_lines("{},{},{}"))
    assert [channel.rate for channel in channels] == [250] * 3
