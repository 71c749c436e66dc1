"""Print, as JSON, the figures of score_denovo.py and more on the confidences.

    score_reads.py LABELLED.mgf denovo.tsv [LABELLED.mgf denovo.tsv]...

Several sets are pooled. The folder of score_denovo.py, whose definitions this uses,
must be on PYTHONPATH.
"""

import json
import sys
from importlib import import_module
from pathlib import Path

scoring = import_module("score_denovo")
scoring.MODIFICATIONS["tmt6plex"] = 229.162932

READ_Q = 0.05


def residue_calls(label: str, row: dict[str, str]) -> list[tuple[float, bool]]:
    truth = scoring.residue_masses(label)
    read = scoring.residue_masses(row["peptide"])
    from_end = {len(read) - 1 - i for i in scoring.aligned(read[::-1], truth[::-1])}
    right = scoring.aligned(read, truth) | from_end
    confidences = map(float, row["residue_confidence"].split(","))
    return [(confidence, i in right) for i, confidence in enumerate(confidences)]


def is_wrong(label: str, row: dict[str, str]) -> bool:
    truth, read = map(scoring.residue_masses, (label, row["peptide"]))
    return not scoring.same_peptide(truth, read)


labels: dict[str, str] = {}
rows: list[dict[str, str]] = []
for mgf, table in zip(sys.argv[1::2], sys.argv[2::2], strict=True):
    own = scoring.read_labels(Path(mgf))
    labels |= {f"{mgf} {title}": label for title, label in own.items()}
    for row in scoring.read_table(Path(table)):
        if row["title"] in own:
            rows.append(row | {"title": f"{mgf} {row['title']}"})

figures = scoring.score(labels, rows)
best = [(labels[row["title"]], row) for row in rows if row["rank"] == "1"]
calls = [call for pair in best for call in residue_calls(*pair)]
accepted = [is_wrong(*pair) for pair in best if float(pair[1]["q"] or 1) <= READ_Q]
figures["residue_calibration_error"] = scoring.calibration_error(calls)
figures["accepted"] = len(accepted)
figures["accepted_wrong"] = sum(accepted) / max(len(accepted), 1)
print(json.dumps(figures))
