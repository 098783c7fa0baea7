"""What the columns of a table of assumptions are called."""

import re

from ..history.fields import word

_RISK = word(
    r"vol(at\w+)?s?|vola|sigma|σ|s\.?d|st(an)?d(ard)?\W?(d(ev\w*)?|abw\w*)?|st\W?dev\w*|risk|risiko"
    r"|risque|riesgo|risco|rischio|[ée]cart.type|desvi\w+|deviazione|波动率|标准差|リスク|標準偏差"
)
_VARIANCE = word("var(iance|ianz|ianza)?")
_RETURN = word(
    r"returns?|ret|means?|mu|μ|e\W?r\W?|exp(ected)?|average|avg|\w*rendite|rendement|rendimento"
    r"|rentabilidad\w*|rendimiento|retorno|erwartungswert|收益率|リターン|収益率|доходность"
)
_ARITHMETIC = word(r"arith\w*|aritm\w*|算术|算術")
_COMPOUND = word(r"geo\w*|géo\w*|compound\w*|cagr|几何|幾何")
_SECOND_BEST = word(r"real|excess|historical|past|prior|previous|low(er)?|high(er)?|min|max")
_OTHER = re.compile(r"yield|inflation|growth|shortfall|loss|beta|duration|fee|cost", re.I)
_NEITHER = re.compile(r"sharpe|ratio|free|adjusted|contribution|at.risk|weight|correl|covar", re.I)


def risk_rank(heading: str) -> int | None:
    """How good a column is as the volatility, 0 being best; None if it is none."""
    heading = _spaced(heading)
    if _NEITHER.search(heading) or re.search("premi", heading, re.I):
        return None
    if _RISK.search(heading):
        return 1 if _SECOND_BEST.search(heading) or re.search("down|semi", heading, re.I) else 0
    return 2 if is_variance(heading) else None


def return_rank(heading: str) -> int | None:
    """Likewise as the expected return. Only an arithmetic one adds up across a portfolio."""
    heading = _spaced(heading)
    if _NEITHER.search(heading) or risk_rank(heading) is not None:
        return None
    rank = 0 if _ARITHMETIC.search(heading) else 4 if is_compound(heading) else 2
    if rank == 2 and not _RETURN.search(heading):
        return None
    return rank + (6 if _OTHER.search(heading) else 1 if _SECOND_BEST.search(heading) else 0)


def is_unknown(heading: str) -> bool:
    is_other = _NEITHER.search(heading) or _OTHER.search(heading) or _SECOND_BEST.search(heading)
    return not is_other and return_rank(heading) is None and risk_rank(heading) is None


def is_compound(heading: str) -> bool:
    return bool(_COMPOUND.search(_spaced(heading)))


def is_variance(heading: str) -> bool:
    return bool(_VARIANCE.search(heading)) and not _RISK.search(heading) and "VaR" not in heading


def _spaced(heading: str) -> str:
    """`Exp Return` for `ExpReturn`."""
    return re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", heading)
