import pytest

from optimizer.co_mps import Jobs, read_jobs, read_orlib
from optimizer.core.text_files import FileError

PLAIN = "name,duration,weight,due\nCafé,8,4,10\nB,4.5,5,18\n"
JOBS = Jobs((8, 4.5), (4, 5), (10, 18), ("Café", "B"))


@pytest.fixture
def saved(tmp_path):
    def save(text, encoding="utf-8"):
        path = tmp_path / "jobs.txt"
        path.write_bytes(text.encode(encoding))
        return path

    return save


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (PLAIN, "utf-8"),
        (PLAIN.replace("\n", "\r\n"), "utf-8-sig"),
        (PLAIN.replace(",", "\t"), "utf-16"),
        (PLAIN, "utf-16-le"),
        (PLAIN.replace(",", ";").replace(".", ","), "utf-8"),
        ("Monday's jobs,,,\n\n" + PLAIN + ",,,\n", "utf-8"),
        ('"Due date",Job,Processing time (min),Note,W\n10,Café,8,"a, b",4\n18, B ,4.5,,5', "utf-8"),
    ],
)
def test_a_csv_is_read_however_it_was_saved(saved, text, encoding):
    assert read_jobs(saved(text, encoding)) == JOBS


def test_a_legacy_encoding_is_read_with_a_warning(saved):
    with pytest.warns(UserWarning, match="read as Windows-1252"):
        assert read_jobs(saved(PLAIN, "cp1252")) == JOBS


def test_weights_and_names_may_be_left_out(saved):
    assert read_jobs(saved("duration,due\n3,4\n")) == Jobs((3,), (1,), (4,))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no line has the headings"),
        ("1 2 3\n", "OR-Library file needs its size"),
        ("PK\3\4\0\0", "not plain text"),
        ("duration,due\n", "There must be jobs"),
        ("duration,due,wieght\n1,2,3", "line 1: .*'wieght' is not a known heading"),
        ("duration,due,due date\n1,2,3", "line 1: two columns give the due"),
        ("duration,due\n1,2\n\n1,soon", "line 4: 'soon' is not a number"),
        ("duration,due\nnan,2", "line 2: 'nan' is not a number"),
        (PLAIN + "Total,12.5,9,28", "line 4: this looks like a row of totals"),
        ("duration,due\n1", "line 2: the due is missing"),
        ("duration,due\n1,5,2", "line 2: there are more cells"),
        ("duration,due\n-1,2", "line 2: the duration cannot be negative"),
        ('duration,due\n1,"1,200"', "line 2: '1,200' could be thousands or a fraction"),
        ("duration;due\n1;1.200", "line 2: '1.200' could be thousands or a fraction"),
        ('duration,due,name\n1,2,"A\n3,4,B', "line 2: a quotation mark is never closed"),
    ],
)
def test_a_bad_csv_is_named_with_its_line(saved, text, message):
    with pytest.raises(FileError, match=f"jobs.txt.*{message}"):
        read_jobs(saved(text))


def test_orlib_instances_run_on_across_lines(saved):
    assert read_orlib(saved(" 1 2 3\n4 5 6 7\n 8 9 10 11 12\n"), 2) == (
        Jobs((1, 2), (3, 4), (5, 6)),
        Jobs((7, 8), (9, 10), (11, 12)),
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "its 0 numbers"),
        ("1 2 3 4", "its 4 numbers do not make whole instances of 1 jobs"),
        ("1 2\nx", "line 2: 'x' is not a number"),
        ("1 2 3 1 -2 3", "instance 2: The weight of job 1"),
    ],
)
def test_a_bad_orlib_file_is_named(saved, text, message):
    with pytest.raises(FileError, match=message):
        read_orlib(saved(text), 1)


def test_a_size_that_divides_the_file_but_contradicts_its_name_is_warned_of(tmp_path):
    path = tmp_path / "wt2.txt"
    path.write_text("1 2 3 4 5 6")
    with pytest.warns(UserWarning, match="suggests 2 jobs"):
        read_orlib(path, 1)
