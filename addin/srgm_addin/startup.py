"""Settings that make one of srgm's own processes start and run faster. A library user's process is left alone."""

import atexit
import gc
import importlib
import os
import signal
import sys
from functools import partial
from types import ModuleType

# SciPy touches every name in numpy, which loads these, though it never uses them and srgm seldom does.
_UNUSED_IN_NUMPY = ("char", "ctypeslib", "f2py", "fft", "ma", "polynomial", "random", "strings", "testing")
_OBJECTS_BETWEEN_COLLECTIONS = 200_000  # Python's own 700 has it search the loaded modules again and again


def tune_process() -> None:
    """Call it first. It loads nothing."""
    # The arrays are small: BLAS threads would only spin, and fight the workers of --by.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)  # no search for garbage on the way out


def load_numpy() -> None:
    """Load numpy so that its unused parts wait until something asks for one of their names."""
    import numpy

    for part in _UNUSED_IN_NUMPY:
        if (name := f"numpy.{part}") not in sys.modules:
            stand_in = ModuleType(name)
            vars(stand_in)["__getattr__"] = partial(_from_module, name)
            setattr(numpy, part, stand_in)  # a real import replaces it
    if "numpy.ma" not in sys.modules:
        # np.unique and np.median ask whether an array is masked, which none is until that part is loaded.
        vars(numpy.ma).update(is_masked=lambda array: False, isMaskedArray=lambda array: False)


def start_worker() -> None:
    """Workers ignore Ctrl-C, so that only their parent reports it and then stops them."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    tune_process()
    load_numpy()


def _from_module(module: str, name: str) -> object:
    return getattr(importlib.import_module(module), name)
