"""The pages in Chromium, opened from disk."""

import os
import shutil

import pytest

playwright = pytest.importorskip("playwright.sync_api")

OFFLINE = (
    "--disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update"
)


@pytest.fixture(scope="module")
def browser():
    found = [
        os.environ.get("CHROMIUM"),
        *map(shutil.which, ("chromium", "chromium-browser", "google-chrome")),
    ]
    if not any(found):
        pytest.skip("Chromium is not installed")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=next(filter(None, found)), args=OFFLINE.split())


@pytest.fixture
def visit(browser, tmp_path):
    """Fails the test if a page has an error, or asks for anything outside its folder."""
    faults, pages = [], []

    def open_site(signature, **options):
        signature.doc().save(tmp_path)
        pages.append(page := browser.new_page(**options))
        page.on("pageerror", faults.append)
        page.on("console", lambda message: faults.append(message.text))
        page.on(
            "request", lambda request: request.url.startswith(tmp_path.as_uri()) or faults.append(request)
        )
        page.goto((tmp_path / "index.html").as_uri())
        return page

    yield open_site
    for page in pages:
        page.close()
    assert faults == []


def test_a_reader_searches_follows_links_and_sees_types(visit, tutorial):
    page = visit(tutorial)
    page.keyboard.press("/")
    page.keyboard.type("preserve/be")
    playwright.expect(page.locator(".found a code")).to_have_text(["preserve/beta"])
    page.keyboard.press("Enter")
    page.wait_for_url("**/source-safety.html#preserve/beta")
    case = page.locator(":target")
    playwright.expect(case).to_be_in_viewport()
    case.locator("var", has_text="V").hover()
    playwright.expect(page.get_by_role("tooltip")).to_contain_text("V : value ")
    case.get_by_role("link", name="of/lam").hover()
    playwright.expect(page.get_by_role("tooltip")).to_contain_text("of/lam : {")
    case.get_by_role("link", name="of/lam").click()
    playwright.expect(page.locator(":target")).to_contain_text("of/lam : of (lam T1 E)")
    page.get_by_role("link", name="Graph", exact=True).click()
    page.locator("svg a", has_text="progress").click()
    playwright.expect(page.locator(":target h3")).to_contain_text("certified")


@pytest.mark.parametrize("bypass_csp", [False, True])
def test_markup_in_names_and_comments_stays_text(visit, awkward, bypass_csp):
    """With the content security policy off too, which would hide a fault in the escaping."""
    name = "</script><img/src=x/onerror=injected=1>"
    page = visit(awkward, bypass_csp=bypass_csp)
    page.get_by_role("searchbox").fill("</script>")
    playwright.expect(page.locator(".found a code").first).to_have_text(name)
    assert page.locator("img, i, em, u, s").count() == 0
    page.locator(".found a").first.click()
    page.locator(":target h3 code a").hover()
    playwright.expect(page.get_by_role("tooltip")).to_have_text(f"{name} : <b>bold</b> -> type")
    playwright.expect(page.locator("main")).to_contain_text("<script>window.injected = 1</script>")
    playwright.expect(page.locator("h2")).to_have_text("<h1>A heading</h1> & \\input{absent}")
    for link in ("Index", "Graph", None):
        assert page.locator("img, i, em, u, s").count() == 0 and page.evaluate("window.injected") is None
        if link:
            page.get_by_role("link", name=link, exact=True).click()
            page.wait_for_load_state()


def test_a_phone_in_dark_mode_needs_no_sideways_scrolling(visit, tutorial, tmp_path):
    page = visit(tutorial, viewport={"width": 360, "height": 700}, color_scheme="dark")
    for file in tmp_path.glob("*.html"):
        page.goto(file.as_uri())
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
    assert page.evaluate("getComputedStyle(document.body).backgroundColor") == "rgb(21, 24, 29)"
