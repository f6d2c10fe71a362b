"""camshaft: disc cams in phase on one shaft. It is the one kind that is made of another."""

from camwright._kinds.camshaft.inlining import inline_members
from camwright._kinds.camshaft.spec import KindSpec
from camwright._kinds.camshaft.study import preview, programmes, study

__all__ = ["KindSpec", "inline_members", "preview", "programmes", "study"]
