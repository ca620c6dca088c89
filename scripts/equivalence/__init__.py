"""Draws small cases at random, and checks each against statics and against equivalent models."""
