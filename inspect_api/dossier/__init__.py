"""The dossier: a project's records, log and files, signed, so that a stranger can check them."""
