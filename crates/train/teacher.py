"""Write MS2PIP's HCD intensities for peptides drawn from FASTA files.

    teacher.py OUT.tsv SEED COUNT FASTA...

A row holds a peptide, its charge, and the log2 intensities of its y, b, y2+ and b2+ ions,
each from the first bond to the last. Every fifth batch carries TMT, and has y and b ions only.
"""

import random
import re
import sys
from pathlib import Path

import ms2pip
from psm_utils import PSM, PSMList

BATCH = 5000
TMT = "[+229.162932]"
PLAIN_PEPTIDE = re.compile("[ACDEFGHIKLMNPQRSTVWY]{6,38}")


def read_proteins(paths: list[str]) -> list[str]:
    records = (r for path in paths for r in Path(path).read_text().split("\n>"))
    proteins = ("".join(record.splitlines()[1:]) for record in records)
    return [protein for protein in proteins if len(protein) > 60]


def draw_peptide(proteins: list[str], rng: random.Random) -> str:
    """Mostly tryptic, with up to two missed cleavages."""
    tryptic = rng.random() < 0.85
    while True:
        protein = rng.choice(proteins)
        if tryptic:
            pieces = re.split("(?<=[KR])(?!P)", protein)
            first = rng.randrange(len(pieces))
            peptide = "".join(pieces[first : first + rng.choice([1, 1, 1, 1, 2, 3])])
        else:
            start = rng.randrange(len(protein))
            peptide = protein[start : start + rng.randint(7, 20)]
        if PLAIN_PEPTIDE.fullmatch(peptide) and rng.random() < 12 / len(peptide):
            return peptide


def draw_charge(peptide: str, rng: random.Random) -> int:
    basic = sum(map(peptide.count, "KRH"))
    usual = 1.2 + 0.5 * basic + len(peptide) / 28
    return min(5, max(2, round(rng.gauss(usual, 0.4))))


def spell(peptide: str, tagged: bool) -> str:
    alkylated = peptide.replace("C", "C[+57.021464]")
    return f"{TMT}-{alkylated.replace('K', f'K{TMT}')}" if tagged else alkylated


def predict(ions: list[tuple[str, int]], tagged: bool) -> list[str]:
    psms = [
        PSM(peptidoform=f"{spell(peptide, tagged)}/{charge}", spectrum_id=str(index))
        for index, (peptide, charge) in enumerate(ions)
    ]
    model = "TMT" if tagged else "HCDch2"
    results = ms2pip.predict_batch(PSMList(psm_list=psms), model=model, processes=1)
    rows = []
    for result in sorted(results, key=lambda result: result.psm_index):
        levels = result.predicted_intensity
        series = [levels["y"][::-1], levels["b"]]
        if not tagged:
            series += [levels["y2"][::-1], levels["b2"]]
        columns = [",".join(f"{level:.2f}" for level in one) for one in series]
        peptide, charge = ions[result.psm_index]
        rows.append("\t".join([spell(peptide, tagged), str(charge), *columns]) + "\n")
    return rows


def main(out: Path, seed: int, count: int, fasta: list[str]) -> None:
    rng = random.Random(seed)
    proteins = read_proteins(fasta)
    peptides = [draw_peptide(proteins, rng) for _ in range(count)]
    ions = [(peptide, draw_charge(peptide, rng)) for peptide in peptides]
    batches = (ions[start : start + BATCH] for start in range(0, count, BATCH))
    tables = (predict(batch, number % 5 == 4) for number, batch in enumerate(batches))
    out.write_text("".join(row for table in tables for row in table))


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3]), sys.argv[4:])
