"""Varies any keys of any problem and watches any values of its summary."""
