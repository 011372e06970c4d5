"""Manual pages, completion scripts, and the pages of docs/ that list options and fields."""

import os
import re
import runpy
import subprocess
import tomllib

import pytest
from cli_support import ROOT, needs, put

from symfind.cli.commands import all_commands
from symfind.results.fields import FIELDS

MAN = ROOT / "man"


def test_man_is_what_the_definitions_give():
    wanted = runpy.run_path(str(ROOT / "tools/make_man.py"))["files"]()
    present = {str(p.relative_to(MAN)): p.read_text("utf-8") for p in MAN.rglob("*") if p.is_file()}
    assert present == wanted, "run: python tools/make_man.py"


def test_the_package_installs_all_of_man():
    places = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"][
        "data-files"
    ]
    installed = {path for patterns in places.values() for p in patterns for path in ROOT.glob(p)}
    assert installed == {path for path in MAN.rglob("*") if path.is_file()}


@needs("man")
@pytest.mark.parametrize("page", sorted(path.name for path in MAN.glob("*.1")))
def test_a_page_is_typeset_without_complaint(page):
    done = subprocess.run(["man", "--warnings", "-l", MAN / page], capture_output=True, text=True)
    assert done.stderr == ""
    assert all(title in done.stdout for title in ("EXAMPLES", "EXIT STATUS", "ENVIRONMENT"))


def test_docs_name_every_option_and_field():
    text = "".join(page.read_text("utf-8") for page in (ROOT / "docs").glob("*.md"))
    names = {name for c in all_commands() for option in c.options for name in option.names}
    assert names <= set(re.findall(r"(?<![\w-])--?[a-z][\w-]*", text))
    assert set(FIELDS) <= set(re.findall(r"`(\w+)`", (ROOT / "docs/record.md").read_text("utf-8")))


COMPLETIONS = [
    ("symfind ref", {"refine", "reference.cif"}),
    ("symfind POSCAR --exp", {"--expect", "--expect-same"}),
    ("symfind refine POSCAR --cell p", {"primitive"}),
    ("symfind scan --plo", {"--plot"}),
    ("symfind scan ref", {"reference.cif"}),
    ("symfind POSCAR --print number,pears", {"number,pearson"}),
    ("symfind completion z", {"zsh"}),
]


def offers(*command):
    put("reference.cif", "")
    environment = os.environ | {"HOME": os.path.abspath("..")}
    done = subprocess.run(command, capture_output=True, text=True, env=environment, timeout=60)
    assert done.stderr == ""
    return {line.split("\t")[0].strip() for line in done.stdout.splitlines()}


@needs("bash")
@pytest.mark.parametrize(("line", "wanted"), COMPLETIONS)
def test_bash_completes(line, wanted):
    script = (
        f'source "{MAN}/completion/symfind"; COMP_WORDS=({line}); '
        'COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _symfind; printf "%s\\n" "${COMPREPLY[@]}"'
    )
    assert offers("bash", "-c", script) == wanted


@needs("fish")
@pytest.mark.parametrize(("line", "wanted"), COMPLETIONS)
def test_fish_completes(line, wanted):
    script = f'source "{MAN}/completion/symfind.fish"; complete -C "{line}"'
    assert offers("fish", "--no-config", "-c", script) >= wanted


@needs("zsh")
def test_zsh_completes():
    typed = {
        "symfind kpo": "symfind kpoints",
        "symfind scan ref": "symfind scan reference.cif",
        "symfind POSCAR --canon": "symfind POSCAR --canonical",
        "symfind refine POSCAR --cell p": "symfind refine POSCAR --cell primitive",
        "symfind POSCAR --print number,pears": "symfind POSCAR --print number,pearson",
    }
    put("setup", f'fpath=("{MAN}/completion" $fpath); autoload compinit; compinit -uD\n'
        'symfind() { print -r -- symfind "$@" >> ran }\n')  # fmt: skip
    keys = "".join(f"zpty -w shell $'{line}\\t'\n" for line in typed)
    script = (
        f"zmodload zsh/zpty; zpty shell zsh -f; zpty -w shell '. ./setup'\n{keys}"
        "zpty -w shell exit; zpty -r shell > /dev/null; cat ran"
    )
    assert offers("zsh", "-fc", script) == set(typed.values())


def test_the_completion_command_prints_the_installed_script(symfind):
    assert symfind("completion", "zsh").out == (MAN / "completion/_symfind").read_text("utf-8")
