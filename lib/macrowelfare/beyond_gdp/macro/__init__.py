"""Welfare for all countries, from national accounts, life expectancy and Ginis."""
