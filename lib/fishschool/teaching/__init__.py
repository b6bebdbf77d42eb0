"""What a lesson is made of. The lessons themselves are in solutions/source.

exercises   what a lesson's checks.py is written with, and how it is found
checking    `lesson`, `check`, `quiz` and `tally`; `judging` compares the answers
answers     the words that a learner types, in any language
slips       plain sentences for Python's errors
explorer    a picture with sliders; `easel` redraws it quickly, and `snapshot` keeps its data
shortcuts   what the easel spares Matplotlib
turns       makes a slider wait for a running cell
own_stock   lesson 17's upload box, advice and downloads

The names are in `__init__.pyi`. They load when first used, so a kernel starts without Matplotlib.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
