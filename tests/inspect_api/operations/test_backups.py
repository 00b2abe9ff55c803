import sqlite3
import threading
from contextlib import closing
from datetime import UTC, datetime, timedelta

import pytest

from inspect_api import create_app
from inspect_api.base.migrate import migrate
from inspect_api.base.problems import Problem
from inspect_api.folder import DataFolder
from inspect_api.folder.restore import restore
from inspect_api.operations.backups import rota
from inspect_api.operations.backups.file import write_backup
from tests.support import postgresql
from tests.support.cases import reading
from tests.support.ledger import faults, tamper
from tests.support.photos import address, photo, put
from tests.support.process import eventually, invoke, pilebook
from tests.support.site import Site


@pytest.mark.parametrize("into", ["sqlite", "postgresql"])
def test_a_backup_restores_whole_into_either_database(site, into, tmp_path, request):
    pile, _ = site.measured_pile()
    site.sign(pile)
    put(site, content := photo())
    url = postgresql.new_schema(request.getfixturevalue("postgresql_database")) if into == "postgresql" else None
    with Site(tmp_path / "new" / "data", url) as other:
        other.add_pile(code="replaced")
        replaced, tokens = other.log(), other.tokens
        kept = other.restore(site.backup()).kept
        other.tokens = site.tokens
        assert (other.log(), other.acceptance(pile)) == (site.log(), "accepted")
        assert other.call("viewer", "GET", address(content)).content == content
        other.store("inspector", reading(pile, "slump/1", "200"))
        assert faults(other.database) == [None]
        other.restore(kept)
        other.tokens = tokens
        assert other.log() == replaced


def test_a_backup_taken_under_load_is_one_moment(site):
    pile, stop = site.add_pile(), threading.Event()

    def push():
        for _ in range(2000):
            if not stop.is_set():
                site.store("inspector", *(reading(pile) for _ in range(5)))

    pusher = threading.Thread(target=push)
    pusher.start()
    try:
        eventually(lambda: site.log("reading"), "the first push")
        findings = [write_backup(site.database, site.data / "live.pilebook")[0] for _ in range(3)]
    finally:
        stop.set()
        pusher.join()
    assert [(finding.fault, finding.head.seq % 5) for finding in findings] == [(None, 1)] * 3


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: data[: len(data) // 2],
        lambda data: data.replace(b'"2210"', b'"2290"'),
        lambda data: data.replace(b"inspector2inspector", b"inspector2engineer\0"),
        lambda data: data[:200] + bytes(8000) + data[8200:],
        lambda data: data.replace(b"standard VARCHAR", b"standapd VARCHAR"),
        lambda data: b"PK" + data,
        lambda data: b"",
    ],
)
def test_a_damaged_backup_is_refused_and_nothing_is_touched(sqlite_site, damage):
    sqlite_site.measured_pile()
    backup = sqlite_site.backup()
    damaged = damage(backup.read_bytes())
    assert damaged != backup.read_bytes()
    backup.write_bytes(damaged)
    sqlite_site.add_pile(code="later")
    before = sqlite_site.log()
    with pytest.raises(Problem, match="cannot be used as a backup"):
        sqlite_site.restore(backup)
    assert sqlite_site.log() == before


def test_the_commands_move_a_site_with_a_ruined_database_to_postgresql(sqlite_site, tmp_path, postgresql_url):
    sqlite_site.measured_pile()
    data, file = sqlite_site.data, tmp_path / "site 备份.pilebook"
    assert "26 records, intact" in pilebook("backup", file, "--data", data).stdout
    sqlite_site.database.close()
    (data / "pilebook.sqlite3").write_text("ruined" * 1000)
    assert "was moved to" in pilebook("restore", file, "--data", data).stdout
    assert next(data.glob("damaged-*/pilebook.sqlite3")).read_text().startswith("ruined")
    invoke("restore", file, "--data", data, "--database", postgresql_url)
    (data / "pilebook.sqlite3").unlink()
    assert "26 records, intact" in invoke("check", "--data", data).stdout


def test_a_backup_never_overwrites_another_kind_of_file(sqlite_site):
    with pytest.raises(Problem, match="some other file"):
        write_backup(sqlite_site.database, sqlite_site.data / "pilebook.sqlite3")


@pytest.mark.parametrize(
    ("statement", "named"),
    [
        ("""UPDATE log SET entry = replace(entry, '"42.62"', '"42.72"')""", "record 4 (reading"),
        ("UPDATE log SET pile = 'hidden' WHERE seq IN (7, 9)", "record 7 (reading"),
        ("UPDATE log SET hash = 'x' WHERE seq = 5", "record 5 (reading"),
        ("DELETE FROM log WHERE seq IN (10, 12)", "record 10 was removed"),
        ("DELETE FROM log WHERE seq = 1", "record 1 was removed"),
        ("DELETE FROM log WHERE seq > 22", "record 23 was removed"),
        ("DELETE FROM piles", "the list of piles disagrees"),
        ("DELETE FROM chunks", "the file of record 27"),
    ],
)
def test_check_names_the_first_record_that_was_changed_or_removed(site, statement, named):
    site.measured_pile()
    put(site, photo((20, 20)))
    assert faults(site.database) == [None]
    tamper(site.database, statement)
    assert faults(site.database)[0].en.startswith(named)


def test_a_broken_chain_fails_the_commands_and_restores_only_by_force(sqlite_site, tmp_path):
    sqlite_site.measured_pile()
    tamper(sqlite_site.database, """UPDATE log SET entry = replace(entry, '"42.62"', '"42.72"')""")
    assert "pile 3#墩 3-1) was changed" in pilebook("check", "--data", sqlite_site.data, expect=1).stdout
    backup = sqlite_site.backup()
    with pytest.raises(Problem, match="--force"):
        sqlite_site.restore(backup)
    assert restore(backup, DataFolder(tmp_path / "forced"), force=True).audits[0].fault


def test_serve_takes_a_daily_backup_in_the_folder_that_it_is_given(sqlite_site, tmp_path):
    with sqlite_site.server("--backups", tmp_path / "other disk", forked=True):
        (daily,) = eventually(lambda: list((tmp_path / "other disk").glob("daily-*.pilebook")), "the backup")
    assert restore(daily, DataFolder(tmp_path / "new")).audits[0].project == "bridge"


def aged(folder, *days):
    folder.mkdir(exist_ok=True)
    names = [rota._name("daily", datetime.now(UTC) - timedelta(days=each)) for each in days]
    for name in [*names, "before-upgrade-1.pilebook"]:
        (folder / name).touch()
    return names


def test_one_backup_a_day_and_only_the_stated_number_are_kept(sqlite_site, tmp_path):
    older = aged(folder := tmp_path / "backups", 4, 3, 2, 1.1)
    made = rota.back_up_if_due(sqlite_site.database, folder, keep=3)
    assert rota.back_up_if_due(sqlite_site.database, folder, keep=3) is None
    assert {path.name for path in folder.glob("*.pilebook")} == {*older[2:], made.name, "before-upgrade-1.pilebook"}


def test_no_older_backup_is_removed_while_the_log_is_unsound(sqlite_site, tmp_path):
    sqlite_site.measured_pile()
    tamper(sqlite_site.database, "DELETE FROM log WHERE seq = 3")
    aged(folder := tmp_path / "backups", 3, 2, -400)
    rota.back_up_if_due(sqlite_site.database, folder, keep=1)
    assert len(list(folder.glob("daily-*"))) == 4


def old_site(folder, url):
    database = DataFolder(folder).connect(url)
    migrate(database, "0001")
    tamper(database, "INSERT INTO users (name, admin, created_at) VALUES ('admin', true, '2026-01-01T00:00:00Z')")
    database.close()


def test_a_migration_is_preceded_by_a_backup_which_still_restores(tmp_path, database_url):
    old_site(tmp_path / "old", database_url)
    create_app(tmp_path / "old", database_url).extensions["database"].close()
    (backup,) = (tmp_path / "old" / "backups").glob("before-upgrade-*")
    with closing(sqlite3.connect(backup)) as raw:
        assert raw.execute("SELECT version_num FROM alembic_version").fetchall() == [("0001",)]
    restore(backup, folder := DataFolder(tmp_path / "new"))
    with closing(sqlite3.connect(folder.sqlite_file)) as raw:
        assert raw.execute("SELECT name, (SELECT count(*) FROM chunks) FROM users").fetchall() == [("admin", 0)]


def test_with_no_backup_there_is_no_migration(tmp_path):
    old_site(tmp_path, None)
    (tmp_path / "backups").write_text("A file is in the folder's way.")
    with pytest.raises(Problem, match="No backup could be written"):
        create_app(tmp_path)
    with closing(sqlite3.connect(tmp_path / "pilebook.sqlite3")) as raw:
        assert raw.execute("SELECT version_num FROM alembic_version").fetchall() == [("0001",)]


@pytest.mark.parametrize(
    ("statement", "named"),
    [
        ("UPDATE log SET entry = CAST(x'ff' AS TEXT) WHERE seq = 3", "record 3 (reading"),
        ("DELETE FROM projects", "the project was removed"),
    ],
)
def test_rows_too_damaged_to_copy_are_named_and_do_not_stop_a_restore(sqlite_site, statement, named):
    sqlite_site.measured_pile()
    backup = sqlite_site.backup()
    with closing(sqlite3.connect(sqlite_site.data / "pilebook.sqlite3")) as raw, raw:
        raw.execute(statement)
    assert faults(sqlite_site.database)[0].en.startswith(named)
    sqlite_site.database.close()
    assert sqlite_site.restore(backup).set_aside
    assert faults(sqlite_site.database) == [None]


def test_a_sound_backup_is_never_replaced_by_an_unsound_one(sqlite_site):
    sqlite_site.measured_pile()
    sound = (backup := sqlite_site.backup()).read_bytes()
    tamper(sqlite_site.database, "DELETE FROM log WHERE seq = 3")
    with pytest.raises(Problem, match="The older backup stays"):
        write_backup(sqlite_site.database, backup)
    assert backup.read_bytes() == sound


def test_a_restore_does_not_need_the_backups_disk(sqlite_site):
    backup = sqlite_site.backup()
    (sqlite_site.data / "backups").write_text("A file is in the folder's way.")
    assert sqlite_site.restore(backup).kept.parent == sqlite_site.data
