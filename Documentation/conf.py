# SPDX-License-Identifier: GPL-2.0
"""Sphinx settings for the manual; 'make html' builds it."""

from pathlib import Path

project: str = "ledbus"
author: str = "The ledbus project"
release: str = (Path(__file__).parent.parent / "VERSION").read_text().strip()
highlight_language: str = "none"
html_show_copyright: bool = False
