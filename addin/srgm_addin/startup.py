"""Settings that make one of srgm's own processes start and run faster. A library user's process is left alone."""

import atexit
import gc
import importlib
import importlib.util
import os
import signal
import sys
from functools import partial
from types import ModuleType

# SciPy touches every name in numpy, which loads these, though it never uses them and srgm seldom does.
_UNUSED_IN_NUMPY = ("char", "ctypeslib", "f2py", "fft", "ma", "polynomial", "random", "strings", "testing")
_SPECIAL = "scipy.special"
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
        vars(numpy.ma).update({name: partial(_ask_masked, name) for name in ("is_masked", "isMaskedArray")})


def load_special() -> None:
    """Load the compiled functions of `scipy.special`. The rest waits until something asks for it.

    The rest takes several times as long, mostly to rewrite docstrings, and few analyses need it.
    """
    spec = None if _SPECIAL in sys.modules else importlib.util.find_spec(_SPECIAL)
    if not (spec and spec.loader):
        return
    loader, package = spec.loader, importlib.util.module_from_spec(spec)
    sys.modules[_SPECIAL] = vars(sys.modules["scipy"])["special"] = package

    def from_the_rest(name: str) -> object:
        if name.startswith("_") and importlib.util.find_spec(f"{_SPECIAL}.{name}"):
            return importlib.import_module(f"{_SPECIAL}.{name}")  # its own parts import each other
        del vars(package)["__getattr__"]
        loader.exec_module(package)
        return getattr(package, name)

    try:
        compiled = importlib.import_module(f"{_SPECIAL}._ufuncs")
        vars(package).update({name: getattr(compiled, name) for name in compiled.__all__})
    except (ImportError, AttributeError):  # a SciPy that is laid out otherwise
        loader.exec_module(package)
    else:
        vars(package)["__getattr__"] = from_the_rest


def start_worker() -> None:
    """Workers ignore Ctrl-C, so that only their parent reports it and then stops them."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    tune_process()
    load_numpy()


def _ask_masked(question: str, array: object) -> bool:
    """np.unique and np.median ask whether an array is masked. None is until numpy.ma is loaded."""
    return "numpy.ma" in sys.modules and getattr(sys.modules["numpy.ma"], question)(array)


def _from_module(module: str, name: str) -> object:
    return getattr(importlib.import_module(module), name)
