"""XML that asks for much work, or only looks as if it did."""
import pytest

from support import bounded, explained, kiln, write


def test_xml_is_not_parsed_past_its_first_error(tmp_path):
    defaults = " ".join(f"a{i} CDATA 'x'" for i in range(20000))
    doctype = f"<!DOCTYPE a [<!ATTLIST a {defaults}>]>"
    start = "<!-- -- --><!--<linden_genepool-->"
    text = f"{start}{doctype}<linden_genepool>{'<a/>' * 20000}</linden_genepool>"
    source = write(tmp_path / "a.xml", text)
    assert str(source) in kiln("inspect", source, status=1, preexec_fn=bounded).stderr


def names(pattern, first, count):
    return " ".join(pattern.format(n) for n in range(first, first + count))


def in_namespaces(depth, content):
    opening = (f"<a {names('xmlns:p{0}=%s', 200 * n, 200)}>" for n in range(depth))
    return "".join(opening).replace("%s", '"u"') + content + "</a>" * depth


@pytest.mark.parametrize(
    "make, cause",
    [
        (lambda: "".join(f"<a {names('n{:x}=%s', 200 * n, 200)}/>" for n in range(3500)), "names"),
        (lambda: names("<?n{:x}?>", 0, 20000), "different names"),
        (lambda: names("<n{:x}/>", 0, 90000), "different names"),
        (lambda: names('<a xmlns:p="{:x}"/>', 0, 90000), "different names"),
        (lambda: in_namespaces(60, f"<b {names('p0:n{}=%s', 0, 250)}/>" * 2000), "in scope"),
    ],
    ids=["attributes", "instructions", "elements", "namespaces", "scopes"],
)
def test_xml_with_too_many_names_is_refused(make, cause, tmp_path):
    text = f"<linden_genepool>{make()}</linden_genepool>".replace("%s", '""')
    done = kiln("inspect", write(tmp_path / "a.xml", text), status=1, preexec_fn=bounded)
    assert "more than the limit" in done.stderr and cause in done.stderr


def test_comment_full_of_equals_signs_is_no_element(tmp_path):
    text = "<linden_genepool>%s<archetype name='A'/></linden_genepool>"
    commented = text % ("<!--" + " x = '1'" * 300 + "-->")
    assert explained(tmp_path / "a.xml", commented) == explained(tmp_path / "a.xml", text % "")
