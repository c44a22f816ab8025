"""Work programme: which bridge gets which work, in which year?"""
