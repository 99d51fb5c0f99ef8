"""From a case file or a mapping to validated, frozen values in SI units."""
