"""A site that is set up once, through the API, and copied for each test."""

import shutil

from sqlmodel import SQLModel

from inspect_api.folder import DataFolder
from tests.support.site import Site


class SqliteCopies:
    def __init__(self, scratch):
        with Site(scratch) as site:
            self.file, self.tokens = DataFolder(scratch).sqlite_file, site.tokens

    def site(self, data):
        data.mkdir(mode=0o700)
        shutil.copyfile(self.file, DataFolder(data).sqlite_file)
        return Site(data, tokens=self.tokens)


class PostgresqlCopies:
    """One schema, whose rows are put back for each test. A test that alters tables takes `postgresql_url` instead."""

    def __init__(self, scratch, url):
        with Site(scratch, url) as site, site.database.read() as session:
            self.url, self.database, self.tokens = url, site.database, site.tokens
            self.rows = {
                table: [row._asdict() for row in session.connection().execute(table.select())]
                for table in SQLModel.metadata.sorted_tables
            }

    def site(self, data):
        with self.database.write() as session:
            connection = session.connection()
            connection.exec_driver_sql(";".join(f'DELETE FROM "{table.name}"' for table in reversed(self.rows)))
            for table, rows in self.rows.items():
                if rows:
                    connection.execute(table.insert(), rows)
        data.mkdir(mode=0o700)
        return Site(data, self.url, tokens=self.tokens, database=self.database)
