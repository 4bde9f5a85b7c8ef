import pytest

import modelgen as mg
from modelgen import files
from modelgen.readers.rlgc_table import read_rlgc_columns
from modelgen.readers.spectrum_table import read_spectrum_columns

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
        *(("f (GHz);εr;tan δ\n1;4,2;0,02\n2,5;4,15;0,021\n", page) for page in ("cp1253", "cp932", "gbk", "cp949")),
        ("Mätt år 2024\n" + CLEAN, "cp1252"),
        (CLEAN + "1e9,4.2,0.02\n", "ascii"),
        ("| f | Er | TanD |\n|:--|:--:|--:|\n| 1 GHz | 4.2 | 0.02 |\n| 2.5 GHz | 4.15 | 0.021 |\n", "ascii"),
        ("f/GHz εr tan δ\n1 4.2 0.02\n2.5 4.15 0.021\n", "utf-8"),
        ("Laminate 7\nProperty,1 GHz,2500 MHz\nDk,4.2,4.15\nTg,170,170\nDf,0.02,0.021\n", "ascii"),
        ("Frequency (GHz);2,5;1\nDielectric constant (Dk);4,15;4,2\nLoss tangent (%);2,1;2\n", "ascii"),
        ("Property,Unit,@ 1 GHz,@ 2.5 GHz,Method\nDk,-,4.2,4.15,IPC 2.5.5.5\nDf,%,2,2.1,IPC 2.5.5.5\n", "ascii"),
        ("        1 GHz   2.5 GHz\nDielectric constant 4.2 4.15\nLoss tangent 0.02 0.021\n", "ascii"),
        ("f,GHz,1,2.5\nDk,,4.2,4.15\nDf,,0.02,0.021\n", "ascii"),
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
        ("version https://git-lfs.github.com/spec/v1\n", "Git LFS pointer"),
        (CLEAN.replace("1e9", "-1e9"), "line 2, column frequency: a frequency cannot be negative"),
        ("f (GHz),dk,sigma\n1,4,0.1\n", "the conductivity has no unit"),
        ("f (GHz),dk,sigma (MS/m)\n1,4,58\n", "unknown unit 'MS/m'"),
        ("f (GHz),dk,loss factor\n1,4,0.1\n", "no column for df"),
        ("f (GHz),eps',eps''\n1,0,0.1\n", "line 2: Dk is too near 0"),
        ("f (GHz),eps',eps''\n1,4,-0.1\n2,4,0.1\n3,4,-0.1\n", "line 3: Df is -0.025"),
        ("f (GHz),dk,df (%),u_df\n1,4,2,0.1\n", "u_df has no unit"),
        ("f (GHz),dk,df,u_df (%)\n1,4,0.02,5\n", "could be relative"),
        ("f,dk,df\nGHz,,\n1,4,0.02\nMHz,,\n5,4,0.02\n", "line 4: the unit 'MHz' contradicts"),
        ("# f(GHz) dk df\n1 4 0.02\n# f(MHz) dk df\n5 4 0.02\n", "line 3: a second header"),
        ("f(GHz) dk df T\n1 4 0.02 23\n2 0.02 23\n", "line 3: a value is missing"),
        (",1 GHz,2 GHz\nDk,4.2,-\nDf,0.02,0.02\n", "column 3, row dk: '-' is not a number"),
        (",1 GHz,2 GHz\nDk,4.2,4.1\nDf,0.02,0.02\nDk,3.2,3.1\n", "two rows hold the same quantity, dk"),
        (",1 GHz,2 GHz\nDk,4.2,4.1\n,5 GHz,9 GHz\nDf,0.02,0.02\n", "line 3: a second row of frequencies"),
        (",1 GHz,2 GHz\nDk,4,2,4,1\nDf,0.02,0.02\n", "line 2: a value has no frequency above it"),
        (",1 GHz,2 GHz\nDk,4.2,4.1\n", "no row for df"),
        (",1 GHz,~2 GHz\nDk,4.2,4.1\nDf,0.02,0.02\n", "column 3, row frequency: '~2 GHz' is not a number"),
        ("f (GHz),dk_1,dk_2,df\n1,4.2,4.1,0.02\n", "two columns"),
        ("Frequency,1,2\nDk,4.2,4.1\nDf,0.02,0.02\n", "the frequency has no unit"),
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


@pytest.mark.parametrize(
    ("titles", "loss"),
    [
        ("eps',eps''", "0.08"),
        ("e',e\"", "-0.08"),
        ("ε′,ε″", "0.08"),
        ("ε'r,-ε''r", "-0.08"),
        ("Re(eps),Im(eps)", "-0.08"),
        ("eps_real,eps_imag", "0.08"),
        ("Permittivity (real),Permittivity (imag)", "0.08"),
        ("Permittivity (ε'),Permittivity (ε'')", "0.08"),
        # 2 pi 1 GHz eps0 is 55.6325 mS/m.
        ("Dk,Conductivity (S/m)", "0.0044506"),
        ("Dk,sigma_mS_per_m", "4.4506"),
        ("Dk,σ", "44.506 µS/cm"),
    ],
)
def test_other_forms_of_the_loss(tmp_path, titles, loss):
    spectrum = read(tmp_path, f"f (GHz),{titles}\n1,4,{loss}\n")
    assert [spectrum.dk[0], spectrum.df[0]] == pytest.approx([4, 0.02], rel=1e-5)


def test_a_second_form_of_the_loss_is_held_against_the_first(tmp_path):
    assert read(tmp_path, "f (GHz),eps',eps'',df\n1,4,0.081,0.02\n").df == [0.02]
    with pytest.warns(mg.ModelWarning, match="conductivity does not agree"):
        assert read(tmp_path, "f (GHz),dk,df,sigma (S/m)\n1,4,0.02,5.8e7\n").df == [0.02]


def test_differing_rows_at_one_frequency_are_all_kept_whatever_their_order(tmp_path):
    for rows in ("1,4.2,0.02\n1,4.1,0.03\n", "1,4.1,0.03\n1,4.2,0.02\n"):
        with pytest.warns(mg.ModelWarning, match="share a frequency, 1 GHz"):
            assert read(tmp_path, "f (GHz),dk,df\n" + rows).df.tolist() == [0.03, 0.02]


def test_bare_columns_keep_what_is_not_physical(tmp_path):
    (tmp_path / "s.csv").write_text("f (GHz),dk,df\n2,0.5,-0.02\n1,4,0.01\n")
    (tmp_path / "r.csv").write_text("f (GHz),r,l,g,c\n2,-1,3e-7,0,1e-10\n1,2,3e-7,0,1e-10\n")
    assert read_spectrum_columns(tmp_path / "s.csv")["df"].tolist() == [0.01, -0.02]
    assert read_rlgc_columns(tmp_path / "r.csv")["r"].tolist() == [2, -1]
