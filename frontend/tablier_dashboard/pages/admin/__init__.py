"""Administration: users, tokens, shared links and the audit trail."""
