"""Calls to the Census Data API, with its ways of failing turned into plain messages."""

import http.client
import json
import os
import re
import time
import urllib.error
import urllib.request
from collections.abc import Callable, Mapping
from typing import Any
from urllib.parse import quote, urlencode, urlsplit

from netfort import __version__
from netfort.errors import NetfortError, UsageError

DEFAULT_ADDRESS = "https://api.census.gov/data"
ADDRESS_VARIABLE = "NETFORT_CENSUS_API"
KEY_VARIABLE = "CENSUS_API_KEY"
MAX_VARIABLES = 50

TIMEOUT_SECONDS = 60.0  # of silence; a whole reply may take three times as long
BACKOFF_SECONDS: tuple[float, ...] = (1, 2, 4, 8)
MAX_WAIT_SECONDS = 60.0
MAX_REPLY_BYTES = 2**27

_GET_A_KEY = (
    f"the Census API requires a key. Get a free one at {DEFAULT_ADDRESS}/key_signup.html and put "
    f"it in the environment variable {KEY_VARIABLE}."
)
_KEY_PAGE = re.compile(r"(?:invalid|missing)[_ ]key", re.IGNORECASE)


class Refused(NetfortError):
    """The API has no such year, table or variable."""


class _Passing(Exception):
    """A failure that may be gone at the next try."""

    def __init__(self, cause: str, wait: float = 0) -> None:
        self.cause, self.wait = cause, wait


class _NoRedirects(urllib.request.HTTPRedirectHandler):
    """The API redirects only to its error pages, and the key must not travel on."""

    def redirect_request(self, *_: Any) -> None:
        return None


class CensusApi:
    """The key is sent with every call and appears in no message."""

    def __init__(self, progress: Callable[[str], None]) -> None:
        self._progress = progress
        self._address = (os.environ.get(ADDRESS_VARIABLE) or DEFAULT_ADDRESS).strip().rstrip("/")
        self._key = os.environ.get(KEY_VARIABLE, "").strip()
        self._opener = urllib.request.build_opener(_NoRedirects)
        if not _is_web_address(self._address):
            raise UsageError(f"{ADDRESS_VARIABLE} must be an address like {DEFAULT_ADDRESS}.")
        if self._address == DEFAULT_ADDRESS and not self._key:
            raise UsageError(_GET_A_KEY)

    def get(self, path: str, query: Mapping[str, str] | None = None) -> Any:
        """The reply's JSON, or None where the API has no rows."""
        parameters = {**(query or {}), **({"key": self._key} if self._key else {})}
        encoded = urlencode(parameters, safe=",:*", quote_via=quote, errors="replace")
        url = f"{self._address}/{path}?{encoded}".removesuffix("?")
        waits = iter(BACKOFF_SECONDS)
        while True:
            try:
                return self._interpret(path, *self._call(url))
            except _Passing as failure:
                if (wait := next(waits, None)) is None:
                    raise NetfortError(
                        f"the Census API failed {len(BACKOFF_SECONDS) + 1} times on {path}: "
                        f"{failure.cause}. Nothing was written. Try again later."
                    ) from None
                wait = max(wait, min(failure.wait, MAX_WAIT_SECONDS))
                self._progress(f"{path}: {failure.cause}; trying again in {wait:g} s")
                time.sleep(wait)

    def _call(self, url: str) -> tuple[int, http.client.HTTPMessage, str]:
        request = urllib.request.Request(url, headers={"User-Agent": f"netfort/{__version__}"})
        deadline = time.monotonic() + 3 * TIMEOUT_SECONDS
        try:
            try:
                reply = self._opener.open(request, timeout=TIMEOUT_SECONDS)
            except urllib.error.HTTPError as error:
                reply = error
            with reply:
                body = bytearray()
                while chunk := reply.read1(2**16):
                    body += chunk
                    if time.monotonic() > deadline:
                        raise TimeoutError
                    if len(body) > MAX_REPLY_BYTES:
                        raise NetfortError("the Census API's reply is too large to be a county's.")
                return reply.status, reply.headers, body.decode("utf-8-sig", "replace")
        except (OSError, http.client.HTTPException) as error:
            reason = getattr(error, "reason", error)
            if isinstance(reason, TimeoutError):
                raise _Passing("no reply in time") from None
            raise _Passing(f"no connection ({self._excerpt(str(reason))})") from None

    def _interpret(
        self, path: str, status: int, headers: http.client.HTTPMessage, body: str
    ) -> Any:
        is_page = body.lstrip().startswith("<")
        if (
            headers.get("X-DataWebAPI-KeyError")
            or _KEY_PAGE.search(headers.get("Location", ""))
            or (is_page and _KEY_PAGE.search(body))
        ):
            raise UsageError(
                f"the Census API does not accept the key in {KEY_VARIABLE}. "
                "Check it, and that you have activated it with the link that came with it."
                if self._key
                else _GET_A_KEY
            )
        said = f" ({text})" if (text := self._excerpt(body)) else ""
        if status in (408, 429) or status >= 500:
            after = headers.get("Retry-After", "")
            hint = f"; a key in {KEY_VARIABLE} lifts the limit" * (status == 429 and not self._key)
            raise _Passing(f"HTTP {status}{said}{hint}", float(after) if after.isdecimal() else 0)
        if status == 204:
            return None
        if status != 200:
            kind = Refused if status in (400, 404) else NetfortError
            raise kind(f"the Census API refused {path}: HTTP {status}{said}. Nothing was written.")
        if is_page or not body.strip():
            raise _Passing(f"a web page in place of data{said}" if is_page else "an empty reply")
        try:
            return json.loads(body)
        except (ValueError, RecursionError):
            raise _Passing("a reply that is cut off or not JSON") from None

    def _excerpt(self, text: str) -> str:
        """What a server said, without markup. Error pages may repeat the address and its key."""
        text = re.sub(r"(?is)<(script|style)\b.*?</\1>|<[^<>]*>", " ", text[:20_000])
        text = re.sub(r"(?i)key(?:=|%3D)[^&\s]*", "key=...", text)
        for form in (self._key, quote(self._key, safe="", errors="replace")) if self._key else ():
            text = text.replace(form, "...")
        return "".join(filter(str.isprintable, " ".join(text.split())))[:200]


def _is_web_address(address: str) -> bool:
    try:
        parts = urlsplit(address)
        is_complete = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
        (parts.hostname or "").encode("idna")
    except ValueError:
        return False
    return bool(is_complete and re.fullmatch(r"[!-~]+", address) and not parts.query)
