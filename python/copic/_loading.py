"""Loads the compiled core, and names the package to install if a system library is missing."""

import importlib

_PACKAGES = {
    "libhwy": "libhwy1",
    "libfmt": "libfmt9",
    "libsimdjson": "libsimdjson14",
    "libpugixml": "libpugixml1v5",
    "liblemon": "liblemon1.3.1",
    "libgmpxx": "libgmpxx4ldbl",
    "libgmp": "libgmp10",
    "liblzma": "liblzma5",
    "libzip": "libzip4",
    "libz": "zlib1g",
}


def explained(error: ImportError) -> ImportError:
    """The same error, or one that says what to install."""
    for library, package in _PACKAGES.items():
        if f"{library}.so" in str(error):
            return ImportError(f"copic needs a system library ({error}). On Debian 12: sudo apt-get install {package}")
    return error


try:
    importlib.import_module("copic._core")
except ImportError as failure:
    raise explained(failure) from None
