"""The command and its Python twin. What the page does in a browser is in test_browser.py."""

import re
from pathlib import Path

import pytest

from ssclass_exact import InputError, Instance, LimitError, Limits, example, export, make_policy
from ssclass_exact.handout.labels import questions
from tests import brute_force
from tests.handout.cards import AWKWARD, awkward_card, long_points


def words(path):
    """What the page says before its script runs."""
    body = Path(path).read_text("utf-8").partition("<body>")[2].partition("<script")[0]
    return " ".join(re.sub("<[^>]*>", "", body).split())


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ("", "A fixed order (method tuned)."),
        ("--preset proven", "A fixed order (method nacl)."),
        ("--method optimal", "An adaptive policy (method optimal)."),
        ("--batch-cost 2", "A fixed order, in rounds (method tuned)."),
        ("--plan saved/plan.json", "A fixed order (from plan.json)."),
        (f"--order {','.join(example('wells').form.names)}", "A fixed order (as given)."),
    ],
)
def test_the_page_says_which_policy_it_is(ssclass, options, said):
    Path("saved").mkdir()
    ssclass("plan wells.json -o saved/plan.json")
    ssclass(f"export wells.json {options} -o page.html")
    assert words("page.html").startswith(f"wells {said}")
    assert ("Stop table" in words("page.html")) == ("fixed" in said)


def test_the_page_sets_the_mean_cost_against_every_test(ssclass):
    Path("card.csv").write_text("name,p,cost,weight\na,1/4,2,1\nb,1/2,6,1\nidle,1/2,1,0\n")
    ssclass("export card.csv --cutoffs 2 --order a,b -o page.html")
    assert "costs 3.5 on average. Running every test costs 9." in words("page.html")
    assert "Cases that use it a 2 100% b 6 25% idle 1 0%" in words("page.html")


@pytest.mark.parametrize("name", ["page.html", "TABLE.CSV"])
def test_python_writes_what_the_command_does(ssclass, name):
    card = example("plant")
    ssclass(f"export plant.json --title Plant -o {name}")
    export(card, make_policy(card, "tuned"), f"py-{name}", title="Plant", source="method tuned")
    assert Path(name).read_bytes() == Path(f"py-{name}").read_bytes()
    assert ("<html" in Path(name).read_text("utf-8")) == name.endswith(".html")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("missing.json --method optimal -o table.csv", "write a page instead"),
        ("wells.json --plan policy.json -o table.csv", "write a page instead"),
        ("wells.json --title a\udcffb -o page.html", "holds a control character"),
        ("wells.json -o page.pdf", "end the name in .html"),
        ("card.csv --cutoffs 1 -o card.csv", "is an input and would be replaced"),
    ],
)
def test_refusals_say_what_to_do(ssclass, arguments, message):
    Path("card.csv").write_text("name,p,cost,weight\na,1/4,2,1\n")
    ssclass("plan wells.json --method optimal -o policy.json")
    assert message in ssclass(f"export {arguments}", status=2).stderr


def test_python_refuses_what_cannot_be_handed_over(tmp_path):
    card = example("plant-alarm")
    with pytest.raises(InputError, match="a stop table needs a fixed order"):
        export(card, make_policy(card, "optimal"), tmp_path / "table.csv")
    coded = Instance(card.tests, scores=card.scores, formula=card.rule.oracle)
    with pytest.raises(InputError, match="give it as text"):
        export(coded, brute_force.weighted(card), tmp_path / "page.html")
    assert list(tmp_path.iterdir()) == []


def test_a_long_order_needs_no_tree_and_its_estimates_are_marked(tmp_path):
    order, page = long_points(60), tmp_path / "page.html"
    export(order.instance, order, page, limits=Limits(seconds=1))
    assert re.search(r"costs about [\d.]+ on average.*Estimated use t0 1 ≈100%", words(page))
    assert "estimates from 1,000 random cases" in words(page)
    adaptive = make_policy(order.instance, "greedy")
    with pytest.raises(LimitError, match="tree"):
        export(order.instance, adaptive, page, limits=Limits(seconds=1))


def test_names_add_no_markup(tmp_path):
    export(awkward_card(), AWKWARD, page := tmp_path / "page.html", title=AWKWARD[0])
    text = page.read_text("utf-8")
    assert [text.count(tag) for tag in ("<script", "</script", "<img", "<!--")] == [2, 2, 0, 0]


def test_a_band_says_what_it_holds_unless_its_name_does():
    asked = {question.test: question for question in questions(example("chest-pain"))}
    assert [band.holds for band in asked["risk_factors"].bands] == [
        "",
        "≥1 and ≤2",
        "≥3; known disease",
    ]
    assert [band.holds for band in asked["age"].bands] == ["", "≥46 and ≤64", ""]
    assert asked["risk_factors"].bands[1].shown == ("1-2", "≥1 and ≤2")
    assert (asked["age"].needs_rounding, asked["ecg"].needs_rounding) == (True, False)


def test_a_modelling_tools_name_for_a_band_gives_way_to_what_it_holds():
    shown = {band.name: band.shown for test in questions(example("credit")) for band in test.bands}
    assert shown["[8.0,16.0)"] == ("≥8.0 and <16.0", "")
    assert shown["stores%,%bank"] == ("stores; bank", "")
