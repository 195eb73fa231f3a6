"""Currency signs and codes, as they stand beside a price or in a header."""

from __future__ import annotations

import re
from functools import lru_cache

_CODES = (
    "USD EUR GBP JPY CNY CHF CAD AUD NZD SGD HKD TWD KRW INR SEK NOK DKK PLN CZK HUF MXN BRL TRY "
    "ZAR THB MYR VND ILS RON"
)
_MEANINGS = {code: code for code in _CODES.split()} | {
    "US$": "USD",
    "NT$": "TWD",
    "HK$": "HKD",
    "CA$": "CAD",
    "C$": "CAD",
    "A$": "AUD",
    "S$": "SGD",
    "R$": "BRL",
    "$": "USD CAD AUD NZD SGD HKD TWD MXN",
    "€": "EUR",
    "EURO": "EUR",
    "£": "GBP",
    "¥": "JPY CNY",
    "円": "JPY",
    "YEN": "JPY",
    "元": "CNY TWD",
    "RMB": "CNY",
    "₹": "INR",
    "₩": "KRW",
    "ZŁ": "PLN",
    "KR": "SEK NOK DKK",
}
_CURRENCY = "(?i)(?<![a-z])(?:{})(?![a-z])|[$€£¥￥]".format(
    "|".join(sorted(_MEANINGS, key=len, reverse=True)).replace("$", r"\$")
)


@lru_cache(maxsize=1024)
def currencies_in(text: str) -> tuple[str, ...]:
    """The ISO codes that a cell or header may name, likeliest first: `¥` is JPY or CNY."""
    signs = re.findall(_CURRENCY, text.replace("￥", "¥"))
    meanings = [tuple(_MEANINGS.get(sign.upper(), "").split()) for sign in signs]
    return min(meanings, key=len, default=())  # "$12 CAD" is CAD


def without_currency(text: str) -> str:
    return re.sub(_CURRENCY, "", text).strip()
