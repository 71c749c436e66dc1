"""Reads the results of `identify --export all` and of `correct --export mztab` with pyteomics."""

import csv
import gzip
import math
import sys
from importlib.resources import files
from pathlib import Path

from psims.controlled_vocabulary.unimod import Unimod
from pyteomics import fasta, mgf, mztab, proforma

PROTON = 1.007276467


def table(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def best_reads(folder):
    return [row for row in table(folder / "denovo.tsv") if row["rank"] == "1"]


def use_bundled_unimod():
    """Left alone, pyteomics downloads Unimod."""
    with gzip.open(
        files("psims.controlled_vocabulary.vendor") / "unimod_tables.xml.gz"
    ) as tables:
        proforma.UnimodModification.resolver.database = Unimod(None, tables)


def check_denovo(folder):
    reads = best_reads(folder)
    document = mztab.MzTab(str(folder / "denovo.mztab"))
    assert (document.version, document.mode, document.type) == (
        "1.0.0",
        "Summary",
        "Identification",
    )
    rows = document.spectrum_match_table.to_dict("records")
    assert len(rows) == len(reads) > 0
    for row, read in zip(rows, reads, strict=True):
        peptide = proforma.ProForma.parse(read["peptide"])
        assert row["sequence"] == "".join(letter for letter, _ in peptide.sequence)
        score = row["search_engine_score[1]"]
        if read["confidence"]:
            assert abs(score - float(read["confidence"])) < 1e-4
        else:
            assert score is None or math.isnan(score)
        if read["charge"]:
            assert (
                abs(peptide.mass / row["charge"] + PROTON - row["calc_mass_to_charge"])
                < 1e-4
            )


def check_identifications(folder):
    def accepted(name):
        return [
            row
            for row in table(folder / name)
            if row["decoy"] == "false" and float(row["q"]) <= 0.01
        ]

    document = mztab.MzTab(str(folder / "identifications.mztab"))
    proteins = [row["proteins"].split(";")[0] for row in accepted("proteins.tsv")]
    assert list(document.protein_table["accession"]) == proteins
    titles = set(document.spectrum_match_table["opt_global_spectrum_title"])
    assert titles == {row["title"] for row in accepted("psms.tsv")}
    assert proteins and titles
    sequences = {
        header.split()[0]: sequence for header, sequence in fasta.read("proteins.fasta")
    }
    for row in document.spectrum_match_table.to_dict("records"):
        assert (
            sequences[row["accession"]][row["start"] - 1 : row["end"]]
            == row["sequence"]
        )


def check_spectra(folder):
    originals = [spectrum for name in ("a.mgf", "b.mgf") for spectrum in mgf.read(name)]
    written = list(mgf.read(str(folder / "annotated.mgf")))
    assert len(written) == len(originals) > 0
    for spectrum, original in zip(written, originals, strict=True):
        params = spectrum["params"]
        assert params["title"] == original["params"]["title"]
        assert list(spectrum["m/z array"]) == list(original["m/z array"])
        mass = proforma.ProForma.parse(params["seq"]).mass
        assert abs(mass / params["charge"][0] + PROTON - params["pepmass"][0]) < 1.01
        assert {float(ion.split(":")[0]) for ion in params["ions"].split()} <= set(
            spectrum["m/z array"]
        )


def check_peptide_fasta(folder):
    def letters(peptide):
        return "".join(
            letter for letter, _ in proforma.ProForma.parse(peptide).sequence
        )

    written = [sequence for _, sequence in fasta.read(str(folder / "peptides.fasta"))]
    assert sorted(written) == sorted(
        {letters(read["peptide"]) for read in best_reads(folder)}
    )


def check_rare_forms(folder):
    masses = [
        proforma.ProForma.parse(read["peptide"]).mass for read in best_reads(folder)
    ]
    assert [round(mass, 2) for mass in masses] == [542.28, 446.16], masses


if __name__ == "__main__":
    whole, odd = map(Path, sys.argv[1:])
    use_bundled_unimod()
    for check in (
        check_denovo,
        check_identifications,
        check_spectra,
        check_peptide_fasta,
    ):
        check(whole)
    check_denovo(odd)
    check_rare_forms(odd)
