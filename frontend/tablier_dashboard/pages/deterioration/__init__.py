"""Deterioration: how fast do my bridges age?"""
