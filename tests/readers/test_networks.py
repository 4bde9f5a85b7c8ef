import numpy as np
import pytest

import modelgen as mg
from modelgen.readers.networks import read_network

CITI = (
    "CITIFILE A.01.00\nNAME x\nVAR FREQ MAG 2\nDATA S[1,1] RI\nDATA PORTZ[1] RI\n"
    "VAR_LIST_BEGIN\n1e9\n2e9\nVAR_LIST_END\nBEGIN\n0.1,0\n0,-0.1\nEND\nBEGIN\n75,0\n75,0\nEND\n"
)
PNA = "!CSV A.01.01\n\nBEGIN CH1_DATA\nFreq(Hz),S11(DB),S11(DEG)\n1e9,-20,0\n2e9,-20,-90\nEND\n"


def read(tmp_path, text):
    (tmp_path / "a.txt").write_text(text, encoding="utf-8")
    return read_network(tmp_path / "a.txt")


@pytest.mark.parametrize(
    "text",
    [
        CITI,
        CITI.lower().replace("s[1,1] ri", "s[1,1] dbangle").replace("0.1,0\n0,-0.1", "-20,0\n-20,-90"),
        CITI.replace("1e9\n2e9", "SEG 1e9 2e9 2").replace("VAR_LIST", "SEG_LIST"),
        PNA,
        '"S11(IMAG)","note","%Freq(GHz)","S11(REAL)"\n"0","as built","1","0.1"\n"-0.1","","2","0"\n',
        "Freq(GHz),S22(REAL),S22(IMAG)\n2,0,-0.1\n1,0.1,0\n",
        "# Version 1.00\n#\nfreq[Hz];re:Trc1_S11;im:Trc1_S11;\n1e9;0,1;0;\n2e9;0;-0,1;\n",
        "freq[MHz];db:Trc1_S11;ang:Trc1_S11\n1000;-20;0\n2000;-20;-90\n",
        f"%Frequency (Hz)\tS1,1 Mag\tS1,1 Phase (rad)\n1e9\t0.1\t0\n2e9\t0.1\t{-np.pi / 2}\n",
    ],
)
def test_one_reflection_in_each_format(tmp_path, text):
    sweep = read(tmp_path, text)
    assert sweep.frequency.tolist() == [1e9, 2e9] and sweep.uncertainty is None
    assert sweep.reference.tolist() == [75 if "portz" in text.lower() else 50]
    np.testing.assert_allclose(sweep.s.ravel(), [0.1, -0.1j], atol=1e-15)


def test_columns_are_placed_by_their_titles(tmp_path):
    titles = ",".join(f"S{pair}(REAL),S{pair}(IMAG)" for pair in (21, 11, 22, 12))
    assert read(tmp_path, f"Freq(Hz),{titles}\n1,21,0,11,0,22,0,12,0\n").s[0].tolist() == [[11, 12], [21, 22]]


@pytest.mark.parametrize(
    ("titles", "row"),
    [
        ("Real\tu(Real)\tImag\tu(Imag)", "0.1\t0.003\t0\t0.004"),
        ("Mag\tu(Mag)\tPhase (°)\tu(Phase) (°)", "0.1\t0.003\t0\t2.29183"),
        ("Mag (dB)\tu(Mag) (dB)\tPhase (°)\tu(Phase) (°)", "-20\t0.260577\t0\t2.29183"),
    ],
)
def test_uncertainty_is_the_same_in_every_form(tmp_path, titles, row):
    header = "\tS1,1 ".join(["%Frequency (Hz)", *titles.split("\t")])
    assert read(tmp_path, f"{header}\n1e9\t{row}\n").uncertainty[0, 0, 0] == pytest.approx(0.005, rel=1e-5)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (CITI[:-5], "line 14: BEGIN has no END"),
        (CITI.replace("0,-0.1\n", ""), "line 10: 1 values of S.1,1. for 2 frequencies"),
        (CITI.replace("0,-0.1", "0,x"), "line 12: 'X' is not a finite number"),
        (CITI.replace("S[1,1]", "S[2,1]"), "S1,1 S1,2 S2,2 missing"),
        (CITI.replace("S[1,1]", "E[1]"), "no S-parameters"),
        (CITI.replace("S[1,1] RI", "S[1,1] MAG"), "both parts are needed"),
        (CITI.replace("FREQ", "TIME"), "swept over TIME"),
        (CITI.replace("75,0", "75,5"), "not one positive resistance"),
        (CITI + CITI, "line 18: a second CITI package"),
        (PNA + PNA, "line 10: a second block"),
        (PNA.replace("(Hz)", ""), "line 4: the frequency has no unit"),
        (PNA.replace("DEG", "PHASE"), "S1,1: the phase has no unit"),
        (PNA.replace("DB", "MAG"), "a magnitude is negative"),
        (PNA.replace("-20,-90", ",-90"), "line 6: '.empty.' is not a finite number"),
        (PNA.replace("2e9", "#DIV/0!"), "line 6: '#DIV/0!' is not a finite number"),
        (PNA.replace("-90", "-90,5"), "line 6: 4 values under 3 titles"),
        ("Freq(Hz),S11(DB)\n1,-3\n", "only db is given"),
        ("Frequency, Formatted Data, Formatted Data\n1,2,0\n", "not named as single-ended S-parameters"),
        ("f (GHz),dk,df\n1,4,0.02\n", "no network data"),
    ],
)
def test_a_bad_network_is_named_with_the_place_and_cause(tmp_path, text, cause):
    with pytest.raises(mg.InputError, match=f"a.txt: .*{cause}"):
        read(tmp_path, text)
