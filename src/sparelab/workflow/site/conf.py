"""Sphinx's settings. The site needs no network, and building it executes no notebook."""

project = html_title = "sparelab"
extensions = ["myst_nb", "sphinx.ext.autodoc", "sparelab.workflow.site.extension"]
exclude_patterns = ["files"]

nb_execution_mode = "off"
nb_code_prompt_show = nb_code_prompt_hide = "code"
myst_enable_extensions = ["dollarmath"]
myst_dmath_double_inline = True
myst_heading_anchors = 4
myst_disable_syntax = ["html_block", "html_inline"]  # an experiment's description is text
suppress_warnings = ["myst.header"]

default_role = "code"
autodoc_default_options = {"members": True, "inherited-members": "BaseModel, BaseException"}
autodoc_member_order = "bysource"
autodoc_typehints = "none"
add_module_names = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_math_renderer = "svg"
html_static_path = ["style.css"]
html_css_files = ["style.css"]
html_copy_source = html_show_copyright = html_show_sphinx = html_use_index = False
html_domain_indices = False
html_show_search_summary = False  # a browser may not fetch it from a file
