"""What the texts in a row's ignored columns say of it: that it is a total, cancelled, or one of two versions.

Words that are not listed here lead to a question, and never to a guess.
"""

import re
from functools import lru_cache
from typing import Literal

from sitlsp.files.cells.names import plain, speaks_of_total
from sitlsp.files.cells.records import Record
from sitlsp.files.cells.values import FLAGS
from sitlsp.files.containers.quoting import is_total
from sitlsp.files.tables.vocabulary import meanings

CAPTION = "caption"
SUMMED = ("demand", "orders")  # the tables whose rows add up
Role = Literal["version", "plant", "status", "measure", "note", "detail", "kind", ""]
Verdict = Literal["counts", "void", "doubtful", "unknown"]

# By the meanings of a header's words. The first role that fits is the column's.
_ROLES: dict[Role, str] = {
    "version": "version versao versione revision revisao rev scenario cenario escenario szenario snapshot "
    "extract extraction exported extracao exportacao",
    "plant": "plant factory werk centro usine stabilimento site filial fabril",
    "status": "status state situacao situation estado statut etat stato zustand stage etapa "
    "stat sit phase fase probability probabilidade confidence",
    "measure": "measure figure field indice indicador medida metric value",
    "note": "note comment remark obs observacao observacoes nota description descricao text price priority",
    "detail": "customer client cliente kunde klient account no nr number numero ref reference code region "
    "regiao channel canal market mercado country pais store loja depot warehouse to ship truck route date "
    "item line rep salesperson vendedor representante buyer dealer distributor distribuidor city cidade "
    "rede chain shipment weekday",
    "kind": "type tipo typ kind art auftragsart",
}
_LIVE_WORDS = (
    "open opened aberto aberta em abierto offen ouvert aperto confirmed confirmado confirmada firm firme new "
    "novo released liberado approved aprovado active ativo ativa ok valid planned scheduled programado "
    "programada planejado in use pending pendente demand customer cliente sale sales venda standard normal "
    "regular rush urgent export promo promotion forecast previsao net plan quantity unit current"
)
_LIVE = set(_LIVE_WORDS.split())
_VOID = re.compile(
    r"\b(cancell?ed|cancelad[oa]s?|an+ulad[oa]|annulee?|annullat[oa]|storniert|geannuleerd|anulowan[aey]"
    r"|void(ed)?|deleted|excluid[oa]|rejected|rejeitad[oa])\b"
)
_HEDGED = re.compile(r"\b(not?|nao|nicht|if|se|may\w*|part\w*|parcial\w*|teil\w*|be|re\w+ed)\b|\?")
_DOUBTFUL = re.compile(
    r"\b(canc\w*|storn\w*|delet\w*|reject\w*|exclude\w*|ignore\w*|closed|delivered|shipped|invoiced|completed?"
    r"|done|quot(e|es|ed|ation)|offer|draft|tentative|hold|blocked|inactive|obsolete|discontinued|returns?"
    r"|fechad[oa]|encerrad[oa]|entregue|faturad[oa]|cotacao|orcamento|bloquead[oa]|inativ[oa]|devolucao"
    r"|cerrad[oa]|entregad[oa]|geschlossen|geliefert|erledigt|angebot|devis|cloturee?"
    r"|samples?|amostra|proposal|proposta|simula(tion|cao)|suspen\w+|recusa\w*)\b"
)
_WITHDRAWN = re.compile(  # these count inside a free note too
    r"\b(postponed|adiad[oa]|withdrawn|lost|perdid[oa]|duplica\w+|on hold|(already|ja) (shipped|delivered"
    r"|made|entregue|faturad[oa])|do not (plan|make|produce|use)|nao (planejar|produzir|considerar))\b"
)
_TICK = re.compile(
    r"(is[ _]?)?(open|confirmed|firm|released|approved|active|valid|ok|in use|include|plan(ned)?|current"
    r"|(em )?abert[oa]|(confirmad|liberad|aprovad|ativ|valid)[oa]|firme|incluir|planejar|considerar)\??"
)
_PAST = re.compile(
    r"\b((last|previous|prior) (year|yr)|ano (passado|anterior)|for (comparison|reference)"
    r"|para (comparacao|referencia)|comparativo|history|historico)\b"
)
_OTHER_MEASURE = re.compile(
    r"((opening|closing|ending|projected|safety) )?(stock|inventory)( on hand)?"
    r"|estoque( (inicial|final|projetado|de seguranca))?|(planned )?production( plan)?|(plano de )?producao"
    r"|(revenue|turnover|receita|faturamento)( ?\(?(r?\$|€|£)\)?)?|(hecto)?(litres|liters|litros)|hl"
    r"|cumulative|acumulad[oa]|ly|(previous|old) forecast|previsao anterior"
)
_ACTUAL = re.compile(r"(actuals?|realizado|budget)( 20\d\d)?")
_BARE_MARK = re.compile(r"\*+|[Σ∑]|\(?(all|tod[oa]s)\)?|(overall )?result|resultado( global)?", re.IGNORECASE)
_TOTAL_OF = re.compile(
    r"(?i)^((grand |sub-? ?)?tota(ls?|is)|tot|ttl|sum|soma|somat[oó]ri[oa])\b"
    r"|\b((sub-?)?totals?|sum|result(ado)?):?$|^[*Σ∑]+[^*]+$|^(all|tod[oa]s( [oa]s)?) \w+s$"
)
_GRAND_MARK = re.compile(r"\*\*+|(grand total|total geral|overall result|resultado global):?", re.IGNORECASE)


def labels(record: Record) -> dict[str, str]:
    """By their headers."""
    return {**record.others, CAPTION: record.caption} if record.caption else dict(record.others)


@lru_cache(maxsize=1024)
def role_of(header: str) -> Role:
    words = {*meanings(header)}
    singulars = {word.removesuffix("s") for word in words}
    if "date" in words and words & {"run", "export", "forecast", "previsao", "report"}:
        return "version"
    for role, telling in _ROLES.items():
        if (words | singulars) & set(telling.split()):
            return role
    return "detail" if words in ({"demand"}, {"sales", "demand"}, {"po"}, {"name"}) else ""


def is_of_the_past(text: str) -> bool:
    return _PAST.search(plain(text)) is not None


def is_forecast(text: str) -> bool:
    return not {"forecast", "previsao"}.isdisjoint(meanings(text))


def is_flag(header: str) -> bool:
    """Whether any entry under it speaks against its row, as under "Cancelled on" or "Delivered"."""
    return bool(_VOID.search(plain(header)) or _DOUBTFUL.search(plain(header)))


def is_tick(header: str) -> bool:
    """Whether a row needs a yes under it, as under "Confirmed" or "Include"."""
    return _TICK.fullmatch(plain(header)) is not None


@lru_cache(maxsize=20_000)
def verdict(header: str, label: str, is_demand: bool) -> Verdict:
    """What one label says of its row. "unknown" matters only in a column of statuses."""
    text, role = plain(label), role_of(header)
    if is_flag(header):
        if FLAGS.get(text) is False or not text.strip("0.,"):
            return "counts"
        is_sure = FLAGS.get(text) and _VOID.fullmatch(plain(header).rstrip("?"))
        return "void" if is_sure else "doubtful"
    if text in FLAGS and is_tick(header):
        return "counts" if FLAGS[text] else "doubtful"
    if _VOID.fullmatch(text) or (
        role == "status" and _VOID.search(text) and not _HEDGED.search(_VOID.sub("", text))
    ):
        return "void"
    if _VOID.search(text) or (
        role != "detail" and _WITHDRAWN.search(text) and (is_demand or role == "status")
    ):
        return "doubtful"
    if is_demand:
        if _OTHER_MEASURE.fullmatch(text):
            return "void" if role == "measure" else "doubtful"
        if is_of_the_past(text) and role != "note":
            return "void" if header == CAPTION or role in ("measure", "kind") else "doubtful"
        # Whole labels only, outside a column of statuses: a customer may be called Closed Loop.
        if _ACTUAL.fullmatch(text) or _DOUBTFUL.fullmatch(text.removeprefix("on ")):
            return "doubtful"
    if role in ("status", "kind") and _DOUBTFUL.search(text):
        return "doubtful" if is_demand or role == "status" else "counts"
    return "counts" if {*meanings(label)} <= _LIVE or speaks_of_total(label) else "unknown"


def names_a_total(name: str) -> bool:
    """For a name that the plant lacks. "All Natural Lime" is a product that is missing, and no total."""
    return bool(_TOTAL_OF.search(name) or _BARE_MARK.fullmatch(name))


def is_marked(record: Record) -> bool:
    """As a total. A caption counts only if it says no more: "Demand of all customers" is a title."""
    return any(map(speaks_of_total, record.others.values())) or is_total(record.caption)


def is_plainly_marked(record: Record) -> bool:
    """By a word that is no customer's name."""
    return any(
        is_total(text) or _BARE_MARK.fullmatch(text) or (speaks_of_total(text) and "demand" in meanings(text))
        for text in (*record.others.values(), record.caption if is_total(record.caption) else "")
    )


def is_grand_total(record: Record) -> bool:
    """It may carry the last product's name."""
    return any(map(_GRAND_MARK.fullmatch, record.others.values()))


def names_its_part(total: Record, part: Record) -> bool:
    """As "South Total" does a row of South's."""
    named = (f" {text} " for text in total.others.values())
    return any(f" {text} " in mark for mark in named for text in part.others.values())
