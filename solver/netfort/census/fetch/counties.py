"""The state and counties named on the command line, as FIPS codes."""

import re
from collections.abc import Sequence

from netfort.errors import UsageError

_STATES = dict(
    re.findall(
        r"([A-Z]{2})(\d\d)",
        "AL01 AK02 AZ04 AR05 CA06 CO08 CT09 DE10 DC11 FL12 GA13 HI15 ID16 IL17 IN18 IA19 KS20 KY21 "
        "LA22 ME23 MD24 MA25 MI26 MN27 MS28 MO29 MT30 NE31 NV32 NH33 NJ34 NM35 NY36 NC37 ND38 OH39 "
        "OK40 OR41 PA42 RI44 SC45 SD46 TN47 TX48 UT49 VT50 VA51 WA53 WV54 WI55 WY56 PR72",
    )
)


def county_codes(state: str, counties: Sequence[str]) -> list[str]:
    """Five digits for each county. One argument may list several, with commas."""
    code = _STATES.get(state.strip().upper(), state.strip().zfill(2))
    if code not in _STATES.values():
        raise UsageError(f"--state {state!r} is unknown. Give its FIPS or postal code: 47 or TN.")
    codes = []
    for county in (part.strip() for text in counties for part in text.split(",")):
        full = code + county.zfill(3) if len(county) <= 3 else county.zfill(5)
        if not (county and re.fullmatch(rf"{code}[0-9]{{3}}", full)):
            raise UsageError(
                f"--county {county!r} is not a county code of state {code}. "
                f"Give its FIPS code, such as 001 or {code}001."
            )
        codes.append(full)
    return list(dict.fromkeys(codes))
