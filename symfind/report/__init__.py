"""Results as text: tables, JSON, CSV and plots. Nothing here prints."""
