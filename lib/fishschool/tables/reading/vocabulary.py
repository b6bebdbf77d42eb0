"""What the readers know: the kinds of table, and the words of headers, without accents.

A new kind of table is one `Kind`, with words for its roles in `WHOLE` or `WITHIN`. Another
program's names for the columns are `aliases` of a kind.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

TAGS = ("fleet", "survey", "variable")  # columns of names, in a long layout


@dataclass(frozen=True)
class Kind:
    """The roles that a table's columns can have."""

    keys: tuple[str, ...]  # what dates a row
    values: tuple[str, ...]
    required: tuple[str, ...]
    named: tuple[str, ...] = ()  # these can occur many times, with names
    tags: tuple[str, ...] = ("variable",)
    gaps: tuple[str, ...] = ()  # these may be blank
    aliases: tuple[tuple[str, str], ...] = ()  # a pattern in a header, and what it stands for
    default: str = ""  # the role of a header that states none
    records: bool = False  # each row stands alone, so keys may repeat, and files may be larger

    @property
    def roles(self) -> tuple[str, ...]:
        return (*self.keys, *self.values, *self.tags, "value")

    @property
    def amounts(self) -> tuple[str, ...]:
        """The roles of numbers. In a long layout, one column of "value" holds them all."""
        return (*self.values, "value")


_BY_YEAR = ("year", "season", "date")
_YEARLY = ("catch", "index", "cv", "effort")
_SPICT = (
    (r"^(?:obs|(time))[._ ]?c$", r"\1 catch"),
    (r"^(?:obs|(time))[._ ]?i[._ ]?(\d*)$", r"\1 index \2"),
    (r"^(?:obs|(time))[._ ]?e$", r"\1 effort"),
)
_CMSY = (("^bt$", "index"),)
_ERRORS = (
    (r"(?<![a-z])(log[._ ]?)?(cv|se|sd|stdev|std|error)(?![a-z])", " "),
    (r"^[\W_]*$", "index"),
)

ANNUAL = Kind(_BY_YEAR, _YEARLY, ("catch",), _YEARLY, TAGS, _YEARLY[1:], _SPICT + _CMSY)
INDICES = replace(ANNUAL, required=("index",), default="index")  # as in JABBA's cpue file
CVS = replace(INDICES, required=("cv",), aliases=_ERRORS + ANNUAL.aliases)  # and its se file
_MONTHLY = ("catch", "cpue", "effort", "weight")
MONTHLY = Kind((*_BY_YEAR, "month"), _MONTHLY, ("catch", "weight"), gaps=_MONTHLY[:3])
_WEEKS = (
    (r"^(week|semana|semaine)[ _.](ending|starting|beginning|of|start|end)$", "week"),
    (r"^(week|day)[ _.]?(no\.?|nr|num|number)$", r"\1"),
)
STEPS = replace(MONTHLY, keys=(*MONTHLY.keys, "week", "day"), required=("catch",), aliases=_WEEKS)
_EFFORTS = (
    r"^((?:(?:fishing|tow|trawl|haul|soak|n[oº°]?|num|number|n[uú]mero)[ _.]+(?:of |de )?)?"
    r"(?:hours|hrs|horas|heures|days|dias|días|jours|hooks|anzuelos|anz[oó]is|hame[cç]ons|traps|"
    r"pots|duration|duraci[oó]n)(?:[ _.](?:fished|fishing|trawled|towed|set|at sea|de p[eê]\w+))?"
    r"(?: ?\(.*\))?)$"
)
_EVENTS = (
    "trip|set|haul|tow|shot|landing|fishing|catch|capture|departure|arrival|sampl\\w*|zarpe|salida|"
    "arribo|llegada|desembar\\w*|descarga|pesca|lance|captura|muestreo|p[eê]che|amostragem"
)
_DATES = (
    rf"^(?:(?:{_EVENTS})[ _.]?date|(?:date|fecha|data)[ _.](?:of |d[aeou]l? )?(?:{_EVENTS}))$",
    "date",
)
_TRIPS = (
    (_EFFORTS, "effort measure"),
    _DATES,
    (r"^(catch|landing)s?[ _.](port|site|place|area|zone|month|time|id|no|type|code)$", "note"),
)
_LOGGED = ("catch", "effort")
LOGBOOK = Kind(_BY_YEAR, _LOGGED, _LOGGED, tags=(), gaps=_LOGGED, aliases=_TRIPS, records=True)
_FISH = (
    (r"^(length|len)[ _.-]?freq\w*$", "count"),
    (r"^(length|len|size)[ _.(]*(?:lower|min|from)(?![a-z]).*", "length"),
    (r"^(?:total|whole|round)[ _.]?(weight|wt)|^(peso|poids)[ _.]total", "weight"),
    (r"^(sampl\w*|catch|liver|otolith|stomach|vessel)[ _.](weight|wt|length).*", "note"),
    (r"^(sampl\w*|capture|catch)[ _.]?year$", "year"),
    _DATES,
)
_MEASURED = ("length", "count", "age", "weight", "mature", "year", "date")
LENGTH = Kind(("length",), _MEASURED, ("length",), (), (), _MEASURED[2:5], _FISH, records=True)
AGES = Kind(
    ("age",),
    ("natural_mortality", "weight", "weight_mid", "maturity", "fecundity", "selectivity"),
    ("natural_mortality", "weight", "maturity"),
    ("selectivity",),
    TAGS,
)
_PAIRS = ("recruits", "ssb", "recruits_sd", "ssb_sd")
_STOCK = (
    (r"^(stock(?: size)?|escapement|parents|adults)\b ?(\(.*\))?$", r"ssb parent \2"),
    (r"^(by|cohort.year|classe d.[aâ]ge)$", "year"),
)
RECRUITMENT = Kind(_BY_YEAR, _PAIRS, ("recruits",), gaps=_PAIRS, aliases=_STOCK)
_AT_AGE = (
    (r"^(?:(?:age|edad|idade|a|x)[ _.]?)?(\d{1,3}) ?(?:(\+)|\.0)?$", r"catch_\1\2"),
    (r"^(n|numbers?|canum|caa|data)$", "catch"),
    (r"^(year|año|ano|année) ?[/\\] ?(age|âge|edad|idade)s?$", "year"),
)
_CATCH = ("catch",)
CATCH_AT_AGE = Kind(_BY_YEAR, _CATCH, _CATCH, _CATCH, ("fleet", "age"), _CATCH, _AT_AGE)
_F = ((r"^(fishing mortality|mortalidad por pesca|mortalite par peche|fbar)$", "f"),)
LAST_YEAR = Kind(("age",), ("numbers", "f"), ("numbers", "f"), ("f",), ("replicate",), aliases=_F)
PAST = Kind(_BY_YEAR, (*_PAIRS[:2], "catch", "f"), _PAIRS[:2], (), ("replicate",), aliases=_F)


def _set(text: str) -> frozenset[str]:
    return frozenset(phrase.strip() for phrase in text.split(","))


# Words that give a column its role only when they are its whole header.
WHOLE = {
    "year": _set(
        "year, years, yr, yy, yyyy, ano, anos, anio, anho, anno, annee, annees, an, calendar year,"
        "fishing year, fish year, financial year, fiscal year, quota year, ano pesca, ano pesquero,"
        "ano biologico, ano civil, annee peche, annee civile, year class, cohort, cohorte,"
        "recruitment year, catch year, landing year, yearclass, yc, brood year, broodyear, brood,"
        "brood yr, spawning year, coorte, clase anual, classe anual, classe annuelle"
    ),
    "season": _set(
        "season, fishing season, temporada, temporada pesca, saison, saison peche, campagne,"
        "campagne peche, campana, safra, epoca, epoca pesca"
    ),
    "month": _set("month, months, mon, mo, mm, mth, mes, meses, mois, calendar month, month name"),
    "week": _set("week, wk, semana, semaine, iso week, week year, fishing week"),
    "day": _set("day, dia, jour, doy, yday, day year, julian day, day season"),
    "length": _set("l, cm, mm, size, size class, class, bin, midpoint, mid point, lmid, lmids"),
    "count": _set(
        "count, counts, n, num, number, numbers, numero, nombre, number fish, no fish, n fish,"
        "nfish, fish count, number measured, n measured, individuals, individuos, ejemplares,"
        "cantidad, quantidade, numero individuos, n individuos, numero ejemplares, n ejemplares"
    ),
    "date": _set(
        "date, fecha, data, time, period, periodo, periode, year month, month year, ano mes,"
        "mes ano, annee mois, mois annee, yearmonth, yyyymm"
    ),
    "age": _set(
        "age, ages, edad, edades, idade, idades, age class, age group, age years, age yr,"
        "edad anos, idade anos, age ans, clase edad, grupo edad, classe age, groupe age,"
        "classe idade, classe etaria"
    ),
    "fleet": _set(
        "fleet, fleets, fleet name, gear, gear type, fishing gear, fishery, metier, flota, arte,"
        "arte pesca, pesqueria, flotte, flottille, engin, engin peche, pecherie, frota, aparelho,"
        "petrecho, pescaria, name, nombre, nom, nome, series, serie"
    ),
    "survey": _set("index name, survey name, nombre indice, nom indice, nome indice, crucero"),
    "variable": _set("variable, variavel, type, tipo, quantity, measure, kind, data type"),
    "value": _set("value, values, valor, valeur, obs"),
    "catch": _set("c, ct, tonnes, toneladas, tons, produccion, producao"),
    "index": _set("i, it"),
    "natural_mortality": _set("m, mortality, mortalidad, mortalite, mortalidade"),
    "weight": _set("w"),
    "recruits": _set("r, returns"),
    "ssb": _set("s, sb, bd, br"),
    "replicate": _set("replicate, rep, iter, iteration, draw, replica"),
    "numbers": _set("numbers, number, n, abundance, numero, numeros, effectifs"),
    "f": _set("f"),
}
_RATE = _set(
    "cpue, c p u e, lpue, pue, cpua, dpue, catch rate, catch rates, catch per unit effort,"
    "catch per unit of effort, captura por unidad de esfuerzo, captura por unidade de esforco,"
    "capture par unite d effort, captures par unite d effort, prise par unite d effort,"
    "prises par unite d effort, tasa de captura, taxa de captura, taux de capture, rendimiento,"
    "rendement, rendimento, index, indices, indice, idx, abundance, abundancia, abondance"
)
# Words that give a column its role wherever they stand. The other words are then its name.
WITHIN = {
    "catch": _set(
        "catch, catches, landings, landing, landed, yield, harvest, removals, captura, capturas,"
        "desembarque, desembarques, desembarco, desembarcos, descargas, capture, captures, prise,"
        "prises, debarquement, debarquements, peso desembarcado, poids debarque,"
        "catch weight"
    ),
    "index": _RATE | {"survey"},
    "cpue": _RATE,
    "effort": _set("effort, esfuerzo, esforco"),
    "cv": _set(
        "cv, c v, coefficient of variation, coeficiente de variacion, coefficient de variation,"
        "coeficiente de variacao"
    ),
    "weight": _set("weight, weights, wt, wgt, waa, peso, pesos, poids, meanwt, mass, masa, masse"),
    "weight_mid": _set("wmid, w mid, midweight"),
    "natural_mortality": _set(
        "natural mortality, naturalmortality, nat mort, natmort, nat m, natm, mortality natural,"
        "mortalidad natural, mortalite naturelle, mortalidade natural"
    ),
    "maturity": _set(
        "maturity, mature, mat, pmat, madurez, maduros, maduras, maturite, matures, maturidade,"
        "maturacao"
    ),
    "length": _set(
        "length, lengths, len, lngt, tl, fl, forklength, talla, tallas, longitud, longueur, taille,"
        "comprimento, lt, lf, lh"
    ),
    "count": _set("frequency, freq, frecuencia, frequence, frequencia, effectif, effectifs"),
    "fecundity": _set("fecundity, fec, fecundidad, fecondite, fecundidade"),
    "selectivity": _set(
        "selectivity, sel, selex, vulnerability, selectividad, selectivite, seletividade,"
        "selectividade"
    ),
    "recruits": _set(
        "recruits, recruit, recruitment, rec, recr, reclutas, reclutamiento, recrues, recrutement,"
        "recrutas, recrutamento"
    ),
    "ssb": _set(
        "ssb, spawners, spawning, spawner, spawn, desovante, desovantes, reproductora,"
        "reproductores, reprodutora, reprodutores, feconde, reproductrice, reproducteurs,"
        "geniteurs, parental"
    ),
    "sd": _set(
        "sd, s d, se, std, stdev, std dev, stddev, standard deviation, standard error,"
        "desviacion estandar, desviacion tipica, error estandar, ecart type, desvio padrao, dp"
    ),
}
WITHIN["mature"] = WITHIN["maturity"]
LINKS = _set(
    "of, the, in, by, at, for, de, del, d, la, el, en, du, des, l, a, da, do, em, par, por"
)
# Words that describe a column without naming a fleet or an index.
DESCRIPTIONS = _set(
    "annual, anual, annuel, annuelle, annuelles, monthly, mensual, mensuel, mensal, observed, obs,"
    "reported, nominal, nominale, nominales, standardised, standardized, estandarizada,"
    "estandarizado, standardisee, standardise, padronizada, padronizado, relative, relativa,"
    "relativo, fishing, pesca, peche, gear, fleet, flota, arte, engin, frota, year, age, edad,"
    "idade, mean, average, avg, medio, media, promedio, moyen, moyenne, proportion, prop,"
    "proporcion, proporcao, metric, metricas, live, stock, biomass, biomasa, biomasse, biomassa"
)
TOTALS = _set(
    "total, totals, totale, totales, totaux, totais, tot, sum, suma, soma, somme, all, todas,"
    "todos, toutes, tous"
)
OTHERS = _set("other, others, otros, otras, autres, outros, outras")
MID_YEAR = _set("mid, midyear, middle, mitad, milieu, mi, meio, meados")
NOTES = _set(
    "note, notes, nota, notas, remarks, comment, comments, comentarios, commentaires,"
    "observaciones, observacoes, observacao, observacion, remarque, remarques, source, fuente, "
    "fonte"
)
# Words that make a column something other than what its role word says.
NEVER = NOTES | _set(
    "cv, sd, stdev, variance, ci, lci, uci, lcl, ucl, lwr, upr, error, pred, predicted, fitted,"
    "residual, residuals, cumulative, cum, acumulada, acumulado, cumul, cumulee, limit, limite,"
    "tac, price, precio, prix, preco, usd, msy, ratio, devs, deviations, deviation, unit, units,"
    "unidad, unite, sst, enso, soi, oni, nino, temperature, condition, gonad,"
    "advice, advised, agreed, recommended, abc, forecast, projected, recomendada, proyectada"
)
# Of those, the ones that are harmless in brackets, as in "Index (relative units)".
ASIDES = _set("unit, units, unidad, unite, source, fuente, fonte, note, nota, ratio")
# Words that do so only beside the column that they qualify: "se" is also the south-east.
PERHAPS = _set("std, low, high, lo, hi, min, max, inf, sup, value, valor, valeur, log, ln, eur")
PERHAPS |= _set("se, var, lower, upper, inferior, superior, fit, dev, flag, quota, cuota")
TIMES = _set("year, years, yr, time, date, ano, annee, fecha, data, tiempo")
SEASONS = _set(
    "month, months, mon, mes, mois, quarter, qtr, trimestre, season, seas, semester, semestre,"
    "week, semana, semaine, period, periodo, timing, doy, yday, julian"
)
COUNTS = _set(
    "n, nobs, num, count, samples, sample, sampled, size, hauls, tows, sets, stations, trips,"
    "vessels, boats, records, muestras, lances, viajes, amostras, echantillons, traits, id, code"
)
COUNTS |= {f"{n}{word}" for n in ("n", "num") for word in COUNTS if len(word) > 3}  # nsets
COUNTS |= _set("nsamp, nset, ntow, nhaul, ntrip, nfish")
BOUNDS = _set(
    "ub, ul, l95, u95, lo95, hi95, ci95, q025, q975, q05, q95, lcb, ucb, err, sem, rse,"
    "sigma, logse, logsd, selog, sdlog, stderr, ee, depth, latitude, longitude, sdev, ecart,"
    "desviacion, desvio, erro, erreur, varianza, variancia, confidence, interval, intervalo,"
    "quantile, percentile, bound, borne, effort, esfuerzo, esforco"
)
# What may stand beside an index, in a header that also names the index.
COMPANIONS = (TIMES - {"data"}) | SEASONS | COUNTS | BOUNDS
# A catch "per" one of these is still a catch, and no rate.
NOT_EFFORT = WHOLE["fleet"] | _set("year, yr, y, ano, an, annee, month, mes, mois")
DAYS = _set("day, dia, jour")
COMPASS = _set("ne, nw, sw, s, e, w")

# Headers of columns that sort the rows into groups.
STOCKS = _set(
    "stock, stocks, stockid, fishstock, stockkeylabel, assessid, species, spp, sp, taxon, especie,"
    "especies, espece, especes, scientific, poblacion, estoque"
)
FLEETS = _set(
    "country, pais, pays, flag, port, puerto, porto, sector, vessel, barco, navire, method, gear,"
    "fleet, flota, frota, arte, engin"
)
PLACES = FLEETS | _set("area, zone, zona, depth, lat, latitude, lon, long, longitude, id, day")
LENGTHS = _set("length, len, talla, longitud, longueur, taille, comprimento, cm, mm")
UNDER_A_YEAR = _set(
    "day, days, daily, dia, dias, jour, jours, week, weeks, weekly, semana, semanas, semaines,"
    "month, months, monthly, mo, mes, meses, mensual, mois, quarter, quarters, quarterly,"
    "trimestre, trimestres"
)
LENGTH_UNITS = {
    "mm": _set("mm, millimetres, millimeters, milimetros"),
    "cm": _set("cm, centimetres, centimeters, centimetros"),
}
LOWER_EDGES = _set("lower, min, from, inferior, desde")
UPPER_EDGES = _set("upper, max, to, superior, hasta")
STAGES = _set("stage, estadio, estado, stade, estagio")
MATURE = dict.fromkeys(_set("mature, m, yes, y, true, si, sim, oui, maduro, madura"), 1.0)
MATURE |= dict.fromkeys(_set("immature, i, no, n, false, nao, non, inmaduro, inmadura"), 0.0)
UNIT_HEADERS = _set("unit, units, unidad, unidades, unite, unites, unidade, uom")
YEAR_CLASSES = (
    r"year.?class|cohort|coorte|brood|clas+e.annuelle|clas+e.anual|spawning.year|^(yc|by)$|d.age"
)

SHARES = ("cv", "maturity", "mature", "selectivity")  # the roles that may be given in percent
UNITS = {
    "t": _set("t, mt, tm, ton, tons, tonne, tonnes, tonelada, toneladas"),
    "kg": _set("kg, kgs, kilos, kilograms, kilogramos, kilogrammes"),
    "g": _set("g, gr, grams, gramos, grammes, gramas"),
    "lb": _set("lb, lbs, pounds, libras"),
    "kt": _set("kt"),
    "numbers": _set("n, no, num, number, numbers, numero, nombre, fish, individuals, individuos")
    | _set("numeros, nos, pieces, piezas, ejemplares, individus, effectifs"),
    "boxes": _set("boxes, cajas, caixas, caisses, crates, baskets, bushels"),
    "1000": _set("1000, 000, 1000s, 000s, x1000, thousand, thousands, miles, mil, milliers"),
}
MILLIONS = _set("million, millions, millones, milhoes")
SUMMARIES = TOTALS | _set(
    "subtotal, grand, gran, mean, average, avg, median, promedio, media, mediana, moyenne, min,"
    "minimum, minimo, max, maximum, maximo, sd, stdev, std, cv, count, ensemble"
)
SUBTOTALS = _set("total, totals, totales, totaux, totais, subtotal, subtotals, subtotales")
REMARKS = _set("source, sources, fuente, fuentes, fonte, fontes, note, notes, nota, notas, nb, obs")
MISSING = _set(
    "na, n/a, n.a., n.a, nan, null, none, nd, n/d, n.d., n.d, s/d, s.d., sd, s/i, s.i., si, nr, nc,"
    "#n/a, #n/d, #na, <na>, -, --, ---, –, —, −, ., .., ..., ?, *, :, missing, no data, unknown,"
    "not available, sin datos, sin dato, sin informacion, no disponible, manquant, non disponible,"
    "pas de donnees, sem dados, sem dado, sem informacao, nao disponivel"
)
LANGUAGES = ("en", "es", "es_PE", "fr", "pt", "de", "it", "nl")  # of the names of months
