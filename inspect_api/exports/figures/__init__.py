"""Drawings and charts as SVG, for the office's pages and the printed records alike."""
