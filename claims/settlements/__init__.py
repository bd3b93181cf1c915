"""Draft settlements, season runs, approval, PDFs and verification."""
