from dataclasses import replace
from io import BytesIO
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from matplotlib.text import Text
from PIL import Image
from pypdf import PdfReader

from engine.base.settings import Settings
from engine.version import VERSION
from tests.tui.figures import samples
from tui.figures.export import export_files
from tui.figures.kinds import Axis, Chart, Level, Mark, Series, Table
from tui.figures.picture.document import journal_style, lay_out
from tui.figures.picture.typesetting import Typesetter
from tui.figures.provenance import Provenance

PROVENANCE = Provenance(
    command=("modtui", "sweep", "--seed", "7"),
    settings=Settings({"seed": 7, "patterns": 5}),
    unfinished="the sweep is 40% done",
)


@pytest.fixture(autouse=True)
def _style():
    with journal_style():
        yield


def picture(figure, ending, title="Title", provenance=PROVENANCE):
    return BytesIO(export_files(figure, title, f"x.{ending}", provenance)[f"x.{ending}"])


def svg_texts(content):
    texts = ElementTree.parse(content).findall(".//{*}text")
    return ["".join(text.itertext()) for text in texts]


def plots_of(figure):
    return lay_out(figure, "", Typesetter()).figure.axes


@pytest.mark.parametrize("name", samples.ALL)
def test_every_kind_lies_within_a_page_of_one_or_two_columns(name):
    page = lay_out(samples.ALL[name], name, Typesetter())
    used = page.figure.get_tightbbox()
    assert page.size.width == (7.0 if name == "side by side" else 3.4)
    assert 0 <= used.x0 < used.x1 <= page.size.width
    assert 0 <= used.y0 < used.y1 <= page.size.height


def test_each_format_holds_its_provenance_and_says_that_it_is_unfinished():
    pdf = PdfReader(picture(samples.FAMILY, "pdf"))
    png = Image.open(picture(samples.FAMILY, "png"))
    svg = ElementTree.parse(picture(samples.FAMILY, "svg"))
    for description in (
        pdf.metadata.subject,
        png.text["Description"],
        svg.findtext(".//{*}description"),
    ):
        lines = description.splitlines()
        assert lines[:3] == ["command: modtui sweep --seed 7", "seed: 7", f"version: {VERSION}"]
        assert "unfinished: the sweep is 40% done" in lines
        assert "patterns = 5" in lines
    assert "Unfinished: the sweep is 40% done." in pdf.pages[0].extract_text()
    fonts = pdf.pages[0]["/Resources"]["/Font"].values()
    assert "/Type3" not in [font.get_object()["/Subtype"] for font in fonts]


@pytest.mark.parametrize("ending", ["pdf", "svg"])
def test_the_same_figure_gives_the_same_bytes_whatever_the_users_own_style(ending):
    first = picture(samples.BARS, ending).getvalue()
    with matplotlib.rc_context({"text.usetex": True, "font.size": 30}):
        assert picture(samples.BARS, ending).getvalue() == first


@pytest.mark.parametrize(
    ("plain", "typeset"),
    [
        ("recall (v_g)", "recall ($v_g$)"),
        ("links across r", "links across $r$"),
        ("τ_g p=4", r"$\tau_g$ $p$=4"),
        ("v_g.csv my_v_g a_b", "v_g.csv my_v_g a_b"),
        ("$x^2$ v_m", r"\$x^2\$ $v_m$"),
    ],
)
def test_only_listed_symbols_become_mathematics(plain, typeset):
    assert Typesetter().axis_label(plain) == typeset


def test_users_names_stay_text(capfd):
    names = [r"$\frac{$", "$x^2$", "_hidden", "<b>&", "r_c", "脑"]
    series = tuple(Series(name, [0, 1], [0, 1]) for name in names)
    chart = Chart(series, Axis(names[0]), Axis("y"), (Mark(0.5, names[1]),), names=("r_c",))
    assert set(names) <= set(svg_texts(picture(chart, "svg", title=names[0])))
    assert r"\u8111" in PdfReader(picture(chart, "pdf")).pages[0].extract_text()
    assert r"\x1b[2J" in svg_texts(picture(Table(("a",), [("\x1b[2J",)]), "svg"))
    assert capfd.readouterr() == ("", "")


def test_a_run_that_is_named_like_a_symbol_stays_text(tmp_path):
    (tmp_path / "r_c").mkdir()
    chart = Chart((Series("r_c", [0, 1], [0, 1]),), Axis("x"), Axis("y"))
    shown = Provenance(command=("modtui", "show", "r_c"))
    assert "r_c" in svg_texts(picture(chart, "svg", provenance=shown))
    assert "r_c" not in svg_texts(picture(chart, "svg"))


def test_a_band_reaches_one_error_each_way():
    chart = Chart((Series("", [0, 1], [5, 5], [2, 2]),), Axis("x"), Axis("y"))
    (band,) = plots_of(chart)[0].collections
    assert set(band.get_paths()[0].vertices[:, 1]) == {3, 7}


def test_the_cells_of_an_uneven_grid_reach_halfway_to_their_neighbours():
    (mesh,) = plots_of(samples.PHASES)[0].collections
    assert mesh.get_coordinates()[:, 0, 1].tolist() == pytest.approx([11.5, 6.5, 3, 1])


def test_a_close_up_is_an_inset_unless_it_would_cover_a_curve():
    bare = replace(samples.WITH_CLOSE_UP, strip=None)
    (plot,) = plots_of(bare)
    assert len(plot.child_axes) == 1
    everywhere = tuple(Series("", [0, 1], [y, y]) for y in np.linspace(0, 1, 9))
    assert len(plots_of(replace(bare, series=everywhere))) == 2


def test_the_legend_lies_above_the_data_and_names_the_level():
    (plot,) = plots_of(samples.PEAK)
    legend = plot.get_legend()
    assert legend.get_window_extent().y0 >= plot.bbox.y1
    assert "no modules" in map(Text.get_text, legend.get_texts())


def test_the_legend_of_a_family_has_each_colour_and_each_kind_of_line_once(cli):
    network = ("--nodes=256", "--modules=4", "--degree=50", "--r=0.1,0.5")
    cli.ok("sweep", *network, "--patterns=2:7:6", "--networks=1", "--export=family.svg")
    legend = ElementTree.parse("family.svg").find(".//{*}g[@id='legend_1']")
    # Mathematics is written letter by letter, with white space between the letters.
    labels = ["".join("".join(text.itertext()).split()) for text in legend.findall(".//{*}text")]
    assert labels[:6] == [f"p={patterns}" for patterns in range(2, 8)]
    assert [label.partition("(")[0] for label in labels[6:]] == ["recall", "modulerecall"]


@pytest.mark.parametrize("scale", ["linear", "sqrt", "log"])
@pytest.mark.parametrize("values", [[], [np.nan, np.inf], [0, -1e300, 1e300, 2], [3, 3]])
def test_no_numbers_can_break_a_picture(scale, values, recwarn):
    series = (Series("a", values, values, values),)
    chart = Chart(series, Axis("x", scale), Axis("y", scale), levels=(Level(np.nan, "none"),))
    assert "nan" not in " ".join(svg_texts(picture(chart, "svg")))
    assert [str(warning.message) for warning in recwarn] == []


def test_a_caption_breaks_between_its_items():
    caption = "T_c about 6.5; more runs would confirm it · paper 2.9 · eq. 5 11.8"
    chart = replace(samples.FAMILY, caption=caption)
    assert "eq. 5 11.8" in svg_texts(picture(chart, "svg"))


def test_a_table_has_true_minus_signs_but_keeps_the_hyphens_of_names():
    table = Table(("node", "z"), (("-1", -0.5),))
    texts = svg_texts(picture(table, "svg"))
    assert "-1" in texts
    assert any(text.startswith("−0.5") for text in texts)
