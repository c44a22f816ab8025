"""The programme study: which bridge gets which work, in which year?"""
