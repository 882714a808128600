"""Tables of degrees, as people and spreadsheets save them."""

from fractions import Fraction

import pytest

from netsym import InputError
from netsym.epidemic import degree_law

SAME_LAW = [
    "1\n1\n2\n5\n",
    "degree\n1.0\n1.0\n2.0\n5.0",
    "node,degree\n0,1\n1,1\n2,2\n3,5\n",
    ",degree,count\n0,1,2\n1,2,1\n2,5,1\n",
    "1,2\n2,1\n5,1\n",
    "degree,count,note\n-,people,\n1,2,checked\n2,1,ok\n5,1,ok\n",
    "count,degree\n2,1\n1,2\n1,5\n",
    "1 0.5\n2  0.25\n5 0.25\n",
    "Survey of 2024\r\n\r\nGrad;Häufigkeit\r\n1;0,5\r\n;\r\n2;0,25\r\n5;0,25\r\n",
    'k,p\n1,"0,5"\n2,"0,25"\n5,"0,25"\n',
    "sep=;\n1;50%;\n2;25 %;\n5;25%;\n",
    "# contacts\nk\tn\n1\t2,000\n2\t1,000\n5\t1,000\n",
]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("text", SAME_LAW)
def test_every_form_gives_the_same_law(tmp_path, text, encoding):
    (tmp_path / "degrees.csv").write_bytes(text.encode(encoding))
    law = degree_law(tmp_path / "degrees.csv")
    assert (law.mean, law.excess) == (Fraction(9, 4), Fraction(22, 9))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "table is empty"),
        ("degree,count\n", "table is empty"),
        ("1,2\n2,NaN\n", ":2: the count or probability 'NaN' is not a number"),
        ("1,2\n2\n", ":2: the count or probability is missing"),
        ("1\n-2\n", ":2: the degree -2 is negative"),
        ("1\n2.5\n", ":2: the degree 2.5 is not a whole number"),
        ("1,0,5\n2,0,5\n", "separate the columns by semicolons"),
        ("1,3\n2,1\n1,4\n", ":3: the degree 1 is listed more than once"),
        ("1,0.5\n2,0.2\n", "adds up to 0.7"),
        ("degree,count\n1,\n2,\n", ":2: the count or probability is missing"),
        ("degree\n#DIV/0!\n2\n", ":2: the degree '#DIV/0!' is not a number"),
        ("degree\nabout 1\n2\n", ":2: the degree 'about 1' is not a number"),
        ("degree,count\n1,0,5\n2,0,5\n", "separate the columns by semicolons"),
        ("1,0\n2,0\n", "no degree has a positive"),
        ("1,2\nTotal,2\n", ":2: the degree 'Total' is not a number"),
    ],
)
def test_a_bad_table_names_the_cause(tmp_path, text, cause):
    (tmp_path / "degrees.csv").write_text(text)
    with pytest.raises(InputError, match=cause):
        degree_law(tmp_path / "degrees.csv")
