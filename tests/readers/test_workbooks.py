import zipfile
from pathlib import Path

import pytest

import modelgen as mg
from modelgen.readers.kinds import identify

RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
TITLES = ["Frequency (GHz)", "Dk", "Df"]
TABLE = [TITLES, [1, 4.2, 0.02], [2.5, 4.15, 0.021]]


def write_zip(path, members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return path


def xlsx(folder, sheets, hidden=(), number_format=0, last_row=""):
    def cell(place, value):
        if isinstance(value, str):
            return f'<c r="{place}" t="inlineStr"><is><t>{value}</t></is></c>'
        return f'<c r="{place}"><v>{value}</v></c>'

    members, listed, links = {}, "", ""
    for name, rows in sheets.items():
        cells = "".join(
            f'<row r="{n}">{"".join(cell(f"{chr(66 + i)}{n}", value) for i, value in enumerate(row))}</row>'
            for n, row in enumerate(rows, 2)
        )
        members[f"xl/worksheets/{name}.xml"] = f"<worksheet><sheetData>{cells}{last_row}</sheetData></worksheet>"
        listed += f'<sheet name="{name}" state="{"hidden" if name in hidden else "visible"}" r:id="{name}"/>'
        links += f'<Relationship Id="{name}" Type="{RELATIONS}/worksheet" Target="worksheets/{name}.xml"/>'
    book = f'<Relationship Id="book" Type="{RELATIONS}/officeDocument" Target="xl/workbook.xml"/>'
    members["_rels/.rels"] = f"<Relationships>{book}</Relationships>"
    members["xl/workbook.xml"] = f'<workbook xmlns:r="{RELATIONS}"><sheets>{listed}</sheets></workbook>'
    members["xl/_rels/workbook.xml.rels"] = f"<Relationships>{links}</Relationships>"
    members["xl/styles.xml"] = f'<styleSheet><cellXfs><xf numFmtId="{number_format}"/></cellXfs></styleSheet>'
    return write_zip(folder / "t.xlsx", members)


def ods(folder, rows):
    def cell(value):
        kind = '"string" office:string-value' if isinstance(value, str) else '"float" office:value'
        return f'<table:table-cell office:value-type={kind}="{value}"></table:table-cell>'

    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    members = {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "META-INF/manifest.xml": "<manifest:manifest/>",
        "content.xml": f'<office:spreadsheet><table:table table:name="Data">{body}</table:table></office:spreadsheet>',
    }
    return write_zip(folder / "t.ods", members)


@pytest.mark.parametrize(
    "write",
    [
        lambda folder: Path(__file__).with_name("laminate.xls"),
        lambda folder: ods(folder, TABLE),
        lambda folder: xlsx(folder, {"Notes": [["Lot", 7]], "Empty": [], "Data": [["Laminate"], [], *TABLE]}),
        lambda folder: xlsx(folder, {"Old": [TITLES, [1, 9, 0.1]], "Data": TABLE}, hidden=["Old"]),
        lambda folder: xlsx(folder, {"Data": list(zip(*TABLE, strict=True))}),
        lambda folder: xlsx(folder, {"Data": [TITLES, [1, 4.2, 0.02], ["2500 MHz", "4,15", "2,1 %"]]}),
        lambda folder: xlsx(folder, {"Data": [["f (GHz)", "Dk", "Df (%)"], [1, 4.2, 2], [2.5, 4.15, 2.1]]}),
    ],
)
def test_a_workbook_as_people_keep_it(tmp_path, write):
    path = write(tmp_path)
    spectrum = mg.read_spectrum(path)
    assert list(map(list, zip(spectrum.frequency / 1e9, spectrum.dk, spectrum.df, strict=True))) == TABLE[1:]
    assert identify(path) == "spectrum"


@pytest.mark.parametrize(
    ("sheets", "options", "cause"),
    [
        ({"A": TABLE, "B": TABLE}, {}, "the sheets 'A', 'B' each hold a table"),
        ({"A": [["Lot", 7]]}, {}, "no header was found on any visible sheet"),
        ({"A": [*TABLE, [5, "n/a", 0.02]]}, {}, "sheet 'A': row 5, column dk: 'n/a' is not a number"),
        ({"A": [*TABLE, [5, "4,125", 0.02]]}, {}, "row 5: the mark in '4,125' could be for thousands"),
        ({"A": [["f (GHz)", "Dk", "Df (%)"], [1, 4.2, 0.02]]}, {"number_format": 10}, "would count twice"),
        ({"A": TABLE}, {"last_row": '<row r="999999"><c r="XFD999999"><v>1</v></c></row>'}, "limit of 10,000,000"),
    ],
)
def test_a_bad_workbook_is_named_with_the_place_and_cause(tmp_path, sheets, options, cause):
    with pytest.raises(mg.InputError, match=f"t.xlsx: .*{cause}"):
        mg.read_spectrum(xlsx(tmp_path, sheets, **options))
