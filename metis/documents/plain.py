"""Plain text: one line out for each line in."""

import io

from metis.documents.job import Job


def translate(text: str, job: Job) -> str:
    return "".join([line.text for line in job.align(io.StringIO(text, newline=""))])
