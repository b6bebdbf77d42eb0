from . import aspm as aspm
from . import cpue as cpue
from . import datasets as datasets
from . import depletion as depletion
from . import diagnostics as diagnostics
from . import lengths as lengths
from . import plots as plots
from . import projection as projection
from . import recruitment as recruitment
from . import scenarios as scenarios
from . import strategies as strategies
from . import surplus as surplus
from .errors import InputError as InputError
from .reporting import export as export
from .reporting import report as report
from .tables import read_ages as read_ages
from .tables import read_annual as read_annual
from .tables import read_monthly as read_monthly
from .tables import read_recruitment as read_recruitment
from .teaching import Choice as Choice
from .teaching import Slider as Slider
from .teaching import check as check
from .teaching import explore as explore
from .teaching import lesson as lesson
from .teaching import quiz as quiz
from .teaching import tally as tally

__version__: str
