"""A name means one component, or is refused with the candidates."""

import re

import pytest
from chemicals.elements import nested_formula_parser

from builders import column, solved, warned
from downcomer.thermo import pubchem
from downcomer.thermo.databank import cas_by_name, structural_formulas
from downcomer.thermo.names import find_component, listed

MEANINGS = {
    "nitrogen": ["N2", "N₂", "n2", "dinitrogen"],
    "oxygen": ["O2"],
    "hydrogen": ["H2"],
    "carbon monoxide": ["CO"],
    "carbon dioxide": ["CO2", "carbondioxide"],
    "ammonia": ["NH3"],
    "water": ["H2O", "steam"],
    "methane": ["CH4", "C1"],
    "n-butane": ["nC4", "n-C4", "normal butane", "n butane"],
    "isobutane": ["iC4", "i-butane", "2-methylpropane"],
    "ethylene glycol": ["MEG", "ethane-1,2-diol", "monoethylene glycol"],
    "monoethanolamine": ["MEA", "2-aminoethanol"],
    "methyl diethanolamine": ["MDEA", "N-methyldiethanolamine"],
    "acetic acid": ["CH3COOH", "HOAc", "ethanoic acid"],
    "o-xylene": ["ortho-xylene", "1,2-dimethylbenzene", "Benzene, 1,2-dimethyl-"],
    "o-nitrotoluene": ["2-nitrotoluene"],
    "2-methyl-2-propanol": ["t-butanol", "tert-butyl alcohol", "TBA"],
    "1,2-dichloroethane": ["EDC", "ethylene dichloride", "1,2 dichloroethane"],
}


@pytest.mark.parametrize("name", MEANINGS)
def test_synonyms_abbreviations_and_formulas_with_one_meaning(name):
    assert {find_component(typed).name for typed in MEANINGS[name]} == {name}


def test_every_listed_name_means_its_own_component():
    for name, cas in cas_by_name().items():
        assert {find_component(typed).cas for typed in (name, cas, *listed("synonyms").get(name, ()))} == {cas}
    assert listed("synonyms").keys() <= cas_by_name().keys()


def test_every_listed_formula_has_its_component_s_atoms():
    formulas = structural_formulas()
    pairs = [(name, each) for name, synonyms in listed("synonyms").items() for each in synonyms]
    pairs = [(name, each) for name, each in pairs if re.fullmatch(r"(?=.*H\d)([CHNOS()\d]|Cl)+", each)]
    assert len(pairs) > 50
    for name, formula in pairs:
        assert nested_formula_parser(formula) == nested_formula_parser(re.sub("[-=]", "", formulas[name])), name


def test_no_doubtful_name_is_accepted_and_a_mixture_s_parts_are():
    for name in (*listed("mixtures"), *listed("ambiguous")):
        with pytest.raises(ValueError, match=r"is a mixture|is ambiguous"):
            find_component(name)
    assert {part for parts in listed("mixtures").values() for part in parts} <= cas_by_name().keys()


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("petroleum ether", 'is a mixture.*"n-pentane"'),
        ("Biogas", 'is a mixture.*"methane", "carbon dioxide"'),
        ("formalin", 'is a mixture.*"formaldehyde", "water"'),
        ("C3H8O", '"isopropanol", "1-propanol" and "methyl ethyl ether"'),
        ("c2h6o", '"ethanol" and "dimethyl ether"'),
        ("C3H7OH", '"isopropanol", "1-propanol"'),
        ("C4", '"n-butane" and "isobutane"'),
        ("dichloroethylene", 'ambiguous; name "1,1-dichloroethylene".*The databank lacks'),
        ("dichloroethane", "1,1-dichloroethane, 1,2-dichloroethane"),
        ("2-butene", "cis-2-butene, trans-2-butene"),
        ("decalin", "cis-decahydronaphthalene, trans-decahydronaphthalene"),
        ("dimethylbenzene", "o-xylene, m-xylene, p-xylene"),
        ("methyl toluene", "isomers|not among"),
        ("TEA", '"triethanolamine" or "triethylamine"'),
        ("polyethylene glycol", "not among"),
        ("polystyrene", "not among"),
        ("sulfur", "not among"),
        ("ethyl alcohl", 'did you mean "ethanol"'),
        ("8030-30-6", r"of the databank\. For a component of your own"),  # naphtha
        ("methylene chloride", "try its CAS number"),
        ("64-17-6", "check digit is wrong"),
    ],
)
def test_what_is_not_one_component_is_refused_with_the_candidates(typed, message):
    with pytest.raises(ValueError, match=message):
        find_component(typed)


RARE = {
    "alcool ethylique": "ethanol",
    "Schwefelwasserstoff": "hydrogen sulfide",
    "styrol [German]": "styrene",
    "pyroxylic spirit": "methanol",
    "tetrachloromethane": "carbon tetrachloride",
    "Dowtherm E": "o-dichlorobenzene",
    "8024-45-1": "ethanol",
    "acetone (NF)": "acetone",
}


def test_foreign_and_rare_names_brands_and_old_cas_numbers():
    assert {typed: find_component(typed).name for typed in RARE} == RARE


@pytest.mark.parametrize(
    "typed",
    [
        *("methanol-water mixture", "ethyl alcohol & water, 40%", "formaline [german]", "benzin (obs.)", "tecsol"),
        *("carbowax", "plexiglas", "9003-53-6", "brimstone", "sodium n-butyrate", "adipate", "2206-27-1"),
        *("undecane, methyl-", "2,3-trimethylbutane", "but-2-ene", "primary alcohols", "humulene oxide", "box"),
    ],
)
def test_what_pubchem_lists_under_a_component_and_is_not_that_component_is_refused(typed):
    assert pubchem.listed_under(typed)
    with pytest.raises(ValueError, match=re.escape(typed)):
        find_component(typed)


def test_a_result_says_what_a_rare_name_was_taken_as():
    result = solved(column(components=["benzol", "toluolo"]))
    assert len(result["warnings"]) == 1
    assert warned(result, '"toluolo" was taken as toluene (108-88-3)')
    assert result["reboiler_duty_W"] == pytest.approx(solved(column())["reboiler_duty_W"])
