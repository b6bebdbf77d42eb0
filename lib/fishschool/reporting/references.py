"""The works that a paper may cite. Their titles stay as published, in every language."""

from __future__ import annotations

import re
from collections.abc import Iterator

from ..language import tr
from .blocks import AND, Heading, Piece, prose

#: Each is listed in a paper that cites its first author and its year.
REFERENCES = (
    "Bentley et al. (2012). Influence plots and metrics: tools for better understanding fisheries "
    "catch-per-unit-effort standardizations. ICES Journal of Marine Science 69: 84–88.",
    "Beverton and Holt (1957). On the Dynamics of Exploited Fish Populations. Fishery "
    "Investigations, Series 2, volume 19.",
    "Carvalho et al. (2021). A cookbook for using model diagnostics in integrated stock "
    "assessments. Fisheries Research 240: 105959.",
    "Chapman and Robson (1960). The analysis of a catch curve. Biometrics 16: 354–368.",
    "Fox (1970). An exponential surplus-yield model for optimizing exploited fish populations. "
    "Transactions of the American Fisheries Society 99: 80–88.",
    "Hordyk et al. (2016). A simple length-structured model based on life history ratios and "
    "incorporating size-dependent selectivity. Canadian Journal of Fisheries and Aquatic Sciences "
    "73: 1787–1799.",
    "Maunder and Punt (2004). Standardizing catch and effort data: a review of recent approaches. "
    "Fisheries Research 70: 141–159.",
    "Francis (2011). Data weighting in statistical fisheries stock assessment models. Canadian "
    "Journal of Fisheries and Aquatic Sciences 68: 1124–1138.",
    "Methot and Taylor (2011). Adjusting for bias due to variability of estimated recruitments in "
    "fishery assessment models. Canadian Journal of Fisheries and Aquatic Sciences 68: "
    "1744–1760.",
    "Meyer and Millar (1999). BUGS in Bayesian stock assessments. Canadian Journal of Fisheries "
    "and Aquatic Sciences 56: 1078–1086.",
    "Pella and Tomlinson (1969). A generalized stock production model. Inter-American Tropical "
    "Tuna Commission Bulletin 13: 419–496.",
    "Pope (1972). An investigation of the accuracy of virtual population analysis using cohort "
    "analysis. ICNAF Research Bulletin 9: 65–74.",
    "Pope and Shepherd (1982). A simple method for the consistent interpretation of catch-at-age "
    "data. Journal du Conseil 40: 176–184.",
    "Roa-Ureta (2012). Modelling in-season pulses of recruitment and "
    "hyperstability-hyperdepletion in the Loligo gahi fishery around the Falkland Islands with "
    "generalized depletion models. ICES Journal of Marine Science 69: 1403–1415.",
    "Schaefer (1954). Some aspects of the dynamics of populations important to the management of "
    "the commercial marine fisheries. Inter-American Tropical Tuna Commission Bulletin 1: 27–56.",
    "Skaug and Fournier (2006). Automatic approximation of the marginal likelihood in "
    "non-Gaussian hierarchical models. Computational Statistics and Data Analysis 51: 699–709.",
)


def references(blocks: list[Piece]) -> Iterator[Piece]:
    """Yield the list of the works that these blocks cite."""
    text = " ".join(str(piece) for block in blocks for piece in getattr(block, "pieces", ()))
    names = {work: re.findall(r"^(\w+).*?\((\d{4})\)", work)[0] for work in REFERENCES}
    cited = [k for k, (name, year) in names.items() if re.search(rf"{name}\D{{,20}}{year}", text)]
    if cited:
        yield Heading(tr("References"))
    for authors, bracket, rest in (work.partition("(") for work in cited):
        yield prose(authors.replace(" and ", f" {AND} ") + bracket + rest)
