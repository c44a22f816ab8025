"""Who may use a server: users, their logins and tokens, and shared links."""
