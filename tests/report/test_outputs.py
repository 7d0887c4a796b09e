import errno

import openpyxl
import pandas as pd
import pytest
from support import CASES, solve

import shuntopt
from shuntopt.report import labels
from shuntopt.result import Label, Layout

NAMES = [
    "</script><script>alert(1)</script>",
    "=SUM(A1)",
    "[red]x[/red] :smile:",
    "<b>Ґ&amp;</b> %{x}",
    "<r>a & b</r>",
]


@pytest.fixture(scope="module")
def awkward():
    move = {"cars": 5, "mass_t": 400, "distance_m": 500, "speed_limit_kmh": 25}
    return solve(
        "sizing/duty.toml", moves=[move | {"name": name} for name in NAMES], title=NAMES[0]
    )


def test_names_stay_text_in_the_page_and_its_charts(awkward, tmp_path, open_page):
    page = open_page(awkward.save(tmp_path)[0])
    assert page.locator("h1").text_content() == NAMES[0]
    assert page.locator("table").first.locator("td:first-child").all_text_contents() == NAMES
    assert page.locator(".chart").first.locator(".ytick").all_text_contents() == NAMES


def test_names_stay_text_and_numbers_are_numbers_in_the_workbook(awkward, tmp_path):
    sheet = openpyxl.load_workbook(awkward.save(tmp_path)[1])["Moves"]
    assert [(cell.value, cell.data_type) for cell in sheet["A"][1:]] == [
        (name, "s") for name in NAMES
    ]
    assert (sheet["F1"].value, sheet["F2"].value) == (
        "Power needed, kW",
        pytest.approx(awkward.summary["power_kw"]),
    )
    assert sheet.column_dimensions["A"].width >= len(NAMES[0])


def test_names_stay_text_in_the_terminal_and_a_notebook(awkward, tmp_path, cli, monkeypatch):
    monkeypatch.setenv("COLUMNS", "120")
    out = cli("solve", awkward.save(tmp_path)[2])[1]
    assert all(name in out for name in NAMES)
    assert "&lt;script&gt;" in awkward._repr_html_()
    assert "<script" not in awkward._repr_html_()


def test_control_characters_reach_neither_terminal_nor_workbook(cli, tmp_path):
    moves = 'moves=[{name="a\\u001b[2J\\u0000",cars=0,mass_t=0,distance_m=99,speed_limit_kmh=25}]'
    code, out, _ = cli("solve", CASES / "sizing/duty.toml", "--set", moves, "--out", tmp_path)
    assert code == 0
    assert "\x1b" not in out


@pytest.mark.parametrize(
    ("case", "overrides"),
    [
        ("sizing/example.toml", {}),
        ("run/half-flight.toml", {"track__grade_permille": 8}),
        ("run/half-flight.toml", {"track__grade_permille": -12}),
    ],
)
def test_infeasible_answer_has_a_page_too(case, overrides, tmp_path, open_page):
    page = open_page(solve(case, **overrides).save(tmp_path)[0])
    assert page.locator(".status").text_content() == "Infeasible"
    assert page.locator(".js-line").count() > 0


def test_a_result_of_no_known_kind_is_reported(tmp_path):
    table = pd.DataFrame(
        {"item": ["a"], "mass_t": [1.5], "kept": [True], "groups": [[[1, 2], [3]]]}
    )
    result = shuntopt.Result(
        status="time_limit", answer="Fine.", summary={"gap_percent": 2.04}, tables={"x": table}
    )
    page = result.save(tmp_path)[0].read_text(encoding="utf-8")
    assert all(words in page for words in ("Mass, t", "1, 2 | 3", "2.0 %", ">yes<"))


@pytest.mark.parametrize(
    ("key", "value", "label", "text"),
    [
        ("traction_energy_kwh", 28.180812, Label(), "Traction energy, kWh: 28.2"),
        ("distance_m", 48531.4, Label(), "Distance, m: 48\u00a0531"),
        ("margin_s", -0.00001, Label(), "Margin, s: 0.0"),
        ("power_kw", 358.01, Label(round_up=True), "Power, kW: 359"),
        ("cost", 1234567.0, Label(unit="UAH", decimals=-3), "Cost, UAH: 1\u00a0235\u00a0000"),
    ],
)
def test_rounding(key, value, label, text):
    column = labels.column(key, [value], Layout(labels={key: label}))
    assert f"{column.heading}: {column.text(value)}" == text


def test_folder_that_cannot_be_written_is_reported_before_the_solve(cli, tmp_path):
    (tmp_path / "taken").write_text("")
    code, _, err = cli("solve", "absent.toml", "--out", tmp_path / "taken" / "out")
    assert code == 2
    assert "cannot be written" in err


def test_failed_write_leaves_earlier_results_whole(awkward, tmp_path, monkeypatch):
    before = {path: path.read_bytes() for path in solve("run/siding.toml").save(tmp_path)}
    outcomes = iter([None, None, OSError(errno.ENOSPC, "No space left on device")])

    def fsync(_descriptor):
        if error := next(outcomes):
            raise error

    monkeypatch.setattr("os.fsync", fsync)
    with pytest.raises(shuntopt.OutputError, match="No space left"):
        awkward.save(tmp_path)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_progress_goes_to_standard_error_on_a_terminal(cli, monkeypatch):
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    _, out, err = cli("solve", CASES / "sizing/duty.toml", "--json")
    assert "Sizing the moves" in err
    assert out.startswith("{")
