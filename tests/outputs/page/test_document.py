"""The page as it reads with no script and no browser."""

import json
import re
from base64 import b64encode
from hashlib import sha256
from html import unescape

import pytest

import acueducto
from support import EACH_EXAMPLE, lab_campaign


def page_of(folder):
    return (folder / "report.html").read_text("utf-8")


def words_of(page):
    bare = re.sub(r"<(script|style).*?</\1>|<[^>]*>", " ", page, flags=re.DOTALL)
    return " ".join(unescape(bare).split())


@pytest.mark.parametrize("name", EACH_EXAMPLE)
def test_an_example_lists_every_finding_in_words(delivered, name):
    page = page_of(delivered(name))
    findings = json.loads((delivered(name) / "findings.json").read_text("utf-8"))
    idle = ("network.hardy_cross", "storage.volume")  # may pass without saying anything
    listed = {int(number) for number in re.findall(r' id="finding-(\d+)"', page)}
    left_out = [finding for number, finding in enumerate(findings) if number not in listed]
    assert all(f["status"] == "pass" and f["check"] in idle for f in left_out)
    findings = [finding for finding in findings if finding not in left_out]
    words = words_of(page)
    for finding in (f for f in findings if f["evidence"] != "unverified"):
        assert " ".join(finding["message"].split()) in words
    assert not re.search(
        r"\b(None|nan|NaN|True|False)\b|\b(page|report|layers)\.[a-z]+[._]\w", words
    )
    ids = re.findall(r' id="([^"]+)"', page)
    assert len(ids) == len(set(ids))
    assert set(re.findall(r'href="#([^"]+)"', page)) <= set(ids)


def test_the_policy_admits_only_what_the_page_holds(delivered):
    page = page_of(delivered("nuevos-horizontes"))
    policy = unescape(re.search(r'Content-Security-Policy" content="([^"]+)"', page)[1])
    assert policy.startswith("default-src 'none';")
    assert "unsafe" not in policy
    for pattern in ("<style>(.*?)</style>", '<script type="module">(.*?)</script>'):
        source = re.search(pattern, page, re.DOTALL)[1]
        assert b64encode(sha256(source.encode()).digest()).decode() in policy
    assert all(a.startswith(("#", "data:")) for a in re.findall(r'(?:src|href)="([^"]*)"', page))


def test_arsenic_comes_before_anything_else(delivered):
    opening = words_of(page_of(delivered("nuevos-horizontes")))[:400]
    assert "¿Se puede beber el agua? No" in opening
    assert "Arsénico" in opening


def test_a_schematic_has_no_scale_or_north(delivered):
    page = page_of(delivered("rupap"))
    assert "Esquema sin escala" in page
    assert 'class="north"' not in page
    assert 'class="ruler' not in page


def test_invented_data_is_labelled(delivered):
    assert "Datos sintéticos" in words_of(page_of(delivered("gravity-village")))


def test_lab_results_alone_give_the_same_short_page_wherever_they_are_run(tmp_path):
    first, second = (
        page_of(acueducto.run_campaign(lab_campaign(tmp_path / n), home=tmp_path / n / "out").out)
        for n in ("a", "b")
    )
    assert first == second
    assert re.findall(r'<(?:section|article) id="(\w+)"', first) == ["verdict", "water", "findings"]


def test_a_crowd_is_one_entry_with_a_table(delivered):
    out = delivered("gravity-village")
    findings = json.loads((out / "findings.json").read_text("utf-8"))
    slow = [n for n, f in enumerate(findings) if f["check"] == "network.velocity_min"]
    tags = {int(n): tag for tag, n in re.findall(r'<(\w+) id="finding-(\d+)"', page_of(out))}
    assert sorted(tags[number] for number in slow) == ["div"] + ["tr"] * (len(slow) - 1)


def test_an_idle_pass_is_left_out(delivered):
    out = delivered("rupap")  # it has no loop to balance
    findings = json.loads((out / "findings.json").read_text("utf-8"))
    (branched,) = (n for n, f in enumerate(findings) if f["check"] == "network.hardy_cross")
    assert f'id="finding-{branched}"' not in page_of(out)
    assert f'id="finding-{branched - 1}"' in page_of(out)
