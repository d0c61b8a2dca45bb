"""What people call the tables and their columns, in English and Portuguese. `vocabulary` looks them up."""

MEANINGS = {
    "age": "idade",
    "batch": "batches lote batelada lot",
    "capacity": "capacidade",
    "changeover": "troca setup mudanca transicao transicoes",
    "code": "codigo cod id sku",
    "campaign": "campanha",
    "cost": "custo penalidade penalty",
    "crew": "equipe team turma",
    "cover": "cobertura coverage",
    "currency": "moeda",
    "date": "data dia day",
    "customer": "cliente client",
    "delivery": "entrega",
    "demand": "demanda pedido order",
    "downtime": "parada indisponibilidade inatividade manutencao manutencoes maintenance outage",
    "dump": "descarte descartado dumped dumping",
    "duration": "duracao length",
    "end": "fim final termino finish",
    "every": "cada interval intervalo",
    "format": "formato",
    "from": "origem",
    "holding": "estocagem armazenagem armazenamento manter storage",
    "hour": "hora h hr tempo time horario",
    "label": "rotulo apelido",
    "last": "ultimo ultima anterior previous",
    "late": "atraso",
    "line": "linha",
    "litre": "litro liter l volume",
    "max": "maximo maxima maximum",
    "min": "minimo minima minimum",
    "name": "nome",
    "number": "numero num nr nro nbr",
    "opening": "inicial iniciais initial abertura",
    "overflow": "excesso excedente transbordo",
    "pack": "embalagem embalagens package packaging",
    "period": "periodo",
    "pinned": "pin fixed fixo fixa fixado fixada",
    "pipe": "tubulacao tubulacoes tubo piping",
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
    "shift": "turno",
    "shortage": "falta ruptura escassez",
    "since": "desde",
    "start": "inicio comeco begin",
    "step": "passo multiplo multiple",
    "stock": "estoque inventory",
    "syrup": "xarope",
    "tank": "tanque",
    "to": "destino para ate until",
    "unit": "unidade unitario un unid",
    "value": "valor valores",
    "warehouse": "armazem deposito",
    "wash": "washes washing lavagem lavagens cip sanitizacao",
    "week": "semana",
}

# Other ways to say a table's or a column's name. Those after a semicolon are vague: they count only
# where nothing else names the column, and those after a second one come later still.
TABLE_PHRASES = {
    "settings": "plant, geral, general",
    "rates": "production rates, line rates",
    "line_changeovers": "changeovers, product changeovers, changeover matrix, matriz de troca, "
    "line changeover hours, product changeover hours, changeover hours",
    "line_changeover_costs": "product changeover costs, changeover costs",
    "tank_changeovers": "syrup changeovers, limpeza de tanques, "
    "tank changeover hours, syrup changeover hours",
    "tank_changeover_costs": "syrup changeover costs",
    "downtime": "downtime hours, paradas programadas",
    "shifts": "working hours, weekly shifts, turnos de trabalho, jornada",
    "pipes": "connections, conexoes, ligacoes",
    "orders": "pedidos, pedido, order, sales orders, customer orders, open orders, order book, encomendas, "
    "pedidos de venda, pedidos em aberto, carteira de pedidos",
    "shipping": "shipping times, trucks, expedicao, embarques, horarios de expedicao, caminhoes",
    "overtime": "extra shifts, horas extras, hora extra, turnos extras",
    "runs": "production runs",
    "made": "produced, actuals, actual production, production, output, confirmations, produzido, realizado, "
    "apontamentos",
    "stock": "counted, count, on hand, contagem, inventario",
    "schedule": "production schedule, programacao, programacao de producao, sequence, sequencia",
}

COLUMN_PHRASES = {
    "period": "period name; week",
    "syrup": "syrup name; sabor, flavour, flavor",
    "product": "product code; code, item, material, product name",
    "line": "line name",
    "tank": "tank name",
    "hours": "duration; changeover hours, horas disponiveis, available hours",
    "cost": "changeover cost",
    "units": "quantity, total demand; demand; forecast, previsao",
    "holding_cost": "stock cost, custo de manutencao, custo de manutencao de estoque, stock holding cost",
    "shelf_life_hours": "shelf life, validade, validade horas, prazo de validade, prazo de validade horas, "
    "vida util, vida util horas",
    "litres_per_unit": "syrup litres per unit, syrup per unit",
    "late_cost": "late delivery cost",
    "safety_cost": "safety stock cost",
    "safety_days": "safety stock days, safety cover days, min cover days, min days of cover; min cover",
    "closing_stock": "end stock, ending stock, target closing stock",
    "max_days": "max cover days, max stock days; max cover",
    "excess_cost": "excess stock cost, custo de excesso, custo de excesso de estoque",
    "operators": "operadores, operator crew, equipe de operadores, equipe de operacao",
    "first_day": "primeiro dia, first date, start date, opening date, from date, valid from, valido de, "
    "a partir de",
    "last_day": "end date, to date, valid to, valido ate",
    "at": "departure, departure time, leaves, leaves at, saida, hora de saida, shipping time; hour, as",
    "share": "participacao, parcela, proporcao, fracao; weight, peso",
    "last_product": "opening product, produto atual, current product",
    "last_syrup": "opening syrup, xarope atual, current syrup",
    "changeover_hours": "changeover duration; changeover, horas de limpeza, cleaning hours",
    "changeover_cost": "; custo de limpeza, cleaning cost",
    "refill_hours": "refill duration; refill, horas de preparo, horas de preparacao",
    "refill_cost": "; custo de preparo, custo de preparacao",
    "max_litres": "max capacity, max batch, max litres capacity; capacity, litres capacity, max",
    "min_litres": "min capacity, min batch, min litres capacity; min",
    "opening_age_hours": "opening age",
    "opening_ready_hours": "opening ready, hours until ready",
    "units_per_hour": "; rate, production rate",
    "unit_cost": "production cost, unit production cost",
    "min_units": "min batch, min quantity, min campaign, campanha minima",
    "from": "de, from product, from syrup, produto de, xarope de; last product, last syrup, "
    "start, start hour, opens, entrada, das",
    "to": "to product, to syrup; next product, next syrup, produto seguinte, proximo produto, "
    "end, end hour, closes, saida, as",
    "resource": "line or tank, linha ou tanque, line tank, line tank or crew, linha tanque ou equipe; "
    "line, tank, crew",
    "start": "start hour, opening hour, start date, start date hour; from, de",
    "end": "end hour, end date hour; to",
    "start_date": "opening date",
    "name": "plant name",
    "warehouse_units": "warehouse capacity",
    "unit": "unit of measure, unidade de medida",
    "step_litres": "kit litres, step, kit",
    "step_units": "step, units per pallet, unidades por palete, cases per pallet, caixas por palete",
    "label": "short name, nome curto",
    "pack_change_hours": "pack changeover hours, format changeover hours; pack change, pack changeover",
    "pack_change_cost": "pack changeover cost, format changeover cost",
    "wash_every_hours": "wash every, hours between washes, horas entre lavagens, lavar a cada, "
    "lavar a cada horas, lavagem a cada, lavagem a cada horas",
    "wash_hours": "wash duration; wash",
    "hours_since_wash": "hours since last wash, since wash, since last wash, horas desde a lavagem, "
    "horas desde a ultima lavagem",
    "campaign_units": "current campaign units, unidades da campanha atual",
    "crew": "crew name",
    "at_once": "at a time, simultaneous, simultaneos, simultaneas, ao mesmo tempo, por vez",
    "days": "weekdays, days of week",
    "changeover_start": "changeover start hour",
    "setting": "; key, chave, name",
}

# An order export has several dates, quantities and numbers, of which these are the ones that are read.
ORDER_PHRASES = {
    "product": "product code, product number, material code, material number, item code, sku; material; "
    "item, code, item number, product name",
    "due": "due hour, delivery hour, shipping hour, ship hour; hour",
    "due_date": "due on, due by, due date hour, delivery date, delivery date hour, vencimento, "
    "data de vencimento, prazo, prazo de entrega, deadline, ship date, ship by, shipping date, "
    "dispatch date, data de expedicao, data de embarque, requested date, required date, promised date, "
    "need by, need date, requested delivery date, requested delivery, confirmed date, "
    "confirmed delivery date, data prometida, "
    "data solicitada, data prevista, data de remessa; date, date hour; delivery",
    "units": "quantity, order quantity, ordered quantity, ordered, ordered units, quantidade pedida; "
    "open quantity, open units, quantidade em aberto, saldo, demand, demanda",
    "extra": "extra order, adicional, additional, on top of forecast",
    "order": "order number, order code, sales order, sales order number, pedido de venda, n pedido, so, "
    "so number; document, documento, sales document, po, po number, reference, ref",
    "customer": "customer name, razao social, sold to, sold to party; customer code, customer number, "
    "ship to, account",
}

_ACTUAL_UNITS = {
    "made": "made, produced, units made, really made, produced quantity, produced units, actual, "
    "actual quantity, actual units, output, yield, good quantity, good units, confirmed quantity, "
    "delivered quantity, realizado, produzido, quantidade produzida, quantidade realizada",
    "stock": "stock, counted, counted stock, counted quantity, count, on hand, stock on hand, "
    "quantity on hand, stock quantity, stock units, closing stock, opening stock, unrestricted, "
    "unrestricted stock, saldo, saldo em estoque, estoque atual, contagem",
}

_COUNTED = {
    "product": ORDER_PHRASES["product"] + ", description, descricao",
    "date": "posting date, production date, count date, date hour, data de lancamento",
}
_AMOUNT = "; quantity, amount, production, available"  # beside "Produced", a "Quantity" is what was ordered

# All the columns of each table that is no part of a plant or a plan.
OTHER_TABLES = {
    "schedule": {
        "line": "line name; resource",
        "product": "product code; code, item, material, product name, description, descricao",
        # A schedule has no prices, so an amount is units.
        "units": "quantity, amount, planned quantity, planned units; production, pallets, paletes",
        "period": COLUMN_PHRASES["period"],
        "start": "start hour, start date, start date hour, not before; from, de, hour",
        "date": "",
    },
    "made": {
        **_COUNTED,
        "units": _ACTUAL_UNITS["made"] + _AMOUNT,
        "line": "line name, production line; resource, work centre, work center, centro de trabalho",
        "hours": "run hours, running hours, actual hours, duration",
    },
    "stock": _COUNTED | {"units": _ACTUAL_UNITS["stock"] + _AMOUNT},
}
# The headers that tell what was made from the stock, and both from demand.
SIGNS = _ACTUAL_UNITS | {"line": "", "demand": "customer, due, due date, delivery date, forecast, period"}

# A word of a column's name, by the words that hint at that column.
HINTS = {
    "stock": "hand soh saldo bestand",
    "shelf": "life expiry vencimento",
    "changeover": "smed cleaning limpeza",
    "refill": "prep preparation mixing preparo",
    "safety": "cover",
    **dict.fromkeys(("holding", "shortage", "late", "dump", "wash", "min"), ""),
}
