"""Which array of a file is the data, and what is taken from the arrays beside it."""

import h5py
import numpy as np
import pytest
import scipy.io

from engine import InputError, read_network, read_series
from engine.base.errors import AmbiguousInput
from engine.modules.params import InputParams
from engine.modules.subjects import read_subjects
from tests.engine.files.support import MATRIX, NAMES

SERIES = np.random.default_rng(1).normal(size=(40, 6))


def saved(**variables):
    scipy.io.savemat("a.mat", variables)
    return "a.mat"


def test_two_matrices_are_asked_about():
    with pytest.raises(AmbiguousInput, match="'mean' or 'stack'"):
        read_network(saved(mean=MATRIX, stack=np.dstack([MATRIX] * 3)))


def test_a_small_square_beside_unrelated_data_is_not_taken():
    with pytest.raises(AmbiguousInput, match="'transform' or 'bold'"):
        read_network(saved(transform=np.ones((4, 4)), bold=SERIES))


def test_coordinates_are_set_aside_with_a_note():
    recording = read_series(saved(coords=np.ones((6, 3)), bold=SERIES, TR=2.0))
    assert [channel.rate for channel in recording.channels] == [0.5] * 6
    assert "not used: variable 'coords'" in recording.notes


def test_where_one_network_is_needed_a_group_is_asked_about():
    path = saved(z=np.dstack([MATRIX, 2 * MATRIX]))
    with pytest.raises(AmbiguousInput, match=r"'z\.1' or 'z\.2'"):
        read_network(path)
    assert (read_network(path, variable="z.2").network.matrix().toarray() == 2 * MATRIX).all()
    with pytest.raises(InputError, match="slices 1 to 2, not 3"):
        read_network(path, variable="z.3")


def test_a_stack_with_no_clue_to_its_axes_is_asked_about():
    np.save("a.npy", np.stack([SERIES] * 3))
    with pytest.raises(AmbiguousInput, match="--stack 'first' or 'last'"):
        read_subjects("a.npy", InputParams())
    subjects = read_subjects("a.npy", InputParams(stack="first", series=True))
    assert [subject.series.tolist() for subject in subjects] == [SERIES.T.tolist()] * 3


def test_a_stated_direction_is_kept():
    assert read_network(saved(w=np.triu(MATRIX), directed=True)).network.directed
    assert not read_network(saved(w=np.triu(MATRIX))).network.directed


def test_names_are_taken_only_from_a_likely_list():
    others = list("vwxyz")
    assert read_network(saved(w=MATRIX, a=others, roi=NAMES)).network.names == tuple(NAMES)
    assert not read_network(saved(w=MATRIX, a=others, b=NAMES)).network.names
    assert not read_network(saved(w=MATRIX, subjects=others)).network.names


def test_each_subject_of_a_struct_array_has_its_own_names():
    rows = [("ann", MATRIX, NAMES), ("bob", MATRIX, NAMES[::-1])]
    path = saved(s=np.array(rows, [("id", object), ("sc", object), ("labels", object)]))
    subjects = read_subjects(path, InputParams())
    assert [subject.name for subject in subjects] == ["a.mat ann", "a.mat bob"]
    assert [list(subject.reading.network.names) for subject in subjects] == [NAMES, NAMES[::-1]]


def test_a_struct_array_of_matlab_7_3_is_a_group():
    with h5py.File("a.mat", "w") as file:
        references = []
        for number in (1, 2):
            dataset = file.create_dataset(f"#refs#/{number}", data=number * np.triu(MATRIX).T)
            dataset.attrs["MATLAB_class"] = np.bytes_("double")
            references.append([dataset.ref])
        file.create_dataset("s/sc", data=references, dtype=h5py.ref_dtype)
        file["s"].attrs["MATLAB_class"] = np.bytes_("struct")
    subjects = read_subjects("a.mat", InputParams(direction="directed"))
    assert [subject.name for subject in subjects] == ["a.mat s.1.sc", "a.mat s.2.sc"]
    assert (subjects[1].reading.network.matrix().toarray() == 2 * np.triu(MATRIX)).all()


def test_hdf5_links_lead_neither_out_of_the_file_nor_round_in_circles():
    with h5py.File("other.h5", "w") as file:
        file["w"] = MATRIX
    with h5py.File("a.h5", "w") as file:
        file["w"] = h5py.ExternalLink("other.h5", "w")
    with pytest.raises(InputError, match="no array"):
        read_network("a.h5")
    with h5py.File("a.h5", "w") as file:
        file["loop"] = file["/"]
    with pytest.raises(InputError, match="over 30 deep"):
        read_network("a.h5")


def test_an_hdf5_array_is_refused_by_its_stated_size():
    with h5py.File("a.h5", "w") as file:
        file.create_dataset("w", shape=(10**6, 10**6), dtype=float, chunks=(8, 8))
    with pytest.raises(InputError, match="512 MiB"):
        read_network("a.h5")


def test_connectivity_with_further_targets_gives_its_square_part():
    wide = np.c_[MATRIX, np.ones((5, 2))]
    assert (read_network(saved(Z=wide)).network.matrix().toarray() == MATRIX).all()

    # Names decide even where the matrix is not symmetric, and the other targets come first.
    directed = np.triu(MATRIX) + 2 * np.tril(MATRIX)
    stack = np.dstack([np.c_[np.ones((5, 2)), directed]] * 3)
    path = saved(Z=stack, names=NAMES, names2=["GM", "WM", *NAMES])
    reading = read_network(path, variable="Z.2")
    assert (reading.network.matrix().toarray() == directed).all()
    assert reading.network.names == tuple(NAMES)
    assert "only the square part is used, without 2 columns: 'GM' and 'WM'" in reading.notes
