"""A live figure in one HTML file, which needs no kernel and no network."""

from .document import Page, page_of, to_html

__all__ = ["Page", "page_of", "to_html"]
