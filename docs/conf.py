"""How Sphinx builds the manual. Nothing in the site is loaded from elsewhere."""

from pymoo_lazyss import __version__

project = "pymoo_lazyss"
release = __version__
extensions = ["myst_parser", "numpydoc", "sphinx.ext.autodoc", "sphinx_click"]
default_role = "literal"  # docstrings mark code with single backticks, as Markdown does
myst_heading_anchors = 3
highlight_language = "python"
smartquotes = False  # they would turn the two hyphens of a flag into a dash

autodoc_default_options = {"members": True}
autodoc_member_order = "bysource"
autodoc_typehints = "none"  # each docstring gives the types in words
numpydoc_show_class_members = False

html_theme = "furo"
html_title = f"pymoo_lazyss {release}"
html_show_copyright = False
html_copy_source = False
html_static_path = ["static"]
html_css_files = ["output.css"]
