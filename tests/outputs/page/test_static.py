"""The page's scripts and styles, in Chromium, as a reader uses them."""

import json
import re
import shutil
from base64 import b64decode

import pytest
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.actions.wheel_input import ScrollOrigin
from selenium.webdriver.support.select import Select
from selenium.webdriver.support.wait import WebDriverWait

import acueducto
from browser import complaints, needs_chromium, requests, start, visit
from support import GEODATA, edit

pytestmark = [pytest.mark.slow, needs_chromium]

NAME = "</title><script>document.title='x'</script> =1+1 {{ 7*7 }} \"a\"; #import"
NODE = "</script><b>&lt;$x$"
REASON = "<img src=x> <!-- it's agreed"


@pytest.fixture(scope="module")
def chromium():
    browser = start()
    yield browser
    browser.quit()


@pytest.fixture
def browser(chromium):
    yield chromium
    assert complaints(chromium) == []


@pytest.fixture(scope="module")
def outputs(tmp_path_factory):
    """Nuevos Horizontes with odd names, a waiver, and a tank too low for its highest node."""
    base = tmp_path_factory.mktemp("page")
    folder = shutil.copytree(GEODATA / "nuevos-horizontes", base / "village")
    settings = folder / "campaign.toml"
    edit(settings, '"Nuevos Horizontes"', json.dumps(NAME))
    edit(settings, 'shape = "cylinder"', 'shape = "cylinder"\nfloor_m = 50.0')
    waiver = f'[[waivers]]\ncheck = "pump_test.duration"\nreason = {json.dumps(REASON)}\n'
    edit(settings, "[hydraulics]", f"{waiver}[hydraulics]")
    for table in (folder / "nodos.csv", folder / "tramos.csv"):
        table.write_text(table.read_text("utf-8").replace("N3", NODE), encoding="utf-8")
    return acueducto.run_campaign(folder, home=base / "home").out


@pytest.fixture
def page(browser, outputs):
    visit(browser, outputs / "report.html")
    browser.execute_script("document.querySelector('.frame').scrollIntoView({block: 'center'})")
    return browser


def one(browser, selector):
    return browser.find_element("css selector", selector)


def shown(browser, selector):
    script = "return [...document.querySelectorAll(arguments[0])].filter(e => e.checkVisibility())"
    return browser.execute_script(script, selector)


def place_of(browser, layer, index=0):
    """Where in the window a layer's nth point is drawn, once the map is at rest."""
    resting = "return !document.querySelector('.sheet').style.transform"
    WebDriverWait(browser, 20, 0.05).until(lambda _: browser.execute_script(resting))
    script = """
        const paths = [...document.querySelectorAll(`[data-layer=${arguments[0]}] [data-set]`)];
        const starts = paths.flatMap(p => [...p.getAttribute('d').matchAll(/M(-?\\d+) (-?\\d+)/g)]);
        const [, x, y] = starts.at(arguments[1]);
        const at = new DOMPoint(x, y).matrixTransform(paths[0].getScreenCTM());
        return [at.x, at.y];"""
    return complex(*browser.execute_script(script, layer, index))


def span(browser):
    return abs(place_of(browser, "nodes", -1) - place_of(browser, "nodes"))


def mouse_at(browser, place):
    actions = ActionChains(browser, duration=0)
    actions.w3c_actions.pointer_action.move_to_location(round(place.real), round(place.imag))
    return actions


def touch(browser, kind, *places):
    points = [{"x": p.real, "y": p.imag, "id": n} for n, p in enumerate(places)]
    browser.execute_cdp_cmd("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})


def test_it_asks_for_nothing_but_itself(page, outputs):
    assert requests(page) == [(outputs / "report.html").as_uri()]
    assert min(page.execute_script("return [...document.images].map(i => i.naturalWidth)")) > 0


def test_users_text_stays_text(page):
    assert page.title == one(page, "h1").text == NAME
    assert REASON in one(page, "#design").text
    assert REASON in one(page, ".finding.waived").text
    assert any(label.text.startswith(NODE) for label in shown(page, ".labels text"))
    assert page.find_elements("css selector", "b, img:not(figure img)") == []


def test_a_click_shows_a_node_and_why_it_fails(page, outputs):
    findings = json.loads((outputs / "findings.json").read_text("utf-8"))
    low = {f["subject"]: f for f in findings if f["check"] == "network.pressure_min"}
    # The nodes outside the limits are drawn last.
    mouse_at(page, place_of(page, "nodes", -1)).click().perform()
    finding = low[one(page, ".card h3").text.removeprefix("Nodo ")]
    assert float(one(page, ".card dd").text) == round(finding["value"], 2)
    assert finding["message"] in one(page, ".card .note.fail").text
    ActionChains(page).send_keys(Keys.ESCAPE).perform()
    assert not shown(page, ".card")


def test_a_drag_moves_the_map_and_selects_nothing(page):
    before = place_of(page, "nodes")
    mouse_at(page, before).click_and_hold().move_by_offset(90, -40).release().perform()
    assert place_of(page, "nodes") - before == pytest.approx(90 - 40j, abs=1.5)
    assert not shown(page, ".card")


def test_the_wheel_zooms_about_the_pointer(page):
    fixed, before = place_of(page, "nodes", -1), span(page)
    origin = ScrollOrigin.from_viewport(round(fixed.real), round(fixed.imag))
    ActionChains(page).scroll_from_origin(origin, 0, -120).perform()
    WebDriverWait(page, 20, 0.05).until(lambda _: span(page) > 1.2 * before)
    assert place_of(page, "nodes", -1) == pytest.approx(fixed, abs=1.5)


def test_buttons_and_keys_zoom_and_pan(page):
    home, before = place_of(page, "nodes"), span(page)
    one(page, "[data-do=in]").click()
    assert span(page) == pytest.approx(2 * before, rel=0.01)
    one(page, ".frame").send_keys("-", Keys.ARROW_LEFT)
    assert place_of(page, "nodes") - home == pytest.approx(80, abs=1)
    one(page, "[data-do=whole]").click()
    assert place_of(page, "nodes") == pytest.approx(home, abs=1)


def test_the_scale_bar_measures_the_ground(page):
    one(page, "[data-do=in]").click()
    span(page)
    # One map unit is a decimetre.
    px_per_m = 10 * page.execute_script("return document.querySelector('.ground').getScreenCTM().a")
    ruler = one(page, ".ruler")
    assert ruler.rect["width"] == pytest.approx(float(ruler.text.split()[0]) * px_per_m, abs=1)


def test_on_a_phone_it_fits_and_answers_a_pinch_and_a_tap(browser, outputs):
    visit(browser, outputs / "report.html", 360, 740)
    browser.execute_script("for (const d of document.querySelectorAll('details')) d.open = true")
    assert browser.execute_script("return document.documentElement.scrollWidth") == 360
    browser.execute_script("document.querySelector('.frame').scrollIntoView({block: 'center'})")
    node, before = place_of(browser, "nodes", -1), span(browser)
    touch(browser, "touchStart", node - 20, node + 20)
    touch(browser, "touchMove", node - 40, node + 40)
    touch(browser, "touchEnd")
    assert span(browser) == pytest.approx(2 * before, rel=0.05)
    touch(browser, "touchStart", place_of(browser, "nodes", -1) + 5)
    touch(browser, "touchEnd")
    assert one(browser, ".card h3").text.startswith("Nodo ")


def test_a_finding_is_found_and_shown_on_the_map(page):
    one(page, "[name=words]").send_keys("PRESION maxima hora " + NODE)
    (entry,) = shown(page, ".finding.fail")
    entry.find_element("tag name", "button").click()
    assert one(page, ".card h3").text == f"Nodo {NODE}"
    assert len(shown(page, ".selection circle")) == 1


def test_findings_are_filtered_by_outcome_and_topic(page, outputs):
    findings = json.loads((outputs / "findings.json").read_text("utf-8"))
    Select(one(page, "[name=outcome]")).select_by_value("unverified")
    count = sum(finding["evidence"] == "unverified" for finding in findings)
    assert count
    assert one(page, ".filters output").text.endswith(f" {count}")
    Select(one(page, "[name=outcome]")).select_by_value("fail")
    Select(one(page, "[name=topic]")).select_by_value("water")
    assert ["Arsénico" in entry.text for entry in shown(page, ".finding")] == [True, True]
    one(page, "#design a").click()
    assert shown(page, ".finding:target")


def test_a_pipe_is_found_by_name_and_its_layer_switched_off(page):
    one(page, ".find input").send_keys("t2", Keys.ENTER)
    assert one(page, ".card h3").text == "Tramo T2"
    one(page, ".find input").send_keys("99", Keys.ENTER)
    assert "No hay nada" in one(page, ".find output").text
    one(page, ".legend [value=pipes]").click()
    assert not one(page, "[data-layer=pipes]").is_displayed()
    assert not shown(page, ".labels .pipes")


def test_with_no_script_all_is_there_and_no_control_is_dead(browser, outputs):
    visit(browser, outputs / "report.html", 360, 740, scripts=False)
    assert not shown(browser, "button, input, select")
    assert shown(browser, ".finding.fail")
    assert {"pozo", "tanque"} < {label.text for label in shown(browser, ".still text")}
    assert one(browser, "[data-layer=pipes]").rect["width"] > 80


def test_it_prints_and_comes_back_to_life(page):
    before = span(page)
    assert len(re.findall(rb"/Type /Page\b", b64decode(page.print_page()))) > 2
    one(page, "[data-do=in]").click()
    assert span(page) == pytest.approx(2 * before, rel=0.01)
