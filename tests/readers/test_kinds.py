import pytest

from modelgen.readers.kinds import identify


@pytest.mark.parametrize(
    ("name", "text", "kind"),
    [
        ("a.S12P", "", "network"),
        ("a.cti", "damaged", "network"),
        ("a.ts", "[Version] 2.0\n[Number of Ports] 2\n", "network"),
        ("a.txt", "# GHz S RI R 50\n1 0 0\n", "network"),
        ("a.csv", "Freq(Hz),S21(DB)\n1,-3\n", "network"),
        ("a.csv", "Title\nf (GHz);εr;tan δ\n1;4,2;0,02\n", "spectrum"),
        ("a.txt", "   1 GHz  2 GHz\nDk  4.2  4.1\nDf  0.02  0.02\n", "spectrum"),
        ("a.csv", "frequency,dk\n1,4.2\n", "spectrum"),
        ("a.csv", "frequency_hz,dk,df\n", "spectrum"),
        ("a.csv", "Frequncy (GHz),Dk,Df\n1,4.2,0.02\n", "spectrum"),
        ("a.csv", "frequency_hz,r,l,g,c\n0,1,3e-7,0,1e-10\n", "rlgc"),
        ("a.tsv", "f\tr11\tr21\tl11\tc11\n0\t1\t0\t3e-7\t1e-10\n", "rlgc"),
        ("a.csv", "frequency_hz,eps_eff,loss_db_per_m\n1e9,3.3,2.7\n", None),
        ("a.csv", "Layer,Dk,Df\n1,4.2,0.02\n", None),
        ("a.csv", "Frequency (Hz),Conductivity (S/m)\n1,5.8e7\n", None),
        ("a.txt", "Dk 3.7 and Df 0.01 at a frequency of 1 GHz\n#\n", None),
        ("a.ts", "export const dk = 4.2;\n", None),
        ("a.md", "frequency_hz,dk,df\n1e9,4.2,0.02\n", None),
        ("a.txt", "", None),
        ("a.xlsx", "PK\x03\x04", None),
    ],
)
def test_what_a_file_is_meant_to_be(tmp_path, name, text, kind):
    (tmp_path / name).write_text(text, encoding="utf-8")
    assert identify(tmp_path / name) == kind
