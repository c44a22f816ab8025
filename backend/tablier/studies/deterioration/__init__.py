"""The deterioration study: how fast do my bridges age?"""
