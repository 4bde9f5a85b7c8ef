import pytest

import modelgen as mg
from modelgen import files

CLEAN = "frequency_hz,dk,df\n1e9,4.2,0.02\n2.5e9,4.15,0.021\n"


def read(tmp_path, text, encoding="utf-8", **options):
    (tmp_path / "t.csv").write_bytes(text.encode(encoding))
    return mg.read_spectrum(tmp_path / "t.csv", **options)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (CLEAN, "utf-8-sig"),
        (CLEAN.replace("\n", "\r\n"), "utf-16"),
        (CLEAN.replace("\n", "\r"), "utf-16-be"),
        ("Gemessen bei 23 °C\n\n" + CLEAN + "\n,,\nEnde\n", "cp1252"),
        ("Frequency, Dk, Df\n" + CLEAN.upper(), "ascii"),
        ("Frequency (GHz);εr;tan δ\n1;4,2;0,02\n2,5;4,15;0,021\n", "utf-8"),
        ('"Freq [MHz]","Dk","Loss tangent (Df)"\n"1,000","4.2","0.02"\n"2,500","4.15","0.021"\n', "ascii"),
        ("# freq (GHz)  Dk  Df (%)\n  2.5  4.15  2.1\n  1  4.2  2\n", "ascii"),
        ("note\tDf\tf\tDk\nx\t0.02\t1 GHz\t4.2\n\t0.021\t2500MHz\t4.15\n", "ascii"),
        ("f (GHz),Dk (typ),df\n,,%\n1,4.2,2\n# 2,9,9\nf (GHz),Dk (typ),df\n2.5,4.15,2.1\n", "ascii"),
        ("sample,FrequencyGHz,dk,df%\n#1,1,4.2,2\n#2,2.5,4.15,2.1\n", "ascii"),
        ("f,dk,df\nGHz,,\n1,4.2,0.02\n2.5,4.15,0.021\n", "ascii"),
        ("frequency_hz,dk,df,dk_normal,eps_eff\n1e9,4.2,0.02,9,9\n2.5e9,4.15,0.021,9,9\n", "ascii"),
    ],
)
def test_a_table_as_people_save_it(tmp_path, text, encoding):
    spectrum = read(tmp_path, text, encoding)
    assert [spectrum.frequency.tolist(), spectrum.dk.tolist(), spectrum.df.tolist()] == [
        [1e9, 2.5e9],
        [4.2, 4.15],
        [0.02, 0.021],
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("frequency,dk,df\n1,4.2,0.02\n", "line 2, column frequency: the frequency has no unit"),
        (CLEAN.replace("0.021", "-0.021"), "line 3: Df is -0.021"),
        (CLEAN.replace("4.15", "n/a"), "line 3, column dk: 'n/a' is not a number"),
        (CLEAN.replace("4.15", ""), "line 3, column dk: the cell is empty"),
        (CLEAN.replace("4.15", "4,15"), "line 3: more values than the header"),
        (CLEAN.replace("df", "df (x1e-4)"), "unknown unit"),
        ("f (MHz);dk;df\n1,000;4;0\n", "thousands or decimals"),
        ("frequency_hz,dk,er,df\n1e9,4,5,0.02\n", "two columns"),
        ("frequency_hz,dk\n1e9,4.2\n", "no column for df"),
        ("1e9,4.2,0.02\n", "no header"),
        ("", "empty"),
        (CLEAN + "f (MHz),dk,df\n100,4.3,0.02\n", "line 4: a second header"),
        (CLEAN + "#DIV/0!,4.3,0.02\n", "line 4, column frequency"),
        (CLEAN.replace("4.15", "4.1²"), "line 3, column dk"),
        ("f (GHz),dk,df,,\n1,4,2,0,02\n", "more values than the header"),
        ("f (GHz),dk,df\nMHz,,\n1,4,0.02\n", "contradicts"),
        pytest.param(CLEAN + "1,4,0\n" * 250_000, "limit of 250000 lines", id="too long"),
        ("PK\x03\x04", "workbook"),
    ],
)
def test_a_bad_table_is_named_with_the_place_and_cause(tmp_path, text, cause):
    with pytest.raises(mg.InputError, match=f"t.csv: .*{cause}"):
        read(tmp_path, text)


def test_the_frequency_unit_can_be_given(tmp_path):
    assert read(tmp_path, "frequency,dk,df\n1,4.2,0.02\n", frequency_unit="GHz").frequency == [1e9]


def test_a_file_past_the_limit_is_refused_unread(tmp_path):
    with (tmp_path / "t.csv").open("wb") as stream:
        stream.truncate(files.MAX_FILE_BYTES + 1)
    with pytest.raises(mg.InputError, match="limit of 200 MB"):
        mg.read_spectrum(tmp_path / "t.csv")


def test_rlgc_units_in_the_titles(tmp_path):
    (tmp_path / "t.csv").write_text("Freq (GHz),R (ohm/in),L (nH/in),G (mS/m),C (pF/cm)\n1,0.254,7.62,2,1.2\n")
    table = mg.read_rlgc(tmp_path / "t.csv")
    assert [column[0] for column in vars(table).values()] == pytest.approx(
        [1e9, 10, 3e-7, 2e-3, 1.2e-10], rel=1e-12, abs=0
    )


def test_coupled_lines_are_not_read_as_their_first_conductor(tmp_path):
    (tmp_path / "t.csv").write_text("frequency_hz,r11,r21,r22,l11,g11,c11\n0,1,0,1,3e-7,0,1e-10\n")
    with pytest.raises(mg.InputError, match="several conductors"):
        mg.read_rlgc(tmp_path / "t.csv")
