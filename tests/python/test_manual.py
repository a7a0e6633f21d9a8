import re
import shutil
import subprocess
import sys

import clearway
import pytest

GRIPPER = """<robot name="r" xmlns:xacro="http://www.ros.org/wiki/xacro"><link name="palm">
<collision><geometry><box size="${0.02 * 4} 0.08 0.1"/></geometry></collision></link></robot>"""


@pytest.fixture
def snippets(root, tmp_path, monkeypatch):
    """Each page's Python, in a folder with stand-ins for the files that it names."""
    monkeypatch.chdir(tmp_path)
    shutil.copytree(root / "examples", "examples")
    hand = "bench/data/moveit_resources_panda_description"
    shutil.copytree(root / hand if (root / hand).exists() else root / "tests/data/hand", hand)
    gripper = tmp_path / "robotiq_description/urdf/robotiq_2f_85_gripper.urdf.xacro"
    gripper.parent.mkdir(parents=True)
    gripper.write_text(GRIPPER)
    clearway.save_mesh("fixture.stl", clearway.to_mesh(clearway.Box([0.3, 0.3, 0.6]), 1e-4))
    pages = {
        page: re.findall(r"```python\n(.*?)```", page.read_text(), re.DOTALL)
        for page in [root / "README.md", *root.glob("docs/*.md")]
    }
    return {page.stem: "".join(blocks) for page, blocks in pages.items() if blocks}


def test_the_manual_runs(snippets):
    pytest.importorskip("ompl")
    assert {"README", "python", "tutorial"} <= snippets.keys()
    for name, code in snippets.items():
        scope = {}
        exec(compile(code, name, "exec"), scope)  # noqa: S102
        assert scope["plan"].solved
        if name == "robots":
            assert scope["contact"].blocked


def test_the_stubs_accept_the_manual_and_refuse_a_wrong_type(snippets, tmp_path):
    pytest.importorskip("mypy")
    wrong = "count: int = clearway.plan(space, [0, 0, 0], [1, 0, 0]).status\n"
    (tmp_path / "use.py").write_text(snippets["python"] + wrong)
    command = [sys.executable, "-m", "mypy", "--ignore-missing-imports", "use.py"]
    report = subprocess.run(command, capture_output=True, text=True, check=False).stdout
    assert "Found 1 error" in report and 'expression has type "str"' in report, report
