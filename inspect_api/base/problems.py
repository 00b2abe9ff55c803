"""Every error that Pilebook reports. A code is promised for good; its message says what to do."""

from collections.abc import Iterable

from sync.records import faults

CATALOGUE = {
    "bad_request": (400, "The request cannot be read: {why}"),
    "unauthenticated": (401, "Send a valid token, as 'Authorization: Bearer TOKEN'. Sign in again to get one."),
    "wrong_password": (401, "The name or the password is wrong."),
    "invitation_invalid": (401, "This code is wrong, used or out of date. Ask for a new one."),
    "forbidden": (403, "This needs the role {needed}. Ask an admin for it."),
    "wrong_author": (403, "These records were captured by {author}. Send them with that person's token."),
    "not_found": (404, "There is nothing at this address. The routes are listed at /api/v1/docs."),
    "project_not_found": (404, "No such project, or you are not a member. Check the code, or ask an admin."),
    "pile_not_found": (404, "This project has no such pile. Take the id from its list of piles."),
    "user_not_found": (404, "No user is called {name}. Add them first, with 'pilebook user add'."),
    "structure_not_found": (404, "This project has no such structure. Take the name from its list of structures."),
    "bridge_not_found": (404, "This project has no such bridge. Take the name from its list of structures."),
    "token_not_found": (404, "No such token. Take the id from the list of tokens."),
    "attachment_not_found": (404, "No file with this hash has arrived. Sync the device that captured it."),
    "method_not_allowed": (405, "This address takes {allowed}."),
    "evidence_changed": (409, "Nothing was signed: the record of {pile} changed after it was shown. Review it again."),
    "import_changed": (409, "Nothing was imported: the project changed meanwhile. Preview the file again."),
    "form_expired": (403, "This form is out of date. Go back, load the page again, and repeat it."),
    "user_exists": (409, "A user called {name} exists already. Choose another name."),
    "project_exists": (409, "A project with the code {project} exists already. Choose another code."),
    "cursor_unknown": (
        409,
        "The server lacks the history that this {which} is from; it may have been restored from a backup. "
        "Send your records again, with no receipt, and pull from the start.",
    ),
    "too_large": (413, "{what} is over the limit of {limit}. Send it in smaller parts."),
    "unsupported_media_type": (415, "{why}"),
    "invalid": (422, "Correct this and try again. {why}"),
    "unreadable_file": (422, "Nothing was imported. Correct the file and try again.\n{why}"),
    "hash_mismatch": (422, "The file's content does not match its hash, and was dropped. Send it again from 0."),
    "bad_rescue": (422, "Nothing was imported. {why}"),
    "bad_backup": (422, "{file} cannot be used as a backup: {why}"),
    "too_many_attempts": (429, "Too many wrong passwords for this name. Try again in {minutes} minutes."),
    "too_many_requests": (429, "This is over the limit of {limit} requests a second. Wait, and try again."),
    "internal_error": (500, "Pilebook failed, and has logged why. Try again; if it persists, tell the admin."),
    "database_unavailable": (503, "The database cannot be used just now ({why}). Try again shortly."),
    "database_unusable": (503, "The database cannot be opened: {why}"),
    "storage_full": (
        507,
        "The server cannot write to its disk, which may be full. Keep your records, and tell the admin.",
    ),
    "backup_failed": (507, "No backup could be written to {file}: {why}"),
    "bad_seal": (422, "The organisation's key cannot seal PDFs. {why}"),
    "export_busy": (503, "Two dossiers are being written already. Try again when one is done."),
    "export_failed": (507, "The dossier could not be written: {why}"),
    "log_damaged": (
        409,
        "The log is not as it was written (record {seq}), so nothing is signed. Run 'pilebook check'.",
    ),
    "bad_certificate": (422, "TLS cannot start: {why}"),
    "port_unusable": (503, "Port {port} cannot be used ({why}). Stop what is on it, or choose another with --port."),
    "no_data": (404, "{folder} holds no Pilebook data. Name the right folder with --data."),
    "not_a_demo": (409, "{folder} holds real projects. Give the demo a folder of its own, with --data."),
    "demo_failed": (500, "The demo stopped: {why}"),
}


class Problem(Exception):
    """`fields` maps each field at fault to what is wrong with it."""

    def __init__(
        self, code: str, *, fields: dict[str, list[str]] | None = None, retry_after: int | None = None, **parts: object
    ) -> None:
        self.status, template = CATALOGUE[code]
        self.code, self.message, self.fields, self.retry_after = code, template.format(**parts), fields, retry_after
        super().__init__(self.message)


def by_field(found: Iterable[tuple[str, str]]) -> dict[str, list[str]]:
    fields: dict[str, list[str]] = {}
    for field, message in found:
        fields.setdefault(field, []).append(message)
    return fields


def invalid(messages: object) -> Problem:
    """From marshmallow's nested messages."""
    found = list(faults(messages))
    why = " ".join(f"{field or 'body'}: {message}" for field, message in found[:5])
    return Problem("invalid", fields=by_field(found), why=why + (f" And {len(found) - 5} more." if found[5:] else ""))
