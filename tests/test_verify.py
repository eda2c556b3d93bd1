"""`make verify` must catch a changed result, and forgive only rounding."""

import json

import nbformat
import pytest
import verify
from live_figures import OPENING
from plain_notebooks import roundings
from shown_numbers import in_live_figure, plain, record, summary

from leo.companion import checks, live
from leo.companion.live.figure import states


def agree(published, rerun, place="table"):
    return verify.agree(*(verify.Line("", place, plain(x)) for x in (published, rerun)))


@pytest.mark.parametrize(
    "published, rerun",
    [
        ("0.1", "0.2"),
        ("0.4026", "0.4027"),
        ("0.05", "-0.05"),
        ("1e-9", "0"),
        ("6.6e-14", "0"),
        ("1e-05", "1e+05"),
        ("Rate | 1 | nan", "Rate | 1 | inf"),
        ("False", "True"),
        ("Fig. 2 | reproduced", "Fig. 2 | not reproduced"),
    ],
)
def test_a_changed_result_is_refused(published, rerun):
    assert not agree(published, rerun) and not agree(rerun, published)


def test_rounding_error_does_not_reach_the_record():
    assert agree("It is +0.00.", "It is −0.00.")
    below, above = (checks.close({"Ratio": (1 + x, 1)}, 1e-9) for x in (-2e-16, 2e-16))
    assert repr(below) == repr(above)


@pytest.mark.parametrize(
    "value, texts", [(0.125, {"12%", "13%"}), (0.12501, {"13%"}), (0, {"0%"})]
)
def test_only_a_value_at_a_tie_has_two_roundings(value, texts):
    assert set(eval(roundings('f"{share:.0%}"'), {"share": value})) == texts


@pytest.mark.parametrize("size", [1e-14, 1, 1e6])
def test_a_figures_tolerance_is_relative(size):
    def line(*values):
        return summary([size * each for each in values])

    assert agree(line(0, 1, 2), line(1e-7, 1, 2 + 1e-7), "figure")
    for changed in line(0, 1.00001, 2), line(2, 1, 0), line(0, 0, 0):
        assert not agree(line(0, 1, 2), changed, "figure")


def compared(folder, capsys, published, rerun):
    for name, text in ("published", published), ("rerun", rerun):
        (folder / name).mkdir()
        (folder / name / "design.txt").write_text(text, "utf-8")
    status = verify.main(folder / "published", folder / "rerun")
    return status, capsys.readouterr().out


RECORD = """## The budget
text …the SNR is :: 13.2 :: 13.3
table :: Rate | 4.41 | 2.60
"""


def test_prose_may_be_reworded_and_a_tie_may_round_either_way(tmp_path, capsys):
    rerun = RECORD.replace("the SNR is :: 13.2 :: 13.3", "it is :: 13.3 :: 13.2")
    assert compared(tmp_path, capsys, RECORD, rerun.replace("budget", "link")) == (
        0,
        "2 results on 1 pages agree, and 0 do not.\n",
    )


@pytest.mark.parametrize(
    "rerun, said",
    [
        (RECORD.replace("13.2", "13.1"), ["SNR is: 13.2", "SNR is: 13.1"]),
        (RECORD.replace("2.60", "nan"), ["4.41 | 2.60", "4.41 | nan"]),
        (RECORD + "printed :: 7\n", ["nothing", "printed: 7"]),
        (RECORD.partition("table")[0], ["4.41 | 2.60", "nothing"]),
    ],
)
def test_it_names_the_page_the_place_and_both_values(tmp_path, capsys, rerun, said):
    status, printed = compared(tmp_path, capsys, RECORD, rerun)
    place, published, this_run, *_ = printed.splitlines()
    assert status == 1 and place == "design: The budget"
    assert published.endswith(said[0]) and this_run.endswith(said[1])


def test_a_missing_build_is_no_success(tmp_path):
    with pytest.raises(SystemExit, match="holds no records"):
        verify.main(tmp_path, tmp_path)


def test_a_record_has_the_prose_the_tables_and_what_is_printed():
    table = checks.close({"Rate": (2.5, 2.5 + 3e-15)}, tolerance=1e-9)
    data = {"text/plain": repr(table), "text/html": table._repr_html_()}
    outputs = [
        nbformat.v4.new_output("stream", text="No number\n1078 satellites\n"),
        nbformat.v4.new_output("execute_result", data),
    ]
    cells = [
        nbformat.v4.new_markdown_cell("# Size\n\nWe need {eval}`n` of them."),
        nbformat.v4.new_code_cell(outputs=outputs),
    ]
    assert record(nbformat.v4.new_notebook(cells=cells), ["260"]).splitlines() == [
        "# Size",
        "text …We need :: 260",
        "printed :: No number",
        "printed :: 1078 satellites",
        "table :: Quantity | Value | Reference | Allowed gap",
        "table :: Rate | 2.5000000 | 2.5000000 | 1e-09",
    ]


def test_a_change_in_one_middle_state_of_a_live_figure_shows():
    def recorded(middle, word="It is"):
        def scene(k):
            chart = live.Chart("x", "y", (0, 1), (0, 9))
            chart.line([0, 1], [0, middle if k == 2 else k], "Line")
            return [chart], f"{word if k == 2 else 'It is'} {k}."

        data = states(scene, {"k": live.Slider("K", [1, 2, 3], 1)})
        return list(in_live_figure(f"{OPENING}{json.dumps(data)}</script>"))

    assert recorded(2)[:2] == [
        "live figure, at the start :: It is 1.",
        "live figure, K at 3 :: It is 3.",
    ]
    assert recorded(2.1) != recorded(2) != recorded(2, "It is not")
