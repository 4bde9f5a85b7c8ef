import pytest

import modelgen as mg
from modelgen.readers.toml_file import read_toml


@pytest.mark.parametrize(
    ("micro", "encoding"),
    [
        *(("µ", encoding) for encoding in ("utf-8-sig", "utf-16", "utf-32", "cp1252", "cp437")),
        *(("μ", encoding) for encoding in ("cp1253", "cp932", "gbk", "cp949", "cp950")),
    ],
)
def test_a_micrometre_survives_each_encoding(tmp_path, micro, encoding):
    (tmp_path / "r.toml").write_bytes(f'[metal]\r\nt = "50{micro}m"\r\n'.encode(encoding))
    assert read_toml(tmp_path / "r.toml") == {"metal": {"t": f"50{micro}m"}}


def test_no_break_spaces_are_spaces_outside_quotes(tmp_path):
    (tmp_path / "r.toml").write_bytes('name\xa0=\xa0"a\xa0b"\n'.encode())
    assert read_toml(tmp_path / "r.toml") == {"name": "a\xa0b"}


def test_a_value_that_cannot_be_decoded_is_refused(tmp_path):
    (tmp_path / "r.toml").write_bytes('t = "50µm"\nname = "'.encode() + b'\xeb"\n')
    with pytest.raises(mg.InputError, match="line 2: a character cannot be decoded"):
        read_toml(tmp_path / "r.toml")
