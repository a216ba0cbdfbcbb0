"""The Mapping page in Chromium."""
import pytest
from selenium.webdriver.common.keys import Keys

from test.scratch import first_row
from test.workbench.program import ROOT, wait_until

RESTAURANT = "/guide/restaurant"
PLACE = "/listings/place"


@pytest.fixture
def page(page):
    page.click("#pages button", "Mapping")
    return page


def document(db, name):
    return first_row(db, "SELECT xquery(%s)::text", f'doc("{name}")')[0]


def choose_kind(page, kind):
    page.click(f"#link-editor [value={kind}]")


def add_local(page, name):
    page.click("#add-local")
    page.click("dialog .choice", name)


def open_mapping(page, name):
    page.click("#open-mapping")
    page.click("dialog .choice", name)
    page.see("#save-state", "Saved")


def save_as(page, name):
    page.type("#mapping-name", name)
    page.click("#save-mapping")
    page.see("#save-state", "Saved")


def test_all_three_kinds_are_clicked_saved_and_queried(page, db):
    page.see("#global-tree", "No global schema")
    page.upload("global-file", ROOT / "demo/guide.dtd")
    page.see("#global-summary", "guide.dtd · 8 paths")
    page.upload("local-file", ROOT / "demo/agency4.xml")

    page.link("/guide", "/listings")
    page.link(RESTAURANT, PLACE)
    page.link(f"{RESTAURANT}/name", f"{PLACE}/title")
    page.see("#converted.value", "Café Lumière")
    page.link(f"{RESTAURANT}/price", f"{PLACE}/@cents")
    page.choose('#link-editor [aria-label="Apply a function"]', "div(100)")
    page.see("#converted.value", "18.5")
    page.type('#link-editor [aria-label="Sample of @cents"]', "325")
    page.see("#converted.value", "3.25")

    # Two of the three shapes of "where" are addresses.
    page.link(f"{RESTAURANT}/address", f"{PLACE}/where", "road town")
    page.link(f"{RESTAURANT}/address", f"{PLACE}/where", "text only")
    page.link(f"{RESTAURANT}/address/city", f"{PLACE}/where/town")

    page.link(f"{RESTAURANT}/address/city", f"{PLACE}/where", "text only")
    choose_kind(page, "part")
    page.click("#link-editor .fields button", "Paducah")
    page.see("#converted.value", "Paducah")

    page.link(f"{RESTAURANT}/address/zipcode", f"{PLACE}/where/zip")
    choose_kind(page, "merge")
    page.click_node("local", f"{PLACE}/where/state")
    page.see("#converted.value", "63301 MO")
    page.click('#link-editor [aria-label="Move state up"]')
    page.see("#converted.value", "MO 63301")

    page.link(f"{RESTAURANT}/address/zipcode", f"{PLACE}/where", "text only")
    choose_kind(page, "part")
    page.click("#link-editor .fields button", "KY")
    page.click('#link-editor [aria-label="Last field"]')
    page.press(Keys.UP)
    page.see("#converted.value", "KY, 42001")
    assert [len(page.all(f"#lines .{kind}")) for kind in ("same", "merge", "part")] == [7, 1, 2]

    save_as(page, "mine.xml")
    page.screenshot("mapping")
    page.click("#output-tabs button", "DDXMI")
    shown = page.code("#ddxmi")
    assert f'<targ type="0" has="road town state zip">{PLACE}/where</targ>' in shown
    assert f'type="1" operation="0,1" has="road town state zip">{PLACE}/where/state, {PLACE}/where/zip<' in shown
    assert f'<targ type="2" operation="cstr3to4">{PLACE}/where</targ>' in shown
    assert first_row(db, "SELECT prosrc FROM pg_proc WHERE proname = 'mine.xml'") == (shown,)

    page.click("#query-mapping")
    page.see("#result .summary", "3 items")
    page.click("#result label", "Indent")
    assert page.code("#result").splitlines() == [
        f"<restaurant><name>{name}</name><address><city>{city}</city><zipcode>{zipcode}</zipcode></address>"
        f"<price>{price}</price></restaurant>"
        for name, city, zipcode, price in [("Café Lumière", "St. Charles", "MO 63301", "18.5"),
                                           ("Salt &amp; Smoke Shack", "Paducah", "KY, 42001", "9.75"),
                                           ("The Copper Pot", "Hermann", "MO, 65041", "24")]]


def test_a_saved_mapping_is_opened_and_edited(page, db):
    before = document(db, "guide.xml")
    open_mapping(page, "guide.xml")
    page.click("#links tr", "/agency2/restaurant/name")
    page.see("#local-tabs [aria-selected=true]", "agency2.xml")
    page.type('#link-editor [aria-label="Function"]', "uper-case")
    page.see("#converted.error", "upper-case")
    page.see("#mapping-problem", 'invalid mapping of "/guide/restaurant/name" in "agency2.xml"')
    page.click("#save-mapping")
    page.see("dialog", "Could not save guide.xml")
    page.click("dialog button", "Close")
    assert document(db, "guide.xml") == before

    page.type('#link-editor [aria-label="Function"]', "upper-case")
    page.see("#converted.value", "LANTERN NOODLES")
    page.see_no("#mapping-problem")
    page.click("#output-tabs button", "Preview")
    page.wait(lambda: "BLUE HERON" in page.code("#preview"), "the preview")
    page.press("s", holding=Keys.CONTROL)
    page.see("#save-state", "Saved")
    for name in "Lantern Noodles", "Old Kiln Pizza", "Blue Heron":
        before = before.replace(name, name.upper())
    assert document(db, "guide.xml") == before


def test_a_mapping_written_by_hand_keeps_its_meaning(page, db, browser_folder):
    db.execute("""
        CREATE FUNCTION "spaced.xml"() RETURNS xml LANGUAGE xquery STABLE AS $$
            <list xmlns="urn:a,b/c"><item n="7"><first>Ann</first><last>Lee</last></item><item>x, y</item></list> $$;
        CREATE FUNCTION "hand.xml"() RETURNS xml LANGUAGE ddxmi STABLE AS $$
            <DDXMI xmlns:a="urn:a,b/c"><DDXMI.header><by>someone</by></DDXMI.header><!-- a note -->
              <DDXMI.isequivalent>
                <source>/all/one</source>
                <target><targ has="a:first a:last">/a:list/a:item</targ><targ has="">/a:list/a:item</targ></target>
                <source operation='concat("&lt;")'>/all/one/name</source>
                <target><targ type="1" operation="upper-case o 1,0">/a:list/a:item/a:first, /a:list/a:item/a:last</targ>
                        <targ type="2" operation="upper-case∘cstr2">/a:list/a:item</targ></target>
                <source>/all/one/@n</source><target><targ operation="mul(2)">/a:list/a:item/@n</targ></target>
              </DDXMI.isequivalent>
              <documentspec><global>all.dtd</global><local>spaced.xml</local></documentspec>
            </DDXMI> $$""")
    expected = '<all><one n="14"><name>LEE ANN&lt;</name></one><one><name>Y&lt;</name></one></all>'
    assert document(db, "hand.xml") == expected
    open_mapping(page, "hand.xml")
    page.wait(lambda: len(page.all("#lines g")) == 5, "all the lines")
    page.click("#save-mapping")
    page.see("dialog", "comments")
    page.click("dialog button", "Cancel")

    page.click("#download-ddxmi")
    downloaded = browser_folder / "downloads/hand.xml.ddxmi"
    wait_until(downloaded.exists)
    page.click("#new-mapping")
    page.upload("mapping-file", downloaded)
    page.see("#save-state", "Not saved")
    save_as(page, "copy.xml")
    assert document(db, "copy.xml") == expected
    assert "<by>someone</by>" in downloaded.read_text(encoding="utf-8")


def test_a_table_is_linked_by_keyboard_with_undo(page, db, tmp_path):
    db.execute("CREATE TABLE diners (title text); INSERT INTO diners VALUES ('Blue Plate')")
    (tmp_path / "sample.xml").write_text('<?xml version="1.0" encoding="ISO-8859-1"?><all><café/></all>', "latin1")
    page.upload("global-file", tmp_path / "sample.xml")
    add_local(page, "diners")
    page.see("#local-tree", "Blue Plate")
    page.press("2", holding=Keys.ALT)
    page.press(Keys.DOWN, Keys.ENTER, Keys.END, Keys.ENTER)
    page.see("#links tr", "/diners/tuple/title")
    page.press(Keys.DELETE)
    page.see("#links", "No links yet")
    page.press("z", holding=Keys.CONTROL)
    page.see("#links tr", "/all/café")
    save_as(page, "keys.xml")
    assert document(db, "keys.xml") == "<all><café>Blue Plate</café></all>"

    page.click("#new-mapping")
    open_mapping(page, "keys.xml")
    page.see("#lines g")
    assert not page.see("#by-shape").is_selected()


def test_a_mapping_in_another_schema_stays_there_and_takes_an_xml_schema(page, db, tmp_path):
    db.execute("""
        CREATE SCHEMA other; CREATE TABLE other.books (label text); INSERT INTO other.books VALUES ('Elsewhere');
        CREATE FUNCTION other."far.xml"() RETURNS xml LANGUAGE ddxmi STABLE AS $$
            <DDXMI><DDXMI.isequivalent><source>/all/a</source><target><targ>/books/tuple/label</targ></target>
            </DDXMI.isequivalent><documentspec><local>books</local></documentspec></DDXMI> $$""")
    (tmp_path / "all.xsd").write_text("""<?xml version="1.0"?><!-- the global shape -->
        <schema xmlns="http://www.w3.org/2001/XMLSchema"><element name="all"><complexType><sequence>
          <element name="b" type="string"/><element name="a" type="string"/>
        </sequence></complexType></element></schema>""")
    open_mapping(page, "far.xml")
    page.upload("global-file", tmp_path / "all.xsd")
    page.link("/all/b", "/books/tuple/label")
    page.click("#query-mapping")
    page.see("#result .summary", "2 items")
    assert page.code("#editor") == 'doc("other.far.xml")/*/*'
    assert page.code("#result") == "<b>Elsewhere</b>\n<a>Elsewhere</a>"


def test_nothing_is_overwritten_unasked(page, db):
    open_mapping(page, "guide.xml")
    page.click("#links tr", "/agency1/restaurant/name")
    page.click("#remove-link")
    page.click("#new-mapping")
    page.see("dialog", "Discard the changes?")
    page.click("dialog button", "Cancel")

    db.execute("UPDATE pg_proc SET prosrc = prosrc || ' ' WHERE proname = 'guide.xml'")
    page.click("#save-mapping")
    page.see("dialog", "changed elsewhere")
    page.click("dialog button", "Cancel")
    page.type("#mapping-name", "agency1.xml")
    page.click("#save-mapping")
    page.see("dialog", "is taken")
    page.click("dialog button", "Close")
    assert "Juniper Table" in document(db, "guide.xml")

    page.type("#mapping-name", "guide.xml")
    page.click("#save-mapping")
    page.click("dialog button", "Replace")
    page.see("#save-state", "Saved")
    assert "Juniper Table" not in document(db, "guide.xml")


def test_uploads_replace_a_document_or_give_its_tree(page, tmp_path):
    (tmp_path / "list.xml").write_text("<list><a>old</a></list>")
    page.upload("local-file", tmp_path / "list.xml")
    page.see("#local-tree", "old")
    (tmp_path / "list.xml").write_text("<list><a>new</a></list>", encoding="utf-16")
    page.upload("local-file", tmp_path / "list.xml")
    page.click("dialog button", "Replace")
    page.see("#local-tree", "new")
    (tmp_path / "list.dtd").write_text("<!ELEMENT list (a, b?)> <!ELEMENT a (#PCDATA)> <!ELEMENT b (#PCDATA)>")
    page.upload("local-file", tmp_path / "list.dtd")
    page.see('#local-tree [title="/list/b"]')


def test_bad_files_are_explained(page, tmp_path):
    for field, content, cause in [("global-file", b"", "is empty"),
                                  ("global-file", b"<a>\xe9</a>", "cannot be read as utf-8"),
                                  ("global-file", b"<!ELEMENT a (b", "DTD"),
                                  ("local-file", b"<a><b></a>", "mismatch"),
                                  ("local-file", b"<!ELEMENT a EMPTY>", "holds no data"),
                                  ("mapping-file", b"<a/>", "is a <DDXMI> element")]:
        (tmp_path / "bad").write_bytes(content)
        page.upload(field, tmp_path / "bad")
        page.see("dialog .failure", cause)
        page.click("dialog button", "Close")
