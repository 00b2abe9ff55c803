"""The commands speak the system's language, or that of `--lang`."""

import ctypes
import inspect
import re
import sys
import zipfile
from types import SimpleNamespace

import pytest

from inspect_api.cli import click_messages, language, main
from tests.support import cases
from tests.support.process import invoke, pilebook

SCHEDULE, READINGS = cases.SAMPLES / "schedule.csv", cases.SAMPLES / "readings.csv"
CHINESE = {"LC_ALL": "zh_CN.UTF-8", "LANGUAGE": None}
HAN = re.compile("[\u4e00-\u9fff]")


@pytest.fixture
def no_locale(monkeypatch):
    for name in ("LC_ALL", "LC_MESSAGES", "LANG", "LANGUAGE"):
        monkeypatch.delenv(name, raising=False)


@pytest.mark.usefixtures("no_locale")
@pytest.mark.parametrize(
    ("settings", "lang"),
    [
        ("LANG=zh_CN.UTF-8 LC_ALL=", "zh"),
        ("LANG=zh_CN.UTF-8 LC_MESSAGES=en_GB", "en"),
        ("LC_MESSAGES=en_GB LC_ALL=zh_TW.Big5", "zh"),
        ("LANG=fr_FR", "en"),
        ("LANG=en_US LANGUAGE=fr:zh_CN:en", "zh"),
        ("LANG=zh_CN LANGUAGE=en", "en"),
        ("LANG=C.UTF-8 LANGUAGE=zh", "en"),
        ("LANG=zh_CN LC_ALL=POSIX", "en"),
    ],
)
def test_the_systems_language_is_read_as_posix_has_it(monkeypatch, settings, lang):
    for setting in settings.split():
        monkeypatch.setenv(*setting.split("="))
    assert language.of_system() == lang


@pytest.mark.usefixtures("no_locale")
@pytest.mark.parametrize(
    ("platform", "number", "lang"), [("win32", 0x804, "zh"), ("win32", 0x409, "en"), ("linux", 0x804, "en")]
)
def test_with_no_locale_windows_gives_the_users_own(monkeypatch, platform, number, lang):
    kernel = SimpleNamespace(GetUserDefaultUILanguage=lambda: number)
    with monkeypatch.context() as patch:
        patch.setattr(ctypes, "windll", SimpleNamespace(kernel32=kernel), raising=False)
        patch.setattr(sys, "platform", platform)
        found = language.of_system()
    assert found == lang


def test_the_flag_outranks_the_system_wherever_it_stands():
    assert "错误：缺少参数 'NAME'" in invoke("token", env=CHINESE, expect=2).stderr
    assert "Error: Missing argument 'NAME'" in invoke("token", "--lang", "en", env=CHINESE, expect=2).stderr
    for line in ("--lang zh user add --typo", "user --lang=zh add --typo", "user add --typo --lang zh"):
        assert "错误：没有 '--typo' 这个选项" in invoke(*line.split(), expect=2).stderr
    assert "Error: Got unexpected extra" in invoke("token", "--", "--lang", "zh", expect=2).stderr


def test_help_in_chinese_survives_an_ascii_pipe():
    assert "用法：" in pilebook("--help", "--lang", "zh", env={"PYTHONIOENCODING": "ascii"}).stdout


def commands(command=main, *path):
    yield path, command
    for name, each in getattr(command, "commands", {}).items():
        yield from commands(each, *path, name)


def test_every_command_and_option_has_help_in_both_languages():
    for path, command in commands():
        zh, en = ("".join(invoke(*path, "--help", "--lang", lang).stdout.split()) for lang in ("zh", "en"))
        for each in (command, *(param for param in command.params if param.param_type_name == "option")):
            assert (bool(HAN.search(each.about.zh)), HAN.search(each.about.en)) == (True, None), path
            assert ("".join(each.about.zh.split()) in zh, "".join(each.about.en.split()) in en) == (True, True), path
        assert not re.search("Usage|Options|Commands|Show|default:|required", zh), path


def test_click_still_says_what_was_put_into_chinese():
    source = "".join(map(inspect.getsource, click_messages.SPEAKERS))
    assert [key for _, key in click_messages.MESSAGES if f'"{key}"' not in source] == []


def test_json_and_exit_codes_are_the_same_in_both_languages(tmp_path):
    for command in ("score", "capacity"):
        line = (command, SCHEDULE, "--json")
        assert invoke(*line, env=CHINESE).stdout == invoke(*line).stdout
    for line, code in ((("check", "--data", tmp_path), 1), (("verify", READINGS), 1), (("user", "add", "a/b"), 2)):
        zh, en = (invoke(*line, "--lang", lang, expect=code).stderr for lang in ("zh", "en"))
        assert (zh[:3], en[:7], re.search("[a-z]+ [a-z]+ [a-z]+", zh)) == ("错误：", "Error: ", None)


def test_a_token_stands_alone_and_an_export_is_chinese_unless_the_flag_says_otherwise(sqlite_site, tmp_path):
    assert len(invoke("token", "admin", "--data", sqlite_site.data, env=CHINESE).stdout.split()) == 1
    file = tmp_path / "ledger.xlsx"
    for flags, env, said, held in (((), {}, "Wrote", "桩基编号"), (("--lang", "en"), CHINESE, "Wrote", "Pile")):
        assert said in invoke("export", "bridge", file, "--ledger", "--data", sqlite_site.data, *flags, env=env).stdout
        with zipfile.ZipFile(file) as book:
            words = b"".join(map(book.read, book.namelist())).decode()
        assert (held in words, "桩基编号" in words) == (True, not flags)
