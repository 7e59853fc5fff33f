"""Plain text: one line out for each line in."""

import io

from metis.documents.job import Job


def translate(text: str, job: Job) -> str:
    return "".join(job.translate_lines(io.StringIO(text, newline="")))
