"""Boreholes: soil layers that piles share."""
