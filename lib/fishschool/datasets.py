"""The course's tables. `data/README.md` gives the full credits and caveats."""

from __future__ import annotations

import pandas as pd

from . import resources
from .errors import choice
from .tables import (
    Ages,
    Annual,
    Monthly,
    Recruitment,
    read_ages,
    read_annual,
    read_monthly,
    read_recruitment,
)

__all__ = [
    "albacore",
    "albacore_ages",
    "atlantic_albacore",
    "bluefin",
    "bluefin_ages",
    "dorado",
    "dorado_truth",
    "lobster",
    "pacific_yellowfin",
    "tiger_prawn",
    "yellowfin",
    "yellowfin_ages",
]

_DATA = resources.folder("data")


def albacore() -> Annual:
    """Indian Ocean albacore, 1950–2017: catch (t) and four longline indices (CPUE in numbers).

    From the IOTC. The catch and the joint indices `r3` (south-west) and `r4` (south-east) are
    those of the 2019 assessment (Hoyle et al. 2019); `taiwan_south` and `taiwan_north` are from
    the 2014 assessment. Missing quarters make the late years of `r4` too high.

    Returns
    -------
    Annual
        With `years`, `catch` and `index`. An index is NaN in the years that it lacks.

    Examples
    --------
    >>> albacore().index.columns.tolist()
    ['r3', 'r4', 'taiwan_south', 'taiwan_north']

    References
    ----------
    Indian Ocean Tuna Commission (2014, 2019). Inputs to its assessments of albacore.
    Hoyle et al. (2019), for the joint longline indices.
    """
    return read_annual(_DATA / "albacore.csv", catch_unit="t")


def albacore_ages() -> Ages:
    """Indian Ocean albacore, ages 1–9: natural mortality (per year), weights (kg) and ogives.

    Mortality, maturity and selectivity are Hillary's (2008) case 1. The weights are computed from
    the growth curve of the IOTC's 2014 assessment.

    Returns
    -------
    Ages
        With `natural_mortality`, `weight`, `weight_mid`, `maturity` and one `selectivity`.

    Examples
    --------
    >>> albacore_ages().age.tolist()
    [1, 2, 3, 4, 5, 6, 7, 8, 9]

    References
    ----------
    Hillary (2008). Risk assessment of Indian Ocean albacore stock status using an age-structured
    production model.
    """
    return read_ages(_DATA / "albacore_ages.csv")


def yellowfin() -> Annual:
    """Indian Ocean yellowfin, 1950–2020: catch (t) of nine fleets, and two indices (in numbers).

    From the IOTC. The catch and the index `joint_west` are those of the 2021 assessment; `japan`
    is from the 2011 assessment. Japan's fleet is in both indices, so they are not independent.

    Returns
    -------
    Annual
        With `years`, `index`, and the `catch` of longline, longline_fresh, purse_seine_log,
        purse_seine_free, gillnet, baitboat, troll, handline and other.

    Examples
    --------
    >>> yellowfin().catch.shape
    (71, 9)

    References
    ----------
    Indian Ocean Tuna Commission (2011, 2021). Inputs to its assessments of yellowfin.
    """
    return read_annual(_DATA / "yellowfin.csv", catch_unit="t")


def yellowfin_ages() -> Ages:
    """Indian Ocean yellowfin, ages 0–7: mortality (per year), weights (kg), nine selectivities.

    Mortality, maturity and the rule for fecundity follow Nishida (2008). Weights and selectivity
    are derived from the quarterly ages of the IOTC's 2011 assessment.

    Returns
    -------
    Ages
        With `natural_mortality`, `weight`, `weight_mid`, `maturity`, `fecundity`, and the
        `selectivity` of each fleet of `yellowfin()`.

    Examples
    --------
    >>> yellowfin_ages().selectivity.shape
    (8, 9)

    References
    ----------
    Nishida (2008). IOTC-2008-WPTT-28.
    """
    return read_ages(_DATA / "yellowfin_ages.csv")


def atlantic_albacore() -> Annual:
    """South Atlantic albacore, 1967–1989: catch (1000 t) and CPUE (kg per 100 hooks).

    Returns
    -------
    Annual
        With `years`, `catch` and one `index`.

    Examples
    --------
    >>> atlantic_albacore().to_frame().head(2)
       year  catch  index
    0  1967   15.9  61.89
    1  1968   25.7  78.98

    References
    ----------
    Polacheck, Hilborn and Punt (1993). Canadian Journal of Fisheries and Aquatic Sciences 50:
    2597–2607.
    """
    return read_annual(_DATA / "atlantic_albacore.csv", catch_unit="1000 t")


def pacific_yellowfin() -> Annual:
    """Eastern Pacific yellowfin, 1934–1955: catch (1000 lb) and CPUE (1000 lb per clipper day).

    Returns
    -------
    Annual
        With `years`, `catch` and one `index`.

    Examples
    --------
    >>> pacific_yellowfin().years[[0, -1]].tolist()
    [1934, 1955]

    References
    ----------
    Schaefer (1957). Inter-American Tropical Tuna Commission Bulletin 2: 247–285.
    """
    return read_annual(_DATA / "pacific_yellowfin_1957.csv", catch_unit="1000 lb")


def bluefin(assessment: int = 2020) -> Recruitment:
    """Pacific bluefin: recruits (thousands) and spawning biomass (t) from one ISC assessment.

    Parameters
    ----------
    assessment
        2014 (1952–2012, recruits only; through the RAM Legacy database), 2020 (1952–2018) or 2024
        (1983–2022), the last two as compiled by NOAA. Never join two of them.

    Returns
    -------
    Recruitment
        With `years`, `recruits`, `ssb`, and their standard deviations `recruits_sd` and `ssb_sd`.

    Examples
    --------
    >>> bluefin(2024).years[[0, -1]].tolist()
    [1983, 2022]

    References
    ----------
    International Scientific Committee (2014, 2020, 2024). Assessments of Pacific bluefin.
    Ricard et al. (2012), for the RAM Legacy database.
    """
    year = int(choice("assessment", assessment, (2014, 2020, 2024)))
    return read_recruitment(_DATA / f"bluefin_{year}.csv")


def bluefin_ages() -> Ages:
    """Pacific bluefin, ages 0–20: mortality (per year), weights (kg) and maturity.

    From the ISC's 2024 model, with weights computed from its growth values. No selectivity.

    Returns
    -------
    Ages
        With `natural_mortality`, `weight`, `weight_mid` and `maturity`.

    Examples
    --------
    >>> bluefin_ages().maturity[:6].tolist()
    [0.0, 0.0, 0.0, 0.2, 0.5, 1.0]

    References
    ----------
    International Scientific Committee (2024). Assessment of Pacific bluefin.
    """
    return read_ages(_DATA / "bluefin_ages.csv")


def tiger_prawn() -> Monthly:
    """Moreton Bay brown tiger prawn, 20 seasons: catch (t), effort (boat-days) and weight (kg).

    From Kienzle, Courtney and O'Neill (2014). The weights are assumed from a growth curve, and
    the months are those of the source's biological year. Fit it with `months=(9, 2)`,
    `natural_mortality=0.195` a month, and `timing="mean"`.

    Returns
    -------
    Monthly
        Whose `table` has `year`, `month`, `season`, `step`, `catch`, `cpue`, `weight` and `effort`.

    Examples
    --------
    >>> tiger_prawn().grid("catch").shape
    (20, 12)

    References
    ----------
    Kienzle, Courtney and O'Neill (2014). Fisheries Research 155: 138–148.
    """
    return read_monthly(_DATA / "tiger_prawn.csv", season_start=7, catch_unit="t")


def lobster() -> pd.DataFrame:
    """Prince Edward Island lobster, 33 days of 1944: catch (1000 lb) and effort (1000 traps).

    Returns
    -------
    DataFrame
        With the columns `day`, `catch` and `effort`.

    Examples
    --------
    >>> lobster().head(2)
       day  catch  effort
    0    1  0.147    0.20
    1    2  2.796    3.78

    References
    ----------
    DeLury (1947). Biometrics 3: 145–167.
    """
    return pd.read_csv(_DATA / "lobster_1944.csv")


def dorado() -> Monthly:
    """Simulated dorado, eight seasons: catch (t), CPUE (in numbers) and mean weight (kg).

    These are not real data. `data/simulate_dorado.py` makes them, in imitation of the fishery in
    Maunder et al. (2015). CPUE follows the stock from October to April only.

    Returns
    -------
    Monthly
        Whose `table` has `year`, `month`, `season`, `step`, `catch`, `cpue` and `weight`.

    Examples
    --------
    >>> dorado().source
    'dorado_simulated.csv'

    References
    ----------
    Maunder et al. (2015). A step-by-step illustration of the basis for the monthly depletion
    estimator in a Stock Synthesis model for dorado. Inter-American Tropical Tuna Commission.
    """
    return read_monthly(_DATA / "dorado_simulated.csv", season_start=7, catch_unit="t")


def dorado_truth() -> pd.DataFrame:
    """The truth behind the simulated `dorado()`, by season, from `data/simulate_dorado.py`.

    Returns
    -------
    DataFrame
        A row for each season: `recruits` (thousands), `f` and `natural_mortality` (per month),
        `depletion`, the catchability `q`, and `a50` and `a95` (months of the season).

    Examples
    --------
    >>> dorado_truth().index.tolist()
    [2001, 2002, 2003, 2004, 2005, 2006, 2007, 2008]

    References
    ----------
    Maunder et al. (2015), as for `dorado`.
    """
    return pd.read_csv(_DATA / "dorado_simulated_truth.csv", index_col="season")
