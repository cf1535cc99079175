"""Results for people and programs: names and formats, sentences, tables, JSON, charts and PDFs."""
