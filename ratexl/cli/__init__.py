"""Typer commands: parse options, call one function, hand tables to output."""
