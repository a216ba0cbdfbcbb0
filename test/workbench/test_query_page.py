"""The Query page in Chromium."""
import re

from selenium.webdriver.common.keys import Keys

from test.workbench.program import running_queries, wait_until

IN_MISSOURI = """for $address in doc("guide.xml")//address
where contains($address/zipcode, "MO")
return $address"""

BOOKS = """for $author in doc("authors")/authors/tuple
return
  <author name="{$author/name}">{
    for $book in doc("books")/books/tuple[author_id = $author/id]
    order by $book/title
    return <book year="{$book/year}">{ string($book/title) }</book>
  }</author>"""


def test_a_path_is_inserted_from_a_documents_tree(page):
    page.see("#result", "Nothing has run yet")
    page.click("#documents .document", "guide.xml")
    page.click("#documents .step", "city")
    page.press(Keys.ENTER)
    assert page.code("#editor") == 'doc("guide.xml")/guide/restaurant/address/city'
    page.click("#run")
    page.see("#result .CodeMirror", "<city>Rolla</city>")


def test_the_sql_and_the_view_tree_stand_beside_a_result_that_folds(page):
    page.click("#documents .document", "books")
    page.run(BOOKS)
    page.see("#result .CodeMirror", "<book year=")
    page.see("#editor .cm-keyword", "return")
    page.see("#diagnosis.ok")
    page.see("#sql .card", "SELECT")
    page.click("#inspector-tabs button", "View tree")
    page.see("#view-tree .node.element", "<book>")
    page.screenshot("query")
    page.click("#view-tree .node.flwor")
    page.see("#sql .card:focus", "Statement 1")
    page.click("#measure")
    page.see("#sql .totals")
    page.click("#result button", "Fold")
    page.see("#result .CodeMirror-foldmarker")
    assert "<book" not in page.texts("#result .CodeMirror")[0]


def test_an_error_is_marked_in_place(page):
    page.run('for $b in doc("books")/books/tuple\nreturn ("😀", $nobody)')
    page.see("#result .failure", "nobody")
    page.see("#diagnosis.error", "nobody")
    assert "".join(page.texts("#editor .error-mark")) == "$nobody"
    page.run("()")
    page.see("#result", "No items")
    page.see_no("#editor .error-mark")


def test_all_or_one_local_document_is_run(page):
    page.click("#documents .document", "guide.xml")
    page.run(IN_MISSOURI)
    page.see("#result .summary", "14 items")
    page.click("#inspector-tabs button", "Local queries")
    page.see("#diagnosis.ok")
    assert page.texts("#local-queries h3") == ["agency1.xml", "agency2.xml", "agency3.xml"]
    page.click('#local-queries [data-key="local"]')
    page.click('#local-queries [aria-label="Run on agency2.xml"]')
    page.see("#result .summary", "5 items · agency2.xml, in local shape")
    assert re.findall(r"^<(\w+)", page.code("#result"), re.MULTILINE) == ["location"] * 5
    page.screenshot("local-queries")
    page.run("6 * 7")
    page.see("#result .CodeMirror", "42")


def test_a_query_is_cancelled_in_the_database(page, db):
    page.run("sum(for $a in 1 to 1000000, $b in 1 to 1000000 return $a mod $b)")
    page.see("#result .busy", "Running")
    wait_until(lambda: running_queries(db) == 1)
    page.press(Keys.ESCAPE)
    page.see("#result", "Cancelled")
    wait_until(lambda: running_queries(db) == 0)


def test_a_large_result_is_paged(page, db):
    db.execute("CREATE VIEW numbers AS SELECT generate_series(1, 50000) AS n")
    page.run('doc("numbers")//n')
    page.see("#result .summary", "Items 1–200")
    page.click('#result [aria-label="Next page"]')
    page.see("#result .summary", "Items 201–400")
    assert page.code("#result").splitlines() == [f"<n>{number}</n>" for number in range(201, 401)]
    page.press(Keys.PAGE_UP, holding=Keys.ALT)
    page.see("#result .summary", "Items 1–200")


def test_markup_in_data_is_shown_as_text(page, db):
    markup = "<img src=x class=planted>"
    db.execute(f"""CREATE TABLE "{markup}" (note text); INSERT INTO "{markup}" VALUES ('{markup}')""")
    page.click("#reload-documents")
    planted = []

    def see_as_text(selector, text=markup):
        page.see(selector, text)
        planted.extend(page.texts(".planted"))

    see_as_text("#documents .label")
    page.run(f'doc("{markup}")//note[. = "{markup}"], <img src="x" class="planted"/>')
    see_as_text("#result .CodeMirror", '<img src="x" class="planted"/>')
    see_as_text("#sql .card")
    page.run(f'error((), "{markup}")')
    see_as_text("#result .failure")

    page.click("#pages button", "Mapping")
    for command in "#copy-global", "#add-local":
        page.click(command)
        see_as_text("dialog .choice")
        page.click("dialog .choice", markup)
    page.click('#global-tree [title$="/note"]')
    page.click('#local-tree [title$="/note"]')
    for selector in "#global-summary", "#local-tabs", "#local-tree .note", "#links td", "#converted":
        see_as_text(selector)
    assert planted == []


def test_it_says_when_the_program_has_stopped(page, workbench):
    workbench.process.terminate()
    workbench.process.wait()
    page.run("1")
    page.see("#result .failure", "the workbench does not answer")
