"""What the browser keeps: the sign-in, and the language that was chosen."""

from datetime import timedelta

from flask import Response, request

SESSION, LANGUAGE = "pilebook", "pilebook_language"
SESSION_LASTS = timedelta(hours=12)


def set_cookie(response: Response, name: str, value: str, lasts: timedelta | None = None) -> Response:
    response.set_cookie(name, value, max_age=lasts, httponly=True, samesite="Lax", secure=request.is_secure)
    return response
