"""Old names."""

from orderpoint.ingest import questions

ask = questions.refusal_with_questions  # RENAMED
