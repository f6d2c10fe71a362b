"""folder-guide: the curvilinear guide and the closing cam of a chopper folder."""

from camwright._kinds.folder_guide.checks import study
from camwright._kinds.folder_guide.spec import KindSpec

__all__ = ["KindSpec", "study"]
