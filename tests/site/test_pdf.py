import shutil
import subprocess
import sys

import pytest


def test_the_pdf_holds_the_whole_book(site, chromium, root, tmp_path):
    if not shutil.which("pdftotext"):
        pytest.skip("pdftotext is not installed")
    pdf = tmp_path / "book.pdf"
    subprocess.run([sys.executable, root / "book/_ext/make_pdf.py", pdf], check=True)
    text = subprocess.check_output(["pdftotext", pdf, "-"], encoding="utf-8")
    for expected in "Lemma 2", "Fig. 7.", "Jensen", "def compare", "Bibliography":
        assert expected in text
    assert "\\frac" not in text
