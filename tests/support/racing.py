"""A pusher for a process of its own. It is here so that the process need not import the tests."""

from inspect_api import create_app
from inspect_api.log import entries as log
from inspect_api.people.projects.models import Project
from tests.support import cases
from tests.support.site import P


def push_many(data, url, token, batches, locked, ready):
    if not locked:
        log.lock_project = lambda session, code: session.get(Project, code)
    app = create_app(data, url)
    app.logger.disabled = True
    ready.wait(120)
    for batch in batches:
        body = {"device": "rig", "sent_at": cases.WHEN, "records": batch}
        app.test_client().post(f"/api/v1{P}/sync/push", json=body, headers={"Authorization": f"Bearer {token}"})
