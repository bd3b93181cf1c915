"""The engine's steps in words, the same for the screen, the command line and the PDF."""
