"""What the planners on bridges share: budgets, payments, rules on works and urgent bridges."""
