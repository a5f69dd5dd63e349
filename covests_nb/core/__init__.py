"""The mathematics. Nothing here knows of files, figures or widgets."""
