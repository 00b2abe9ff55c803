"""The language that a request asks for."""

from flask import request


def asked_language(otherwise: str) -> str:
    """By Accept-Language. Whoever prefers a third language gets English."""
    asked = request.accept_languages.best or otherwise
    return "zh" if asked.lower().startswith("zh") else "en"


def api_language() -> str:
    return asked_language(otherwise="en")
