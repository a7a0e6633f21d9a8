import subprocess
import sys

import clearway
import pytest

HEAD = '<robot name="r" xmlns:xacro="http://www.ros.org/wiki/xacro">'


@pytest.fixture
def hand(tmp_path):
    """Its macro lies in another package, in a folder whose name a shell would act on."""
    parts = tmp_path / "parts; touch ran & `touch ran`"
    (parts / "urdf").mkdir(parents=True)
    (parts / "urdf" / "finger.xacro").write_text(
        HEAD + '<xacro:macro name="finger" params="length"><link name="finger"><collision>'
        '<geometry><box size="0.01 0.01 ${2 * length}"/></geometry></collision></link></xacro:macro></robot>'
    )
    file = tmp_path / "hand.urdf.xacro"
    file.write_text(
        HEAD + '<xacro:arg name="length" default="0.1"/><xacro:arg name="note" default=""/>'
        '<xacro:include filename="$(find parts)/urdf/finger.xacro"/><xacro:finger length="$(arg length)"/></robot>'
    )
    return file, {"parts": parts}


def test_arguments_and_packages_reach_xacro_with_no_shell(hand, tmp_path, monkeypatch):
    file, packages = hand
    monkeypatch.chdir(tmp_path)
    (tmp_path / "xacro.py").write_text("raise SystemExit")
    assert clearway.load_urdf(file, packages=packages)[0].shape.size[2] == 0.2
    args = {"length": 0.25, "note": "'; touch ran #"}
    assert clearway.load_urdf(file, args=args, packages=packages)[0].shape.size[2] == 0.5
    assert not (tmp_path / "ran").exists()


def test_errors_name_the_file_and_the_cause(hand):
    file, packages = hand
    with pytest.raises(clearway.Error, match="hand.urdf.xacro: .*cannot find package 'parts'"):
        clearway.load_urdf(file)
    with pytest.raises(clearway.Error, match="no argument 'lenght'"):
        clearway.load_urdf(file, args={"lenght": 1}, packages=packages)
    with pytest.raises(clearway.Error, match="only defines a macro"):
        clearway.load_urdf(packages["parts"] / "urdf" / "finger.xacro")
    file.write_text(HEAD + '<link name="${unknown}"/></robot>')
    with pytest.raises(clearway.Error, match="hand.urdf.xacro: xacro: .*unknown"):
        clearway.load_urdf(file)


def test_the_command_reads_a_problem_with_xacro_arguments(hand, tmp_path):
    file, packages = hand
    (tmp_path / "cell.yaml").write_text(
        f"version: 1\ngripper: [{{urdf: {file.name}, args: {{length: 0.3}}}}]\nobstacles: [{{box: [1, 1, 0.01]}}]\n"
        "bounds: {min: [-1, -1, -1], max: [1, 1, 1]}\nstart: [0, 0, 0.29]\ngoal: [0, 0, 0.9]\n"
    )
    command = [
        sys.executable,
        "-m",
        "clearway",
        "plan",
        tmp_path / "cell.yaml",
        "--package",
        f"parts={packages['parts']}",
    ]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    assert result.returncode == 1 and "invalid_start" in result.stdout, result.stderr


@pytest.mark.parametrize("call", ['<post n="a"/>', '<insert_block name="a"/>', '<if value="1"/>'])
def test_a_macro_without_its_prefix_is_refused(tmp_path, call):
    file = tmp_path / "cell.xacro"
    link = (
        '<link name="${n}"><collision><geometry><sphere radius="1"/></geometry></collision></link>'
    )
    file.write_text(
        f'{HEAD}<xacro:macro name="post" params="n">{link}</xacro:macro><xacro:post n="b"/>{call}</robot>'
    )
    with pytest.raises(clearway.Error, match="was not expanded; write it as <xacro:"):
        clearway.load_urdf(file)


def test_find_takes_the_package_and_not_the_repository_of_its_name(tmp_path):
    for name in ("acme", "cell"):
        (tmp_path / "acme" / name).mkdir(parents=True)
        manifest = f"<package><name>{name}</name></package>"
        (tmp_path / "acme" / name / "package.xml").write_text(manifest)
    link = '<link name="l"><collision><geometry><sphere radius="1"/></geometry></collision></link>'
    (tmp_path / "acme/acme/post.xacro").write_text(f"{HEAD}{link}</robot>")
    file = tmp_path / "acme/cell/cell.xacro"
    file.write_text(f'{HEAD}<xacro:include filename="$(find acme)/post.xacro"/></robot>')
    for packages in ({}, {"acme": tmp_path / "acme/acme"}):
        assert clearway.load_urdf(file, packages=packages)[0].shape.radius == 1
