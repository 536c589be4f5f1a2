"""Which column of recorded cases is which test, and what its cells may say."""

import datetime

import openpyxl
import pytest

from ssclass_exact import InputError, InputWarning, Instance, Outcome, Test
from ssclass_exact.formats.records.cases import load_cases
from ssclass_exact.formats.tables.reading import Reading

pytestmark = pytest.mark.filterwarnings("error::ssclass_exact.InputWarning")


@pytest.fixture
def cases(tmp_path):
    def cases(text, *names, unweighted=()):
        tests = [Test(name, 0.5, 1, int(name in names)) for name in (*names, *unweighted)]
        (tmp_path / "cases.csv").write_text(text, "utf-8")
        return load_cases(tmp_path / "cases.csv", Instance(tests, [1]))

    return cases


@pytest.mark.parametrize(
    ("test", "column"),
    [
        ("age>=65", "age<65"),
        ("age>=65", "age>65"),
        ("age>=65", "age 65"),
        ("HER2+", "HER2-"),
        ("Rh(+)", "Rh(-)"),
        ("Rh", "Rh-"),
        ("excess<-2", "excess<2"),
        ("delta -1", "delta 1"),
        ("pH>7.4", "pH>74"),
        ("pH>7,4", "pH>74"),
        ("dose>.5", "dose>5"),
        ("stage 1-2", "stage 12"),
        ("stage 1 2", "stage 12"),
        ("age [40,50)", "age (40,50]"),
        ("smoker", "!smoker"),
        ("a&b", "a|b"),
        ("काम", "कीम"),
    ],
)
def test_a_name_with_other_signs_or_digits_is_another_name(cases, test, column):
    for name, heading in ((test, column), (column, test)):
        with pytest.raises(InputError, match="no column for"):
            cases(f'case,"{heading}",x\nyoung,1,0\n', name, "x")


def test_the_near_miss_is_named(cases):
    with pytest.raises(InputError, match="'age<65' differs in its signs or digits"):
        cases("case,age<65,x\nyoung,1,0\n", "age>=65", "x")


@pytest.mark.parametrize(
    ("test", "column"),
    [("age>=65", "AGE ≥ 65"), ("chest_pain", "ChestPain"), ("x<-1", "X < −1"), ("é", "e\u0301")],
)
def test_case_and_spacing_make_no_difference(cases, test, column):
    assert cases(f"{column}\n1\n", test)[0].outcomes == {0: True}


@pytest.mark.parametrize(
    ("test", "column"),
    [("x_ray", "X-ray"), ("chest pain", "chest.pain"), ("smoker", "Smoker?"), ("pump#1", "pump 1")],
)
def test_other_punctuation_is_read_with_a_warning(cases, test, column):
    with pytest.warns(InputWarning, match="is read as the test"):
        assert cases(f"{column}\n1\n", test)[0].outcomes == {0: True}


def test_one_tests_column_is_not_taken_for_another(cases):
    with pytest.raises(InputError, match="no column for 'a'"):
        cases("A,b\n1,1\n", "a", "b", unweighted=["A"])


def test_f_is_false_only_where_the_table_shows_it(cases):
    with pytest.raises(InputError, match="row 2, column 2.*false, female or failed"):
        cases("case,sex,bp\np1,F,1\np2,F,0\n", "sex", "bp")
    assert [case.outcomes for case in cases("a\nF\nT\n", "a")] == [{0: False}, {0: True}]
    with pytest.warns(InputWarning, match="F in the column 'sex' is read as false"):
        assert cases("sex,bp\nF,T\n", "sex", "bp")[0].outcomes == {0: False, 1: True}


def test_a_closing_row_of_totals_is_warned_of(cases):
    assert len(cases("id,fever\nMax,1\nAnn,0\n", "fever")) == 2
    with pytest.warns(InputWarning, match="row 4: 'Total' is read as a case"):
        cases("id,fever\nMax,1\nAnn,0\nTotal,1\n", "fever")


def test_a_lone_f_is_warned_of(ssclass):
    assert "read as false" in ssclass("next wells.json --observed malignancy=F").stderr


@pytest.mark.parametrize("blank", ["", "NaN", "<NA>", "#N/A", "NULL", "None", "n/a", ".", "\\N"])
def test_a_blank_is_not_recorded(cases, blank):
    assert cases(f"a,b\n{blank},1\n", "a", "b")[0].outcomes == {1: True}


def test_a_case_keeps_its_name_as_typed(cases):
    names = ["00042", "2024-01-02", "#12", "1.50", "NA"]
    found = cases("id,a\n" + "".join(f"{name},1\n" for name in names), "a")
    assert [case.name for case in found] == names


def test_an_unused_column_of_numbers_is_named(cases):
    with pytest.warns(InputWarning, match="cases.csv: the column 'times' is not used"):
        cases("id,a,b,times,ward\n1,1,1,30,east\n", "a", unweighted=["b"])


@pytest.fixture
def bands(tmp_path):
    """The band of each cell of the column x, or None where it is not recorded."""

    def bands(content, *names, chances=None, decimal=None):
        chances = chances or [f"1/{len(names)}"] * len(names)
        outcomes = map(Outcome, names, chances, range(len(names)))
        card = Instance([Test("x", cost=1, outcomes=outcomes)], [1])
        if isinstance(content, str):
            (path := tmp_path / "cases.csv").write_text(content, "utf-8")
        else:
            (book := openpyxl.Workbook()).active.append(["id", "x"])
            for row, (value, number_format) in enumerate(content, start=2):
                book.active.append([row, value])
                book.active.cell(row, 2).number_format = number_format
            book.save(path := tmp_path / "cases.xlsx")
        found = load_cases(path, card, Reading(decimal=decimal))
        return [names[case.outcomes[0]] if case.outcomes else None for case in found]

    return bands


def test_an_empty_cell_is_the_missing_band_if_there_is_one(bands):
    table = "id,x\n1,\n2,NA\n3,None\n4,own\n"
    assert bands(table, "own", "rent") == [None, None, None, "own"]
    assert bands(table, "own", "rent%,%missing") == ["rent%,%missing"] * 3 + ["own"]
    assert bands(table, "own", "['None']", "Missing") == ["Missing", "Missing", "['None']", "own"]


def test_raw_numbers_follow_the_tables_decimal_mark(bands):
    assert bands("id;x\n1;1,5\n2;2,250\n3;1.250,5\n", "<2", "[2, 3)", ">=3") == [
        "<2",
        "[2, 3)",
        ">=3",
    ]
    for table in ("id;x\n1;1.250\n", 'id,x\n1,"1,250"\n'):
        with pytest.raises(InputError, match="row 2, column 2.*could be 1250 or 1.25"):
            bands(table, "<2", ">=2")
    assert bands("id;x\n1;1.250\n", "<2", ">=2", decimal="comma") == [">=2"]


def test_every_value_without_a_band_is_named(bands):
    with pytest.raises(InputError) as error:
        bands("id,x\n1,2.5\n2,1-Feb\n3,2.5\n4,4\n", "0", "1-2", "3-4", "4+")
    expected = ["'2.5' is in no band", "'1-Feb' is a date", "'2.5' is in no", "more than one band"]
    for row, (problem, words) in enumerate(zip(error.value.problems, expected, strict=True), 2):
        assert f"row {row}, column 2 ('x')" in problem
        assert words in problem


def test_a_workbook_gives_its_stored_numbers(bands):
    assert bands([(1.96, "0.0"), (0.35, "0%"), (2, "0")], "<2", ">=2") == ["<2", "<2", ">=2"]
    assert bands([(0.35, "0%"), (0.05, "0%")], "<10%", ">=10%") == [">=10%", "<10%"]
    assert bands([(7, "000"), (7, "0")], "['007']", "['7']") == ["['007']", "['7']"]
    with pytest.raises(InputError, match="the spreadsheet made it the date"):
        bands([(datetime.date(2026, 1, 2), "d-mmm")], "0", "1-2", "otherwise")


OPTBINNING = ("(-inf, 0.12)", "[0.12, inf)", "Special", "Missing")


def test_special_codes_that_the_card_omits_are_warned_of(bands):
    with pytest.warns(InputWarning, match="which codes 'Special' stands for"):
        bands("x\n-999\n", *OPTBINNING)
    assert bands("x\n-999\n", *OPTBINNING, chances=[0.5, 0.5, 0, 0]) == [OPTBINNING[0]]
    assert bands("x\nSpecial\n", *OPTBINNING) == ["Special"]
    assert bands("x\n-999\n", *OPTBINNING[:2], "-999, -998", "Missing") == ["-999, -998"]


def test_a_value_within_the_rounding_of_an_end_is_warned_of(bands):
    never_special = [0.5, 0.5, 0, 0]
    with pytest.warns(InputWarning, match="0.12 may be on the wrong side of a band's end"):
        bands("x\n0.12\n", *OPTBINNING, chances=never_special)
    assert bands("x\n0.11\n0.13\n", *OPTBINNING, chances=never_special) == list(OPTBINNING[:2])


def test_ones_and_zeros_under_one_condition_are_warned_of(bands):
    with pytest.warns(InputWarning, match="if they mean yes and no, write '>=65', 'otherwise'"):
        bands("x\n1\n0\n", ">=65", "otherwise")
    assert bands("x\n1\n0\n", ">=1", "otherwise") == [">=1", "otherwise"]
    assert bands("x\n1\n2\n", ">=2", "otherwise") == ["otherwise", ">=2"]
