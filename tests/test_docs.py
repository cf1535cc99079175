import re
import tomllib
from pathlib import Path

import clinic_scheduler as cs
from simulation.description.fields import Description

ROOT = Path(__file__).parents[1]


def descriptions(model):
    return [model, *(each for child in model.__subclasses__() for each in descriptions(child))]


def test_the_manuals_python_examples_run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs" / "python.md").read_text("utf-8")
    names = {}
    exec("\n".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL)), names)
    assert "the weighted cost falls from" in capsys.readouterr().out
    assert cs.load_schedule("best.csv", names["clinic"]).counts == names["best"].schedule.counts
    assert names["stricter"].promise.minutes == 20
    assert [name for name in cs.__all__[1:] if f"`{name}`" not in page] == []


def test_the_reference_page_names_every_key():
    page = (ROOT / "docs" / "clinic-file.md").read_text("utf-8")
    named = set(re.findall(r"\w+", " ".join(re.findall(r"`([^`\n]+)`", page))))
    keys = {key for model in descriptions(Description) for key in model.model_fields}
    assert keys - named == set()
    sample = "".join(re.findall(r"```toml\n(.*?)```", page, re.DOTALL))
    assert cs.build_clinic(tomllib.loads(sample)).patient_types[0].count == 12


def test_every_link_between_pages_leads_somewhere():
    for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        for target, anchor in re.findall(r"\]\(([\w./-]*)#?([\w-]*)\)", page.read_text("utf-8")):
            linked = page.parent / target if target else page
            assert linked.exists(), f"{page.name}: {target}"
            if anchor:
                titles = re.findall(r"^#+ (.*)", linked.read_text("utf-8"), re.MULTILINE)
                assert anchor in [
                    re.sub(r"[^\w-]", "", t.lower().replace(" ", "-")) for t in titles
                ]
