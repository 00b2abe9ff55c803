"""The floor: bare Flask, inserting the same rows durably, with no check of any kind."""

import json
import os
import sqlite3

from flask import Flask, request

app = Flask(__name__)
database = sqlite3.connect(os.environ["FLOOR"], check_same_thread=False)
database.executescript("""
    PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL;
    CREATE TABLE log (seq INTEGER PRIMARY KEY, id TEXT UNIQUE, entry TEXT);
""")


@app.post("/<path:_>")
def push(_):
    records = request.get_json()["records"]
    with database:
        database.executemany(
            "INSERT INTO log (id, entry) VALUES (?, ?)", [(each["id"], json.dumps(each)) for each in records]
        )
    return {"results": [{"id": each["id"], "status": "stored"} for each in records]}
