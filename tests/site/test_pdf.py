import subprocess
import sys


def test_the_pdf_holds_the_whole_book(site, chromium, pdftotext, root, tmp_path):
    pdf = tmp_path / "book.pdf"
    subprocess.run([sys.executable, root / "book/_ext/make_pdf.py", pdf], check=True)
    text = subprocess.check_output([pdftotext, pdf, "-"], encoding="utf-8")
    for expected in "Lemma 2", "Fig. 7.", "Jensen", "def compare", "Bibliography":
        assert expected in text
    assert "\\frac" not in text
