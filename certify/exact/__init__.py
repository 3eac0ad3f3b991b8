"""Decides every plan alone, with no float filter. A "valid" rests on nothing else here."""
