"""Where app.py, pages/, assets/ and .streamlit/ are, in a checkout and in an installed wheel."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
# A wheel carries them inside this package, so that their common names stay out of site-packages.
_BUNDLED = _PACKAGE / "bundled"

APP_ROOT = _BUNDLED if _BUNDLED.is_dir() else _PACKAGE.parent
ASSETS = APP_ROOT / "assets"
PAGES = APP_ROOT / "pages"
