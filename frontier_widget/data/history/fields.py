"""What vendors call their columns."""

import re

from ..tables.cells import CURRENCY, name_key


def _listed(text: str) -> list[str]:
    return text.split()


def word(pattern: str) -> re.Pattern[str]:
    """Matches only where no Latin letter adjoins."""
    return re.compile(rf"(?<![a-z])(?:{pattern})(?![a-z])", re.I)


# In order of preference: the first three allow for dividends.
_WANTED = (
    "adjclose adjustedclose closeadj closeadjusted adjusted adjclosingprice adjprice adjustedprice",
    "totalreturnindex totreturnindexgrossdvds",
    "ret dlyret mthret",
    "close closeprice closingprice closelast pxlast prccd prccm schluss schlusskurs clôture "
    "cloture cierre chiusura fechamento zamkniecie zamknięcie 收盘 收盘价 終値 종가",
    "price prices prc last lastprice nav settle kurs zuletzt cours dernier precio último prezzo",
    "return returns totalreturn dailyreturn monthlyreturn simplereturn logreturn logret rendite",
)
_RANKS = {key: rank for rank, keys in enumerate(_WANTED) for key in keys.split()}
_CLOSING = (0, 1, 3)  # ranks whose names no asset has
_RETURNS = (2, 5)
_WITH_DIVIDENDS = (0, 1, 2)
_AMOUNTS = _listed(
    "volume volumes adjvolume pxvolume volumen umsatz wolumen turnover dividends dividend "
    "stocksplits splits capitalgains marketcap openint openinterest 成交量 成交额 "
    "出来高 거래량"
)
# LOW and OPEN are tickers too, so these count only beside a closing price.
_OTHERS = _listed(
    "open high low vol change changepct pctchange vwap bid ask trades shares adjopen adjhigh "
    "adjlow openprice highprice lowprice pxopen pxhigh pxlow prevclose repaired retx shrout "
    "eröffnung erster hoch tief ouverture haut bas apertura máximo mínimo 开盘 最高 "
    "最低 始値 高値 安値"
)

TICKERS = _listed(
    "ticker tickers symbol tic permno isin ric cusip gvkey code tscode asset stock security "
    "instrument fund company name id variable"
)
SYMBOLS = TICKERS[:4]
_FIELDS = {*_RANKS, *_AMOUNTS, *_OTHERS}
PERMANENT = ("permno", "gvkey")  # numbers that a security keeps for life, unlike its ticker
IDENTIFIER = re.compile(r"permno|gvkey|isin|cusip|sedol|figi|wkn|(perm|sec(urity)?|fund|stock)?id")
_CLOCK = re.compile(
    r"(as ?of|trade|trading|price|nav|value|end|period|observation|cal|data)?(dates?|dt)"
    r"|(date)?time(stamp)?|datum|fecha|data|day|week|month|quarter|year|period|yyyymm(dd)?"
    r"|yearmonth|monthend|monat|jahr|mois|année|日期|日付|날짜|дата"
)
_BLANK = re.compile(r"|unnamed\d+|level\d")
_COUNTER = re.compile(r"index|n[or]?|t|obs|observation|row|id|scenario")
_UNIT = re.compile(
    rf"[(\[]?(?:in )?(?:{CURRENCY}|%|percent|pct|units?|points|index|[a-z]{{1,2}}|-)[)\]]?"
)
_BRACKETS = re.compile(r"(?<=\w)\s*[(\[][^()\[\]]*[)\]]$")
PERCENT_SUFFIX = re.compile(r"\s*[(\[](in )?%[)\]]$")
_STATISTIC = word(r"volume|(market|mkt)[ _.]?cap|p/e|eps|div(idend|\.)? ?yield")

# Names of what is no risky asset. They count only where the numbers agree.
RISKLESS = word(r"^r_?f$|rfr|risk.?(free|less)\w*|risikolos\w*|sans.risque|libre.de.riesgo|无风险")
CASH = word("cash|money|deposit|savings")
YIELD = re.compile(
    r"^(?!.*(high|hi|dividend|floating|etf|fund(?!s)|return|enhanced|equity|shareholder)).*?"
    + word(
        r"t.?bills?|yields?(?! [a-z]{4})|(?<=.)yld|ytm"
        r"|(interest|policy|bank|repo|cash|base|short|long|swap|deposit"
        r"|treasury|bill|bond|free|\d+.?(y|yr|year|m|mo|month)).?rates?|risk.?free"
        r"|[lsht]ibor|euribor|sofr|sonia|eonia|estr|fed.?funds|selic|cdi|d?(gs|tb)\d+(mo|ms)?"
        r"|\^(irx|fvx|tnx|tyx)|usgg\w+|(us|de|gb|uk|jp|fr|it)\d+y\w*|\w*zins(satz|en)?|umlaufrendite"
        r"|taux|tasa|taxa|tasso|juros|rente|利率|金利|利回り|国债收益率|금리|ставка|доходность"
    ).pattern,
    re.I,
)
# A maturity, as in US 10Y or 3M Bill. It names a yield only over small levels; 3M is a firm.
MATURITY = re.compile(
    r"^(?!3m$)(\w{1,12}[ _-])?\d\d?[ _-]?(y|yr|years?|m|mo|months?|j|jahre|ans)"
    r"([ _-](bills?|notes?|bonds?|treasury|bund|gilt))?$",
    re.I,
)
ECONOMY = word(
    r"cpi\w*|hicp|[pr]pi|pce\w*|ipca?|vpi|gdp\w*|gnp|pib|bip|m[123](sl)?|indpro|eps|dividends?"
    r"|inflation|deflator|\w*preisindex|物价|物価"
)
ACCOUNTS = word(
    r"consumer.price\w*|unemployment|unrate|population|^(real.)?earnings$|^pe.?10$|^(tr.)?cape$|^\^vix"
)
VOLUME = word(r"volum(e|es|en|i)|turnover|umsatz|成交量|出来高|거래량")


def rank(name: str) -> int | None:
    """How good a field is as the asset's price or return, 0 being best; None if it is neither."""
    return _RANKS.get(_key(name))


def is_field(name: str) -> bool:
    return _key(name) in _FIELDS


def has_dividends(name: str) -> bool:
    return rank(name) in _WITH_DIVIDENDS


def is_closing(name: str) -> bool:
    return rank(name) in _CLOSING


def is_amount(name: str) -> bool:
    """A volume, a dividend or the like, also with an asset's name beside it."""
    return _key(name) in _AMOUNTS or bool(_STATISTIC.search(name))


def kind_of_field(name: str) -> str | None:
    found = rank(name)
    return None if found is None else "returns" if found in _RETURNS else "prices"


def is_clock(name: str) -> bool:
    return bool(_CLOCK.fullmatch(_key(name)))


def is_blank(name: str) -> bool:
    """Also what pandas puts in place of no name."""
    return bool(_BLANK.fullmatch(name_key(name)))


def is_counter(name: str) -> bool:
    return is_blank(name) or bool(_COUNTER.fullmatch(name_key(name)))


def is_unit(name: str) -> bool:
    return bool(_UNIT.fullmatch(name))


def split_name(name: str) -> tuple[str, str] | None:
    """The asset and the field in `AAPL Adj Close`, `Close_AAPL` or `('Close', 'AAPL')`."""
    if name.isalnum():
        return None
    words = list(re.finditer(r"[^\W_]+", name))
    splits = []
    for count in range(min(3, len(words) - 1), 0, -1):
        start, end = words[-count].start(), words[count - 1].end()
        splits += [(name[:start], name[start:]), (name[end:], name[:end])]
    known = [(asset, field) for asset, field in splits if is_field(field)]
    if not known:
        return None
    asset, field = min(known, key=lambda split: not (is_closing(split[1]) or is_amount(split[1])))
    return asset.strip(" _.,:;-/()[]'"), field.strip(" ()[]'")


def _key(name: str) -> str:
    """Without a unit in brackets at the end."""
    return name_key(_BRACKETS.sub("", name) if name.endswith((")", "]")) else name)
