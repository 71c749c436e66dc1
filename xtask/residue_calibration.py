"""Print the calibration error of the residue confidences of the best reads.

    residue_calibration.py LABELLED.mgf denovo.tsv

The folder of score_denovo.py, whose definitions this uses, must be on PYTHONPATH.
"""

import sys
from importlib import import_module
from pathlib import Path

scoring = import_module("score_denovo")


def calls(label: str, row: dict[str, str]) -> list[tuple[float, bool]]:
    truth = scoring.residue_masses(label)
    read = scoring.residue_masses(row["peptide"])
    from_end = {len(read) - 1 - i for i in scoring.aligned(read[::-1], truth[::-1])}
    right = scoring.aligned(read, truth) | from_end
    confidences = map(float, row["residue_confidence"].split(","))
    return [(confidence, i in right) for i, confidence in enumerate(confidences)]


labels = scoring.read_labels(Path(sys.argv[1]))
rows = [row for row in scoring.read_table(Path(sys.argv[2])) if row["rank"] == "1"]
pooled = [call for row in rows for call in calls(labels[row["title"]], row)]
print(scoring.calibration_error(pooled))
