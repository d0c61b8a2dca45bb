"""Recognises the names of sheets and columns in any case or spacing, in English or Portuguese.

A header is reduced to the set of things that its words mean, so "Custo de troca", "changeover_cost" and
"Cost of setup" are one header.
"""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from functools import cache

_MEANINGS = {
    "age": "idade",
    "batch": "batches lote batelada lot",
    "capacity": "capacidade",
    "changeover": "troca setup mudanca transicao transicoes",
    "code": "codigo cod id sku",
    "cost": "custo penalidade penalty",
    "date": "data dia day",
    "demand": "demanda pedido order",
    "downtime": "parada indisponibilidade inatividade manutencao manutencoes maintenance outage",
    "dump": "descarte descartado dumped dumping",
    "duration": "duracao length",
    "end": "fim final termino finish",
    "format": "formato",
    "from": "origem",
    "holding": "estocagem armazenagem armazenamento manter storage",
    "hour": "hora h hr tempo time horario",
    "last": "ultimo ultima anterior previous",
    "late": "atraso",
    "line": "linha",
    "litre": "litro liter l volume",
    "max": "maximo maxima maximum",
    "min": "minimo minima minimum",
    "name": "nome",
    "opening": "inicial iniciais initial abertura",
    "overflow": "excesso excedente transbordo",
    "period": "periodo",
    "plant": "planta fabrica",
    "product": "produto",
    "production": "producao",
    "quantity": "quantidade qtd qtde qty",
    "rate": "taxa velocidade speed cadencia produtividade ritmo vazao",
    "ready": "pronto",
    "refill": "reabastecimento recarga reenchimento refil reposicao enchimento abastecimento",
    "resource": "recurso equipamento equipment maquina machine",
    "run": "corrida rodada",
    "safety": "seguranca",
    "setting": "configuracao configuracoes config parametro parameter ajuste definicao definicoes",
    "shortage": "falta ruptura escassez",
    "start": "inicio comeco begin",
    "stock": "estoque inventory",
    "syrup": "xarope",
    "tank": "tanque",
    "to": "destino para ate until",
    "unit": "unidade unitario un unid",
    "value": "valor valores",
    "warehouse": "armazem deposito",
    "week": "semana",
}
_WORDS = {word: meaning for meaning, words in _MEANINGS.items() for word in (meaning, *words.split())}
_FILLERS = {"de", "do", "da", "dos", "das", "o", "em", "no", "na", "por", "per", "of", "the", "in"}
_RATIOS = ({"unit", "hour"}, {"litre", "unit"})  # the other way up they are another figure

# Other ways to say a table's or a column's name. Those after a semicolon are vague: they count only
# where nothing else names the column.
_TABLE_PHRASES = {
    "settings": "plant, geral, general",
    "rates": "production rates, line rates",
    "line_changeovers": "changeovers, product changeovers, changeover matrix, matriz de troca",
    "tank_changeovers": "syrup changeovers, limpeza de tanques",
    "downtime": "downtime hours, paradas programadas",
    "runs": "production runs",
}
_COLUMN_PHRASES = {
    "period": "period name; week",
    "syrup": "syrup name; sabor, flavour, flavor",
    "product": "product code; code, item, product name",
    "line": "line name",
    "tank": "tank name",
    "hours": "duration; changeover hours, horas disponiveis, available hours",
    "cost": "changeover cost",
    "units": "quantity; demand",
    "holding_cost": "stock cost, custo de manutencao, custo de manutencao de estoque, stock holding cost",
    "shelf_life_hours": "shelf life, validade, validade horas, prazo de validade, prazo de validade horas, "
    "vida util, vida util horas",
    "litres_per_unit": "syrup litres per unit, syrup per unit",
    "late_cost": "late delivery cost",
    "safety_cost": "safety stock cost",
    "last_product": "opening product, produto atual, current product",
    "last_syrup": "opening syrup, xarope atual, current syrup",
    "changeover_hours": "changeover duration; changeover, horas de limpeza, cleaning hours",
    "changeover_cost": "; custo de limpeza, cleaning cost",
    "refill_hours": "refill duration; refill, horas de preparo, horas de preparacao",
    "refill_cost": "; custo de preparo, custo de preparacao",
    "max_litres": "max capacity, max batch, max litres capacity; capacity, litres capacity, max",
    "min_litres": "min capacity, min batch, min litres capacity; min",
    "opening_age_hours": "opening age",
    "units_per_hour": "; rate, production rate",
    "unit_cost": "production cost, unit production cost",
    "min_units": "min batch, min quantity, min campaign, campanha minima",
    "from": "de, from product, from syrup, produto de, xarope de; last product, last syrup",
    "to": "to product, to syrup; next product, next syrup, produto seguinte, proximo produto",
    "resource": "line or tank, linha ou tanque, line tank; line, tank",
    "start": "start hour, opening hour, start date, start date hour; from, de",
    "end": "end hour, end date hour; to",
    "start_date": "opening date",
    "name": "plant name",
    "warehouse_units": "warehouse capacity",
    "setting": "; key, chave, name",
}
_NOTE = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_TIME_UNITS = re.compile(
    r"\b((min|minute|minuto|sec|second|segundo|day|dia|week|semana|shift|turno|month|year|ano)s?|s|seg|mes)\b"
)
_SCALES = re.compile(
    r"\b(ml|cl|hl|kl|m3|gal|gallons?|k|mil|milhares|thousands?|x?1?[.,]?000s?|cents?|centavos)\b|%"
)
EXACT, SYNONYM, VAGUE = range(3)


def plain(text: str) -> str:
    """In lower case, without accents."""
    letters = unicodedata.normalize("NFKD", text)
    return "".join(letter for letter in letters if not unicodedata.combining(letter)).casefold()


def meanings(text: str) -> list[str]:
    words = re.findall(r"[^\W_]+", plain(re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", text[:200])))
    return [_WORDS.get(word) or _WORDS.get(word.removesuffix("s"), word) for word in words]


def time_unit(text: str) -> str | None:
    """A unit of time other than hours, if the text has one."""
    unit = _TIME_UNITS.search(plain(text).replace("'s", ""))
    return unit[0] if unit else None


def is_scaled(text: str) -> bool:
    """Whether the text says that figures are in thousands, hectolitres or the like."""
    return _SCALES.search(plain(text)) is not None


def header_note(header: str) -> str:
    """What stands in brackets, as in "Hours (min)"."""
    return " ".join(_NOTE.findall(header))


def _squashed(text: str) -> str:
    return re.sub(r"[\W_]", "", plain(text[:200]))


def _sense(text: str) -> tuple[str, ...]:
    words = [word for word in meanings(text) if word not in _FILLERS]
    return tuple(words if set(words) in _RATIOS else sorted(set(words)))


class Glossary:
    def __init__(self, names: Iterable[str], phrases: Mapping[str, str]) -> None:
        self.names = list(names)
        self._known: dict[str | tuple[str, ...], tuple[str, int]] = {}
        for name in self.names:
            self._known[_squashed(name)] = (name, EXACT)
            self._known[_sense(name)] = (name, SYNONYM)
        for name in self.names:
            for rank, group in enumerate(phrases.get(name, "").split(";"), SYNONYM):
                for phrase in group.split(","):
                    keys: list[str | tuple[str, ...]] = [_squashed(phrase), _sense(phrase)]
                    for key in filter(None, keys):
                        self._known.setdefault(key, (name, rank))

    def look_up(self, text: str) -> tuple[str, int] | None:
        """The name that the text stands for, and how closely."""
        for wording in (_NOTE.sub(" ", text[:200]), text):
            if found := self._known.get(_squashed(wording)) or self._known.get(_sense(wording)):
                return found
        return None


@cache
def column_glossary(columns: tuple[str, ...], named: str = "") -> Glossary:
    """`named` is the column that a plain "Name" or "Code" stands for."""
    sure, _, vague = _COLUMN_PHRASES.get(named, "").partition(";")
    return Glossary(columns, _COLUMN_PHRASES | {named: f"{sure}; {vague}, name, code"})


def table_of(title: str, tables: Iterable[str]) -> tuple[str, int] | None:
    """The table that a sheet or file holds, and how closely its title says so."""
    glossary = _table_glossary(tuple(tables))
    if not _NOTE.search(title) and (found := glossary.look_up(title)):
        return found[0], SYNONYM
    # As downloads and tidy folders have them: "Plant - demand", "demand (1)", "07_demand".
    core = re.sub(r"^.* - |^\d+[\W_]*| ?\(\d+\)$", "", title)
    if not _NOTE.search(core) and (found := glossary.look_up(core)):
        return found[0], VAGUE
    return None


@cache
def _table_glossary(tables: tuple[str, ...]) -> Glossary:
    phrases = dict(_TABLE_PHRASES)
    for resource, item in (("line", "product"), ("tank", "syrup")):
        phrases[f"{resource}_changeovers"] += f", {resource} changeover hours, {item} changeover hours"
        phrases[f"{resource}_changeover_costs"] = f"{item} changeover costs"
    phrases["line_changeovers"] += ", changeover hours"
    phrases["line_changeover_costs"] += ", changeover costs"
    return Glossary(tables, phrases)
