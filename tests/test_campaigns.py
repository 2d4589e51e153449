import shutil
import tracemalloc
import warnings
from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose

from fourbar import experiment
from fourbar.experiment import campaign

pytestmark = pytest.mark.filterwarnings("error::fourbar.experiment.DataWarning")


def write(path, rpm, size, spike=False, rows=2000):
    """Ten turns of 1 + size·sin φ, a torque that does not show how many humps make a turn."""
    turns = np.arange(rows) * 10 / rows
    torque = 1 + size * np.sin(2 * np.pi * turns)
    torque[700] += 99 * spike
    path.parent.mkdir(exist_ok=True)
    np.savetxt(path, np.c_[turns * 60 / rpm, torque], "%.6f", ",", header="t,M (Nm)", comments="")


@pytest.fixture
def plan(tmp_path):
    write(tmp_path / "raw/a.csv", 85, 3)
    write(tmp_path / "raw/b.csv", 126, 5)
    return tmp_path / "plan.csv"


@pytest.mark.parametrize("heading", ["record", "File", "Data file", "File path", "Файл", "запись"])
def test_records_give_the_four_responses(plan, heading):
    plan.write_text(f"r_mm,n_rpm,{heading}\n65,90,raw/a.csv\n80,120,raw\\b.csv\n", "utf-8")
    table = experiment.read_plan(plan)
    assert list(table) == ["r_mm", "n_rpm", "mean_positive", "mean_negative", "maximum", "minimum"]
    size = np.array([3, 5])
    zero = np.arcsin(1 / size)
    up, down = (1 + 2 * size * np.cos(zero) / (2 * zero + side * np.pi) for side in (1, -1))
    assert_allclose(table.T, [[65, 80], [90, 120], up, down, 1 + size, 1 - size], rtol=0.01)


def test_each_record_keeps_its_speed_and_warnings(plan):
    write(plan.parent / "raw/b.csv", 126, 5, spike=True)
    plan.write_text("r_mm,n_rpm,block,file,Power\n65,90,1,raw/a.csv,7\n80,120,2,raw\\b.csv,8\n")
    calls = []
    with pytest.warns(experiment.DataWarning, match="^b.csv: a spike") as caught:
        found = campaign.read_campaign(plan, sign=-1, progress=lambda *call: calls.append(call))
    assert calls == [(1, 2, "raw/a.csv"), (2, 2, "raw\\b.csv")]
    assert [(r.file, r.r_mm, r.n_rpm) for r in found.records] == [
        ("raw/a.csv", 65, 90),
        ("raw\\b.csv", 80, 120),
    ]
    assert_allclose([record.reduction.rpm for record in found.records], [85, 126], rtol=1e-4)
    assert [record.warnings for record in found.records] == [(), (str(caught[0].message),)]
    assert_allclose(found.plan[["maximum", "Power"]], [[2, 7], [4, 8]], rtol=1e-3)
    assert found.plan.index.tolist() == [1, 2]


def test_repeats_across(plan):
    plan.write_text("r_mm,n_rpm,file 1,file 2\n65,104,raw/a.csv,raw/b.csv\n")
    assert_allclose(experiment.read_plan(plan).maximum, [4, 6], rtol=1e-3)


def test_all_bad_records_are_reported_at_once(plan):
    (plan.parent / "c.csv").write_text("t,M\n0,1\n1,oops\n2,3\n")
    rows = "65,90,gone.csv\n65,90,raw/a.csv\n65,90,c.csv\n65,300,raw/b.csv\n"
    plan.write_text(f"r_mm,n_rpm,record\n{rows}")
    causes = "3 of 4 .*\n.*line 2: .*gone.csv: no such file; paths are relative.*\n"
    causes += ".*line 4: .*oops.*\n.*line 5: .*300 rpm"
    with pytest.raises(experiment.DataError, match=causes):
        experiment.read_plan(plan)


def test_the_users_columns_reach_the_reader(plan, monkeypatch):
    given = []

    def read_trace(path, **options):
        given.append(options)
        return experiment.read_trace(path)

    monkeypatch.setattr(campaign, "read_trace", read_trace)
    plan.write_text("r_mm,n_rpm,record\n65,90,raw/a.csv\n")
    campaign.read_campaign(plan, time=None, torque=2)
    assert given == [{"time": None, "torque": 2}]


@pytest.mark.parametrize(
    ("rows", "doubt", "maximum"),
    [
        ("65,90,gone.csv,9", "no file under 'record'", 9),
        ("65,90,raw/a.csv,9", "replace its own maximum", 4),
        ("65,90,raw/a.csv,\n65,90,raw\\a.csv,", "a.csv is named 2 times", 4),
    ],
)
def test_a_doubtful_plan_warns(plan, rows, doubt, maximum):
    plan.write_text(f"r_mm,n_rpm,record,maximum\n{rows}\n")
    with pytest.warns(experiment.DataWarning, match=doubt):
        assert experiment.read_plan(plan).maximum[0] == pytest.approx(maximum, rel=1e-3)


def test_a_plan_of_numbers_has_no_records(plan):
    plan.write_text("record,r_mm,n_rpm,y\n1,65,90,2.5\n")
    found = campaign.read_campaign(plan)
    assert (found.records, found.plan.to_numpy().tolist()) == ((), [[65, 90, 2.5]])


def test_many_records_take_no_more_memory_than_two(plan):
    peaks = []
    for number in range(8):
        write(plan.parent / f"{number}.csv", 90, 3, rows=8000)
    for count in (2, 8):
        plan.write_text("r_mm,n_rpm,file\n" + "".join(f"65,90,{n}.csv\n" for n in range(count)))
        tracemalloc.start()
        experiment.read_plan(plan)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.1 * peaks[0]


def test_the_only_column_beside_the_records_may_be_a_factor(plan):
    rows = ["r_mm,n_rpm,charge,record"]
    for number, (crank, rpm, charge) in enumerate(product([65, 95], [90, 150], [6, 14])):
        write(plan.parent / f"{number}.csv", rpm, 3, rows=800)
        rows.append(f"{crank},{rpm},{charge},{number}.csv")
    plan.write_text("\n".join(rows))
    assert experiment.read_plan(plan).attrs["factors"] == ["r_mm", "n_rpm", "charge"]


def test_a_warning_that_is_not_about_the_data_is_passed_on(plan, monkeypatch):
    def read_trace(path, **options):
        warnings.warn("an old format", FutureWarning, stacklevel=2)
        return experiment.read_trace(path)

    monkeypatch.setattr(campaign, "read_trace", read_trace)
    plan.write_text("r_mm,n_rpm,record\n65,90,raw/a.csv\n")
    with pytest.warns(FutureWarning, match="an old format"):
        assert campaign.read_campaign(plan).records[0].warnings == ()


def test_a_missing_record_is_an_error_even_beside_typed_numbers(plan):
    plan.write_text("r_mm,n_rpm,power,record\n65,90,7.5,raw/a.csv\n80,120,9.5,raw/lost.csv\n")
    with pytest.raises(experiment.DataError, match=r"lost\.csv"):
        experiment.read_plan(plan)


@pytest.mark.parametrize("levels", [",120", "80,"])
def test_a_record_needs_its_crank_and_its_speed(plan, levels):
    plan.write_text(f"r_mm,n_rpm,record\n65,90,raw/a.csv\n{levels},raw/b.csv\n")
    with pytest.raises(experiment.DataError, match=r"b\.csv: no value for its crank"):
        experiment.read_plan(plan)


def test_a_constant_column_beside_the_records_is_no_response(plan):
    runs = product((65, 80), [(90, "a"), (120, "b")])
    rows = "".join(f"{r_mm},{rpm},20.5,raw/{name}{r_mm}.csv\n" for r_mm, (rpm, name) in runs)
    for name, r_mm in product("ab", (65, 80)):
        shutil.copy(plan.parent / f"raw/{name}.csv", plan.parent / f"raw/{name}{r_mm}.csv")
    plan.write_text("r_mm,n_rpm,room,record\n" + rows)
    assert experiment.read_plan(plan).attrs["unused"] == ["room"]
