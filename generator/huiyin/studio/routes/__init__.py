"""The routes of the studio, with a module for each of its pages."""
