"""Downloads and builds what a pair needs. Translating only asks where the results are."""
