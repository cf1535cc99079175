import pytest

from optimizer.core.text_files import FileError
from optimizer.tsp_mps import read_tsplib

TABLE = [[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]]
POINTS = (
    "TYPE: TSP\nDIMENSION: 2\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3 4\nEOF\n"
)
EXPLICIT = (
    "NAME : four\nDIMENSION : 4\nEDGE_WEIGHT_TYPE : EXPLICIT\nEDGE_WEIGHT_FORMAT : {}\n"
    "EDGE_WEIGHT_SECTION\n{}\nDISPLAY_DATA_SECTION\n1 0 0\n"
)


@pytest.fixture
def read(tmp_path):
    def save_and_read(text):
        (tmp_path / "trip.tsp").write_text(text)
        return read_tsplib(tmp_path / "trip.tsp").tolist()

    return save_and_read


@pytest.mark.parametrize(
    ("layout", "numbers"),
    [
        ("FULL_MATRIX", "0 1 2 3 1 0 4 5\n2 4 0 6 3 5 6 9999"),
        ("UPPER_ROW", "1 2 3\n4 5\n6"),
        ("LOWER_ROW", "1 2 4 3 5 6"),
        ("UPPER_COL", "1 2 4 3 5 6"),
        ("LOWER_COL", "1 2 3 4 5 6"),
        ("UPPER_DIAG_ROW", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_ROW", "0 1 0 2 4 0 3 5 6 0"),
        ("UPPER_DIAG_COL", "0 1 0 2 4 0 3 5 6 0"),
        ("LOWER_DIAG_COL", "0 1 2 3 0 4 5 0 6 0"),
    ],
)
def test_every_explicit_layout(read, layout, numbers):
    assert read(EXPLICIT.format(layout, numbers)) == TABLE


@pytest.mark.parametrize(
    ("kind", "point", "distance"),
    [
        ("EUC_2D", "1.5 2", 3),  # a half rounds up
        ("EUC_2D", "1e0 1", 1),
        ("CEIL_2D", "1 1", 2),
        ("ATT", "10 0", 4),
        ("ATT", "30 10", 10),
        ("GEO", "0 1", 112),  # a degree is 111.3 km, and TSPLIB adds 1 before it truncates
        ("GEO", "-0.30 0", 56),  # 30 minutes
    ],
)
def test_every_metric(read, kind, point, distance):
    text = POINTS.replace("EUC_2D", kind).replace("3 4", point)
    assert read(text) == [[0, distance], [distance, 0]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "there is no DIMENSION"),
        (POINTS.replace(": TSP", ": ATSP"), "line 1: TYPE 'ATSP' is not supported"),
        (POINTS.replace("EUC_2D", "XRAY1"), "line 3: EDGE_WEIGHT_TYPE 'XRAY1' is not supported"),
        (POINTS.replace(": 2", ": 99999999"), "line 2: DIMENSION must be a whole number from 1"),
        (POINTS.replace(": 2", ": 3"), "city 3 of 3 has no coordinates"),
        (POINTS.replace("2 3 4", "1 3 4"), "line 6: city 1 is given twice"),
        (POINTS.replace("2 3 4", "0 3 4"), "line 6: city 0 is not one of 1 to 2"),
        (POINTS.replace("3 4", "3"), "line 6: a city needs its number and two coordinates"),
        (POINTS.replace("3 4", "3 nan"), "line 6: 'nan' is not a number"),
        (POINTS.replace("3 4", "3 1e300"), "city 1 to city 2 is not a number within"),
        (POINTS.replace("EOF", "DIMENSION: 2"), "line 7: DIMENSION is given twice"),
        (POINTS.replace("EOF", "FIXED_EDGES_SECTION\n1 2"), "line 7: fixed edges"),
        (EXPLICIT.format("UPPER_ROW", "1 2 3"), "line 5: UPPER_ROW for 4 cities has 6 distances"),
        (EXPLICIT.format("FULL_MATRIX", "1 2 3 4 " * 4), "differs from the distance back"),
    ],
)
def test_a_bad_file_is_named_with_its_line(read, text, message):
    with pytest.raises(FileError, match=f"trip.tsp.*{message}"):
        read(text)
