import matplotlib.pyplot as plt
import pytest

from leo.companion import figures, live
from leo.companion.tables import Table, in_book_style


@pytest.mark.parametrize(
    ("given", "shown"),
    [
        ("1,584 or 5000, then 20000.", "1584 or 5000, then 20,000."),
        ("1234567 or 1,234,567", "1,234,567 or 1,234,567"),
        ("-36000.12345 km, (1,413.5)", "−36,000.12345 km, (1413.5)"),
    ],
)
def test_a_comma_comes_with_the_fifth_digit(given, shown):
    assert in_book_style(given) == shown


@pytest.mark.parametrize(
    "text",
    [
        "0.123456 in 2020, or on 2026-08-22",
        "TR 38.821, SAT-LOA-20190704-00057 and doi:10.1145/3697253.3697266",
        "NORAD 44714, catalogue number 25544, 00005 and STARLINK-30123",
        "9150907b, 40_000 and x12345",
        "[1,2,3] and 1,20000",
    ],
)
def test_what_is_no_amount_is_left_alone(text):
    assert in_book_style(text) == text


def test_a_plain_table_keeps_its_users_digits():
    assert ">44714<" in Table(["Satellite"], [[44714]])._repr_html_()
    assert ">44,714<" in Table(["Satellites"], [[44714]], typeset=True)._repr_html_()


def test_axes_and_sliders_write_thousands_as_the_text_does():
    with plt.rc_context():
        fig, (plain, still, ticked) = figures.panels(3)
    plain.set(xlim=(0, 20_000))
    live.Chart("", "", (0, 20_000), (0, 1)).draw(still)
    live.Chart("", "", (1, 20_000), (0, 1), log="x", x_ticks=[5e3, 2e4]).draw(ticked)
    for ax in fig.axes:
        assert {"5000", "20,000"} <= {each.get_text() for each in ax.get_xticklabels()}
    plt.close(fig)
    assert live.Slider("Size", [5000, 20_000], 5000).texts == ["5000", "20,000"]
